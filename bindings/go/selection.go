package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// A Selection is a set of a tree's nodes, its matches.
type Selection struct{ handle handle }

func (t *Tree) selection(create func(*C.tdag_tree, **C.tdag_selection) error) (*Selection, error) {
	selection := new(Selection)
	return adopt(selection, t.derive(&selection.handle, func(tree *C.tdag_tree) (unsafe.Pointer, error) {
		var out *C.tdag_selection
		err := create(tree, &out)
		return unsafe.Pointer(out), err
	}))
}

// Select returns the nodes that match a path of child (/) and descendant (//) steps.
func (t *Tree) Select(pattern string) (*Selection, error) {
	text := []byte(pattern)
	return t.selection(func(tree *C.tdag_tree, out **C.tdag_selection) error {
		return report(func(e *C.tdag_error) C.tdag_status { return C.tdag_select(tree, chars(text), length(text), out, e) })
	})
}

// SelectLabel returns the nodes that have a label.
func (t *Tree) SelectLabel(wanted Label) (*Selection, error) {
	return t.selection(func(tree *C.tdag_tree, out **C.tdag_selection) error {
		return check(C.tdag_select_label(tree, C.uint32_t(wanted), out))
	})
}

// SelectLeaves returns the leaves.
func (t *Tree) SelectLeaves() (*Selection, error) {
	return t.selection(func(tree *C.tdag_tree, out **C.tdag_selection) error {
		return check(C.tdag_select_leaves(tree, out))
	})
}

func cSelection(p unsafe.Pointer) *C.tdag_selection { return (*C.tdag_selection)(p) }

// Close frees the selection. It may be repeated.
func (s *Selection) Close() error {
	return s.handle.close(func(p unsafe.Pointer) { C.tdag_selection_free(cSelection(p)) })
}

// Count returns the number of matches.
func (s *Selection) Count() (uint64, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_count(cSelection(p), out)
	}))
}

// CountIn returns the number of matches in the subtree of x, x included.
func (s *Selection) CountIn(x Node) (uint64, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_count_in(cSelection(p), C.uint64_t(x), out)
	}))
}

// Contains reports whether x matches.
func (s *Selection) Contains(x Node) (bool, error) {
	return truth(ask(&s.handle, func(p unsafe.Pointer, out *C.uint8_t) C.tdag_status {
		return C.tdag_selection_contains(cSelection(p), C.uint64_t(x), out)
	}))
}

// Rank returns the number of matches before x in preorder.
func (s *Selection) Rank(x Node) (uint64, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_rank(cSelection(p), C.uint64_t(x), out)
	}))
}

// Nth returns the match that has rank matches before it, or NoNode.
func (s *Selection) Nth(rank uint64) (Node, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_nth(cSelection(p), C.uint64_t(rank), out)
	}))
}

// Next returns the first match after x, or NoNode.
func (s *Selection) Next(x Node) (Node, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_next(cSelection(p), C.uint64_t(x), out)
	}))
}

// Prev returns the last match before x, or NoNode.
func (s *Selection) Prev(x Node) (Node, error) {
	return number(ask(&s.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_selection_prev(cSelection(p), C.uint64_t(x), out)
	}))
}

// List fills out with matches in preorder, starting with the one of rank firstRank. It returns how
// many it wrote: fewer than len(out) only at the end.
func (s *Selection) List(firstRank uint64, out []Node) (int, error) {
	count, err := ask(&s.handle, func(p unsafe.Pointer, count *C.size_t) C.tdag_status {
		return C.tdag_selection_list(cSelection(p), C.uint64_t(firstRank), numbers(out), length(out), count)
	})
	return int(count), err
}
