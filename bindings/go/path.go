package tdag

// #include <tdag.h>
import "C"

import (
	"fmt"
	"math"
	"reflect"
	"unsafe"
)

// A Language is one of queries.
type Language uint32

const (
	// XPath is version 1.0, for XML and any other tree with names.
	XPath Language = C.TDAG_LANGUAGE_XPATH
	// JSONPath is that of RFC 9535.
	JSONPath Language = C.TDAG_LANGUAGE_JSONPATH
)

// A Result is the answer to a query.
type Result struct {
	Nodes  []Node // In document order from XPath, and in the order of the selectors from JSONPath.
	Scalar any    // XPath's string, float64 or bool, or nil if the answer is Nodes.
}

// A Scope has the variables and the limits of a run. A nil pointer and the zero value have neither.
type Scope struct {
	// Each is a string, a number, a bool, a []Node, or nil for JSON's null. None is ever parsed.
	Variables map[string]any
	WorkLimit uint64 // Unless 0, the steps after which a run ends with ErrWorkLimit.
	NodeLimit uint64 // Unless 0, the nodes after which a run stops, with success.
}

// Evaluate answers a query: JSONPath on a tree of JSON, and XPath on any other. A relative path starts
// at context.
func (t *Tree) Evaluate(context Node, query string) (Result, error) {
	text := []byte(query)
	return t.result(func(tree *C.tdag_tree, out **C.tdag_result, e *C.tdag_error) C.tdag_status {
		return C.tdag_evaluate(tree, C.uint64_t(context), chars(text), length(text), out, e)
	})
}

// A Query is compiled once, and runs on any number of trees.
type Query struct{ handle handle }

func cQuery(p unsafe.Pointer) *C.tdag_query { return (*C.tdag_query)(p) }

// Compile checks a query.
func Compile(query string, language Language) (*Query, error) {
	text := []byte(query)
	var out *C.tdag_query
	err := report(func(e *C.tdag_error) C.tdag_status {
		return C.tdag_query_new(chars(text), length(text), C.uint32_t(language), &out, e)
	})
	return adopt(&Query{handle{pointer: unsafe.Pointer(out)}}, err)
}

// Close frees the query. It may be repeated.
func (q *Query) Close() error {
	return q.handle.close(func(p unsafe.Pointer) { C.tdag_query_free(cQuery(p)) })
}

// Run answers the query, as Evaluate does.
func (q *Query) Run(t *Tree, context Node, scope *Scope) (result Result, err error) {
	err = q.with(scope, func(query *C.tdag_query, s *C.tdag_scope) error {
		result, err = t.result(func(tree *C.tdag_tree, out **C.tdag_result, e *C.tdag_error) C.tdag_status {
			return C.tdag_query_run(query, tree, C.uint64_t(context), s, out, e)
		})
		return err
	})
	return result, err
}

// Count returns the number of nodes that Run would give with no NodeLimit, often without listing them.
func (q *Query) Count(t *Tree, context Node, scope *Scope) (uint64, error) {
	var count C.uint64_t
	err := q.with(scope, func(query *C.tdag_query, s *C.tdag_scope) error {
		return t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status {
			return C.tdag_query_count(query, tree, C.uint64_t(context), s, &count, e)
		})
	})
	return number(count, err)
}

// with gives a call the query and the scope as C handles.
func (q *Query) with(scope *Scope, call func(*C.tdag_query, *C.tdag_scope) error) error {
	var s *C.tdag_scope
	if scope != nil {
		if err := check(C.tdag_scope_new(&s)); err != nil {
			return err
		}
		defer C.tdag_scope_free(s)
		if scope.WorkLimit != 0 {
			C.tdag_scope_set_work_limit(s, C.uint64_t(scope.WorkLimit))
		}
		if scope.NodeLimit != 0 {
			C.tdag_scope_set_node_limit(s, C.uint64_t(scope.NodeLimit))
		}
		for name, value := range scope.Variables {
			if err := bind(s, name, value); err != nil {
				return err
			}
		}
	}
	return q.handle.share(func(p unsafe.Pointer) error { return call(cQuery(p), s) })
}

func bind(s *C.tdag_scope, variable string, value any) error {
	name, size := chars([]byte(variable)), C.size_t(len(variable))
	nodes, areNodes := value.([]Node)
	switch v := reflect.ValueOf(value); {
	case value == nil:
		return check(C.tdag_scope_bind_null(s, name, size))
	case areNodes:
		return check(C.tdag_scope_bind_nodes(s, name, size, numbers(nodes), length(nodes)))
	case v.Kind() == reflect.String:
		text := []byte(v.String())
		return check(C.tdag_scope_bind_string(s, name, size, chars(text), length(text)))
	case v.Kind() == reflect.Bool && v.Bool():
		return check(C.tdag_scope_bind_boolean(s, name, size, 1))
	case v.Kind() == reflect.Bool:
		return check(C.tdag_scope_bind_boolean(s, name, size, 0))
	case v.CanInt():
		return check(C.tdag_scope_bind_integer(s, name, size, C.int64_t(v.Int())))
	case v.CanUint() && v.Uint() <= math.MaxInt64:
		return bind(s, variable, int64(v.Uint()))
	case v.CanUint():
		return bind(s, variable, float64(v.Uint()))
	case v.CanFloat():
		return check(C.tdag_scope_bind_number(s, name, size, C.double(v.Float())))
	}
	return invalid(fmt.Sprintf("the variable %s is a %T", variable, value))
}

// result runs a C call that makes a result, and copies that into Go's memory.
func (t *Tree) result(create func(*C.tdag_tree, **C.tdag_result, *C.tdag_error) C.tdag_status) (Result, error) {
	var r *C.tdag_result
	if err := t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status { return create(tree, &r, e) }); err != nil {
		return Result{}, err
	}
	defer C.tdag_result_free(r)
	var (
		nodes *C.uint64_t
		text  *C.char
		size  C.size_t
		float C.double
		holds C.uint8_t
	)
	switch {
	case C.tdag_result_nodes(r, &nodes, &size) == C.TDAG_OK:
		return Result{Nodes: append([]Node(nil), unsafe.Slice((*Node)(unsafe.Pointer(nodes)), size)...)}, nil
	case C.tdag_result_string(r, &text, &size) == C.TDAG_OK:
		return Result{Scalar: lent(text, size)}, nil
	case C.tdag_result_number(r, &float) == C.TDAG_OK:
		return Result{Scalar: float64(float)}, nil
	}
	err := check(C.tdag_result_boolean(r, &holds))
	return Result{Scalar: holds != 0}, err
}
