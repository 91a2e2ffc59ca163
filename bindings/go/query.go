package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// NodeCount returns the number of nodes.
func (t *Tree) NodeCount() (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_node_count(cTree(p), out)
	}))
}

// Access returns the label of x.
func (t *Tree) Access(x Node) (Label, error) {
	return label(ask(&t.handle, func(p unsafe.Pointer, out *C.uint32_t) C.tdag_status {
		return C.tdag_access(cTree(p), C.uint64_t(x), out)
	}))
}

// Depth returns the edges from the root down to x.
func (t *Tree) Depth(x Node) (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_depth(cTree(p), C.uint64_t(x), out)
	}))
}

// Height returns the edges from x down to its deepest descendant.
func (t *Tree) Height(x Node) (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_height(cTree(p), C.uint64_t(x), out)
	}))
}

// Size returns the nodes in the subtree of x: 1 for a leaf.
func (t *Tree) Size(x Node) (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_size(cTree(p), C.uint64_t(x), out)
	}))
}

// Parent returns the parent of x, or NoNode for the root.
func (t *Tree) Parent(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_parent(cTree(p), C.uint64_t(x), out)
	}))
}

// FirstChild returns the first child of x, or NoNode.
func (t *Tree) FirstChild(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_first_child(cTree(p), C.uint64_t(x), out)
	}))
}

// LastChild returns the last child of x, or NoNode.
func (t *Tree) LastChild(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_last_child(cTree(p), C.uint64_t(x), out)
	}))
}

// NextSibling returns the sibling after x, or NoNode.
func (t *Tree) NextSibling(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_next_sibling(cTree(p), C.uint64_t(x), out)
	}))
}

// PrevSibling returns the sibling before x, or NoNode.
func (t *Tree) PrevSibling(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_prev_sibling(cTree(p), C.uint64_t(x), out)
	}))
}

// ChildByLabel returns the first child of x that has the label, or NoNode.
func (t *Tree) ChildByLabel(x Node, wanted Label) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_child_by_label(cTree(p), C.uint64_t(x), C.uint32_t(wanted), out)
	}))
}

// FindSortedPath returns the node that the labels lead to from x, a child for each, or NoNode.
// The labels of the siblings on the way must ascend strictly.
func (t *Tree) FindSortedPath(x Node, path []Label) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_find_sorted_path(cTree(p), C.uint64_t(x), labels(path), length(path), out)
	}))
}

// LevelAncestor returns the ancestor distance edges above x, or NoNode above the root.
func (t *Tree) LevelAncestor(x Node, distance uint64) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_level_ancestor(cTree(p), C.uint64_t(x), C.uint64_t(distance), out)
	}))
}

// NCA returns the nearest common ancestor of x and y.
func (t *Tree) NCA(x, y Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_nca(cTree(p), C.uint64_t(x), C.uint64_t(y), out)
	}))
}

// IsLeaf reports whether x has no children.
func (t *Tree) IsLeaf(x Node) (bool, error) {
	return truth(ask(&t.handle, func(p unsafe.Pointer, out *C.uint8_t) C.tdag_status {
		return C.tdag_is_leaf(cTree(p), C.uint64_t(x), out)
	}))
}

// IsAncestor reports whether x is in the subtree of ancestor. A node is its own ancestor.
func (t *Tree) IsAncestor(ancestor, x Node) (bool, error) {
	return truth(ask(&t.handle, func(p unsafe.Pointer, out *C.uint8_t) C.tdag_status {
		return C.tdag_is_ancestor(cTree(p), C.uint64_t(ancestor), C.uint64_t(x), out)
	}))
}

// Distance returns the edges on the path between x and y.
func (t *Tree) Distance(x, y Node) (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_distance(cTree(p), C.uint64_t(x), C.uint64_t(y), out)
	}))
}

// Postorder returns the postorder number of x, from 0.
func (t *Tree) Postorder(x Node) (uint64, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_postorder(cTree(p), C.uint64_t(x), out)
	}))
}

// NodeAtPostorder returns the node that has a postorder number.
func (t *Tree) NodeAtPostorder(postorder uint64) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_node_at_postorder(cTree(p), C.uint64_t(postorder), out)
	}))
}

// Decompress writes the subtree of x as input for FromParents, and returns its size. Either slice
// may be nil. If one is too short, the error is ErrCapacity and nothing is written.
func (t *Tree) Decompress(x Node, parents []uint64, nodeLabels []Label) (uint64, error) {
	capacity := ^C.size_t(0)
	if parents != nil {
		capacity = length(parents)
	}
	if nodeLabels != nil && length(nodeLabels) < capacity {
		capacity = length(nodeLabels)
	}
	count, err := ask(&t.handle, func(p unsafe.Pointer, out *C.size_t) C.tdag_status {
		return C.tdag_decompress(cTree(p), C.uint64_t(x), numbers(parents), labels(nodeLabels), capacity, out)
	})
	return uint64(count), err
}

// LabelHistogram returns how many nodes have each label.
func (t *Tree) LabelHistogram() (map[Label]uint64, error) {
	var found []Label
	var counts []uint64
	_, err := ask(&t.handle, func(p unsafe.Pointer, count *C.size_t) C.tdag_status {
		if status := C.tdag_label_histogram(cTree(p), nil, nil, 0, count); status != C.TDAG_ERR_CAPACITY {
			return status
		}
		found, counts = make([]Label, *count), make([]uint64, *count)
		return C.tdag_label_histogram(cTree(p), labels(found), numbers(counts), *count, count)
	})
	if err != nil {
		return nil, err
	}
	histogram := make(map[Label]uint64, len(found))
	for i, each := range found {
		histogram[each] = counts[i]
	}
	return histogram, nil
}
