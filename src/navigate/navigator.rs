//! The type that navigation's methods belong to.

use std::ops::Deref;

use crate::format::{Kernel, View};

/// A tree that is being navigated through one kernel. It adds the queries to the reads of its [`View`].
#[derive(Clone, Copy)]
pub(crate) struct Navigator<'a, K>(pub View<'a, K>);

/// Evaluates `$body` with `$tree` bound to a navigator on the buffer's kernel. Whatever the body calls
/// must be `#[inline(always)]` to be compiled with the kernel's instructions.
macro_rules! with_navigator {
    ($buffer:expr, |$tree:ident| $body:expr) => {
        $crate::format::with_view!($buffer, move |view| {
            let $tree = $crate::navigate::Navigator(view);
            $body
        })
    };
}
pub(crate) use with_navigator;

impl<'a, K> Deref for Navigator<'a, K> {
    type Target = View<'a, K>;

    #[inline(always)]
    fn deref(&self) -> &View<'a, K> {
        &self.0
    }
}

impl<K: Kernel> Navigator<'_, K> {
    /// As [`View::out_of_line`].
    #[inline(always)]
    pub fn out_of_line<T>(self, work: impl FnOnce(Self) -> T) -> T {
        self.0.out_of_line(
            #[inline(always)]
            move |view| work(Self(view)),
        )
    }

    /// As [`View::inline_if_tuned`].
    #[inline(always)]
    pub fn inline_if_tuned<T>(self, work: impl FnOnce(Self) -> T) -> T {
        self.0.inline_if_tuned(
            #[inline(always)]
            move |view| work(Self(view)),
        )
    }
}
