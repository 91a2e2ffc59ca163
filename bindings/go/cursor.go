package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// A Cursor is a place in a tree. A walk with it takes amortised constant time a step.
type Cursor struct{ handle handle }

// Cursor returns a cursor at x.
func (t *Tree) Cursor(x Node) (*Cursor, error) {
	cursor := new(Cursor)
	return adopt(cursor, t.derive(&cursor.handle, func(tree *C.tdag_tree) (unsafe.Pointer, error) {
		var out *C.tdag_cursor
		err := check(C.tdag_cursor_new(tree, C.uint64_t(x), &out))
		return unsafe.Pointer(out), err
	}))
}

func cCursor(p unsafe.Pointer) *C.tdag_cursor { return (*C.tdag_cursor)(p) }

// Close frees the cursor. It may be repeated.
func (c *Cursor) Close() error {
	return c.handle.close(func(p unsafe.Pointer) { C.tdag_cursor_free(cCursor(p)) })
}

// Seek moves to x.
func (c *Cursor) Seek(x Node) error {
	return c.handle.change(func(p unsafe.Pointer) error { return check(C.tdag_cursor_seek(cCursor(p), C.uint64_t(x))) })
}

func (c *Cursor) move(step func(*C.tdag_cursor, *C.tdag_visit) C.tdag_status) (Node, error) {
	var out C.tdag_visit
	err := c.handle.change(func(p unsafe.Pointer) error { return check(step(cCursor(p), &out)) })
	return number(out.node, err)
}

// Parent moves to the parent. Every move returns the new node; if there is no such node, it
// returns NoNode and the cursor stays.
func (c *Cursor) Parent() (Node, error) {
	return c.move(func(p *C.tdag_cursor, out *C.tdag_visit) C.tdag_status { return C.tdag_cursor_parent(p, out) })
}

// FirstChild moves to the first child.
func (c *Cursor) FirstChild() (Node, error) {
	return c.move(func(p *C.tdag_cursor, out *C.tdag_visit) C.tdag_status { return C.tdag_cursor_first_child(p, out) })
}

// NextSibling moves to the next sibling.
func (c *Cursor) NextSibling() (Node, error) {
	return c.move(func(p *C.tdag_cursor, out *C.tdag_visit) C.tdag_status { return C.tdag_cursor_next_sibling(p, out) })
}

// NextPreorder moves to the next node in preorder.
func (c *Cursor) NextPreorder() (Node, error) {
	return c.move(func(p *C.tdag_cursor, out *C.tdag_visit) C.tdag_status { return C.tdag_cursor_next_preorder(p, out) })
}

// SkipSubtree moves to the first node after the current one's subtree.
func (c *Cursor) SkipSubtree() (Node, error) {
	return c.move(func(p *C.tdag_cursor, out *C.tdag_visit) C.tdag_status { return C.tdag_cursor_skip_subtree(p, out) })
}

// Advance moves on in preorder by as many nodes as the shorter slice holds, or to the last node. It
// writes the label and depth of each node reached, and returns how many. This is the quickest walk.
func (c *Cursor) Advance(nodeLabels []Label, depths []uint64) (int, error) {
	if len(depths) > len(nodeLabels) {
		depths = depths[:len(nodeLabels)]
	}
	var count C.size_t
	err := c.handle.change(func(p unsafe.Pointer) error {
		return check(C.tdag_cursor_advance(cCursor(p), labels(nodeLabels), numbers(depths), length(depths), &count))
	})
	return int(count), err
}

func (c *Cursor) visit() (C.tdag_visit, error) {
	return ask(&c.handle, func(p unsafe.Pointer, out *C.tdag_visit) C.tdag_status {
		return C.tdag_cursor_visit(cCursor(p), out)
	})
}

// Node returns the current node.
func (c *Cursor) Node() (Node, error) {
	visit, err := c.visit()
	return number(visit.node, err)
}

// Label returns the label of the current node.
func (c *Cursor) Label() (Label, error) {
	visit, err := c.visit()
	return label(visit.label, err)
}

// Depth returns the depth of the current node.
func (c *Cursor) Depth() (uint64, error) {
	visit, err := c.visit()
	return number(visit.depth, err)
}
