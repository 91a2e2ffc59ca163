package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// A ChildIndex holds the counts of children that a tree's buffer leaves out.
type ChildIndex struct{ handle handle }

// ChildIndex counts children, in time and memory proportional to the compressed size.
func (t *Tree) ChildIndex() (*ChildIndex, error) {
	index := new(ChildIndex)
	return adopt(index, t.derive(&index.handle, func(tree *C.tdag_tree) (unsafe.Pointer, error) {
		var out *C.tdag_child_index
		err := check(C.tdag_child_index_new(tree, &out))
		return unsafe.Pointer(out), err
	}))
}

func cChildIndex(p unsafe.Pointer) *C.tdag_child_index { return (*C.tdag_child_index)(p) }

// Close frees the child index. It may be repeated.
func (index *ChildIndex) Close() error {
	return index.handle.close(func(p unsafe.Pointer) { C.tdag_child_index_free(cChildIndex(p)) })
}

// ChildCount returns the number of children of x.
func (index *ChildIndex) ChildCount(x Node) (uint64, error) {
	return number(ask(&index.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_child_count(cChildIndex(p), C.uint64_t(x), out)
	}))
}

// ChildRank returns the number of siblings before x.
func (index *ChildIndex) ChildRank(x Node) (uint64, error) {
	return number(ask(&index.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_child_rank(cChildIndex(p), C.uint64_t(x), out)
	}))
}

// Child returns the child of x that has rank siblings before it, or NoNode.
func (index *ChildIndex) Child(x Node, rank uint64) (Node, error) {
	return number(ask(&index.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_child(cChildIndex(p), C.uint64_t(x), C.uint64_t(rank), out)
	}))
}
