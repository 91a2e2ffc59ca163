package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// A Kind says what a node stands for.
type Kind uint32

// The kinds of tdag.h, which describes each.
const (
	KindNode        Kind = C.TDAG_KIND_NODE
	KindDocument    Kind = C.TDAG_KIND_DOCUMENT
	KindElement     Kind = C.TDAG_KIND_ELEMENT
	KindAttribute   Kind = C.TDAG_KIND_ATTRIBUTE
	KindText        Kind = C.TDAG_KIND_TEXT
	KindComment     Kind = C.TDAG_KIND_COMMENT
	KindInstruction Kind = C.TDAG_KIND_INSTRUCTION
	KindDoctype     Kind = C.TDAG_KIND_DOCTYPE
	KindDeclaration Kind = C.TDAG_KIND_DECLARATION
	KindObject      Kind = C.TDAG_KIND_OBJECT
	KindArray       Kind = C.TDAG_KIND_ARRAY
	KindKey         Kind = C.TDAG_KIND_KEY
	KindString      Kind = C.TDAG_KIND_STRING
	KindNumber      Kind = C.TDAG_KIND_NUMBER
	KindBoolean     Kind = C.TDAG_KIND_BOOLEAN
	KindNull        Kind = C.TDAG_KIND_NULL
	KindCollection  Kind = C.TDAG_KIND_COLLECTION
	KindFile        Kind = C.TDAG_KIND_FILE
)

// Kind returns what x stands for.
func (t *Tree) Kind(x Node) (Kind, error) {
	kind, err := ask(&t.handle, func(p unsafe.Pointer, out *C.uint32_t) C.tdag_status {
		return C.tdag_kind(cTree(p), C.uint64_t(x), out)
	})
	return Kind(kind), err
}

// Name returns the name of an element, an attribute or a key, the target of a processing instruction,
// or the label's name in a tree from no document. Any other node gives ErrNoSuchName.
func (t *Tree) Name(x Node) (string, error) {
	return t.text(func(tree *C.tdag_tree, room []byte, size *C.size_t) C.tdag_status {
		return C.tdag_name(tree, C.uint64_t(x), chars(room), length(room), size)
	})
}

// Value returns decoded text, a number as it was written, or the bytes given to Builder.Value. A node
// that has none gives ErrNoValue.
func (t *Tree) Value(x Node) (string, error) {
	return t.text(func(tree *C.tdag_tree, room []byte, size *C.size_t) C.tdag_status {
		return C.tdag_value(tree, C.uint64_t(x), chars(room), length(room), size)
	})
}

// text runs a C call that copies out, once more if the first room is too small.
func (t *Tree) text(copyOut func(*C.tdag_tree, []byte, *C.size_t) C.tdag_status) (string, error) {
	return ask(&t.handle, func(p unsafe.Pointer, out *string) C.tdag_status {
		room := make([]byte, 128)
		var size C.size_t
		status := copyOut(cTree(p), room, &size)
		if status == C.TDAG_ERR_CAPACITY {
			room = make([]byte, size)
			status = copyOut(cTree(p), room, &size)
		}
		if status == C.TDAG_OK {
			*out = string(room[:size])
		}
		return status
	})
}

// File returns the node of the file that x is in, or NoNode outside a collection. Its Value is its path.
func (t *Tree) File(x Node) (Node, error) {
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_file(cTree(p), C.uint64_t(x), out)
	}))
}

// FindFile returns the node of the file that has this path in the collection, or NoNode.
func (t *Tree) FindFile(path string) (Node, error) {
	text := []byte(path)
	return number(ask(&t.handle, func(p unsafe.Pointer, out *C.uint64_t) C.tdag_status {
		return C.tdag_find_file(cTree(p), chars(text), length(text), out)
	}))
}
