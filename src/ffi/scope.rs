//! The variables and the limits of a query's run.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::guard::{create, free, quick};
use super::pointers::{Arrays, required, utf8};
use super::shown::shown;
use super::status::{Outcome, tdag_status};
use super::tdag_node;
use crate::memory;
use crate::path::{Scope, Variable};

/// The variables and the limits for runs of queries. Runs only read it, so threads may share one.
pub struct tdag_scope {
    pub(super) scope: Scope<'static>,
    pub(super) node_limit: u64,
}

impl Default for tdag_scope {
    fn default() -> Self {
        Self { scope: Scope::new(), node_limit: u64::MAX }
    }
}

/// # Safety
/// Unless NULL, `name` has `length` bytes.
unsafe fn bind(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
    value: impl FnOnce() -> Outcome<Variable>,
) -> tdag_status {
    quick(|| {
        // SAFETY: the caller's promise.
        required(scope, "scope")?.scope.bind(unsafe { utf8(name, length, "name") }?, value()?)?;
        Ok(())
    })
}

/// Makes a scope with no variables and no limits.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_scope_new(out: Option<&mut MaybeUninit<*mut tdag_scope>>) -> tdag_status {
    create(out, None, || Ok(tdag_scope::default()))
}

/// Gives the variable $name a value, in place of any that it had. Both are UTF-8, and are copied.
/// A value is never parsed, so it may come from anyone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_string(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    name_length: size_t,
    value: *const c_char,
    value_length: size_t,
) -> tdag_status {
    // SAFETY: the caller passes each string with its length.
    unsafe { bind(scope, name, name_length, || Ok(Variable::String(shown(utf8(value, value_length, "value")?)?))) }
}

/// The same with a number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_number(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
    value: f64,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    unsafe { bind(scope, name, length, || Ok(Variable::Number(value))) }
}

/// The same with an integer, which JSONPath compares exactly even beyond 2^53.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_integer(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
    value: i64,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    unsafe { bind(scope, name, length, || Ok(Variable::Integer(value))) }
}

/// The same with a boolean: false for 0, and else true.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_boolean(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
    value: u8,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    unsafe { bind(scope, name, length, || Ok(Variable::Boolean(value != 0))) }
}

/// The same with JSON's null, which XPath takes for no nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_null(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes.
    unsafe { bind(scope, name, length, || Ok(Variable::Null)) }
}

/// The same with `count` nodes of the tree that the query will run on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tdag_scope_bind_nodes(
    scope: Option<&mut tdag_scope>,
    name: *const c_char,
    length: size_t,
    nodes: *const tdag_node,
    count: size_t,
) -> tdag_status {
    // SAFETY: the caller passes `length` bytes and `count` nodes.
    unsafe {
        bind(scope, name, length, || {
            Ok(Variable::Nodes(memory::copied(Arrays::default().input(nodes, count, "nodes")?)?))
        })
    }
}

/// Ends each run with TDAG_ERR_WORK_LIMIT after this many steps. A step is about one node visited or
/// one value read.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_scope_set_work_limit(scope: Option<&mut tdag_scope>, steps: u64) -> tdag_status {
    quick(|| {
        required(scope, "scope")?.scope.set_work_limit(steps);
        Ok(())
    })
}

/// Has each run stop, with success, once its result has this many nodes.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_scope_set_node_limit(scope: Option<&mut tdag_scope>, count: u64) -> tdag_status {
    quick(|| {
        required(scope, "scope")?.node_limit = count;
        Ok(())
    })
}

/// Frees a scope.
#[unsafe(no_mangle)]
pub extern "C" fn tdag_scope_free(scope: Option<Box<tdag_scope>>) {
    free(scope);
}
