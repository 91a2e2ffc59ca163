package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// batch runs a C batch, once the lengths of all its slices agree.
func (t *Tree) batch(call func(*C.tdag_tree) C.tdag_status, count int, others ...int) error {
	for _, other := range others {
		if other != count {
			return invalid("the slices of a batch differ in length")
		}
	}
	return t.handle.share(func(p unsafe.Pointer) error { return check(call(cTree(p))) })
}

// AccessBatch stores Access(xs[i]) in out[i]. A batch pays for one call into C. Its slices have
// equal lengths, and out overlaps no other. A node outside the tree leaves out as it was.
func (t *Tree) AccessBatch(xs []Node, out []Label) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_access_batch(tree, numbers(xs), length(xs), labels(out))
	}, len(xs), len(out))
}

// DepthBatch stores Depth(xs[i]) in out[i].
func (t *Tree) DepthBatch(xs []Node, out []uint64) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_depth_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// HeightBatch stores Height(xs[i]) in out[i].
func (t *Tree) HeightBatch(xs []Node, out []uint64) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_height_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// SizeBatch stores Size(xs[i]) in out[i].
func (t *Tree) SizeBatch(xs []Node, out []uint64) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_size_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// ParentBatch stores Parent(xs[i]) in out[i].
func (t *Tree) ParentBatch(xs []Node, out []Node) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_parent_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// FirstChildBatch stores FirstChild(xs[i]) in out[i].
func (t *Tree) FirstChildBatch(xs []Node, out []Node) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_first_child_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// NextSiblingBatch stores NextSibling(xs[i]) in out[i].
func (t *Tree) NextSiblingBatch(xs []Node, out []Node) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_next_sibling_batch(tree, numbers(xs), length(xs), numbers(out))
	}, len(xs), len(out))
}

// LevelAncestorBatch stores LevelAncestor(xs[i], distances[i]) in out[i].
func (t *Tree) LevelAncestorBatch(xs []Node, distances []uint64, out []Node) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_level_ancestor_batch(tree, numbers(xs), numbers(distances), length(xs), numbers(out))
	}, len(xs), len(distances), len(out))
}

// NCABatch stores NCA(xs[i], ys[i]) in out[i].
func (t *Tree) NCABatch(xs []Node, ys []Node, out []Node) error {
	return t.batch(func(tree *C.tdag_tree) C.tdag_status {
		return C.tdag_nca_batch(tree, numbers(xs), numbers(ys), length(xs), numbers(out))
	}, len(xs), len(ys), len(out))
}
