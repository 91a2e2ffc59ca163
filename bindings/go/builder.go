package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// An Event is CloseEvent, or a label that opens a node.
type Event = uint64

// CloseEvent closes the innermost open node.
const CloseEvent = ^Event(0)

// A Builder makes a tree from open and close events, in memory that follows the compressed size and
// the depth. A refused event adds no node, and the builder stays usable.
type Builder struct{ handle handle }

// NewBuilder returns a builder. Nil options are the defaults.
func NewBuilder(options *Options) (*Builder, error) {
	var out *C.tdag_builder
	err := options.with(func(o *C.tdag_options) error { return check(C.tdag_builder_new(o, &out)) })
	return adopt(&Builder{handle{pointer: unsafe.Pointer(out)}}, err)
}

func cBuilder(p unsafe.Pointer) *C.tdag_builder { return (*C.tdag_builder)(p) }

// Close frees the builder. It may be repeated. To close a node, call CloseNode.
func (b *Builder) Close() error {
	return b.handle.close(func(p unsafe.Pointer) { C.tdag_builder_free(cBuilder(p)) })
}

// Push takes events up to the first that is refused. Many in one call are much faster than one in each.
func (b *Builder) Push(events ...Event) error {
	return b.handle.change(func(p unsafe.Pointer) error {
		return report(func(e *C.tdag_error) C.tdag_status {
			return C.tdag_builder_push(cBuilder(p), numbers(events), length(events), e)
		})
	})
}

// OpenNode opens the root, or the next child of the innermost open node.
func (b *Builder) OpenNode(nodeLabel Label) error { return b.Push(Event(nodeLabel)) }

// OpenNamed opens a node with the label that Intern gives for a name.
func (b *Builder) OpenNamed(name string) error {
	named, err := b.Intern(name)
	if err != nil {
		return err
	}
	return b.OpenNode(named)
}

// Value gives the innermost open node a value of any bytes, which is compressed.
func (b *Builder) Value(value string) error {
	text := []byte(value)
	return b.handle.change(func(p unsafe.Pointer) error {
		status := C.tdag_builder_value(cBuilder(p), chars(text), length(text))
		if status == C.TDAG_OK || status == C.TDAG_ERR_INTERNAL {
			return check(status)
		}
		// The next finish describes a refusal, and does nothing else.
		var none *C.tdag_tree
		return report(func(e *C.tdag_error) C.tdag_status { return C.tdag_builder_finish(cBuilder(p), &none, e) })
	})
}

// CloseNode closes the innermost open node.
func (b *Builder) CloseNode() error { return b.Push(CloseEvent) }

// Intern returns a name's label. A new name gets a label that has none, and is stored in the tree.
func (b *Builder) Intern(name string) (Label, error) {
	var out C.uint32_t
	text := []byte(name)
	err := b.handle.change(func(p unsafe.Pointer) error {
		return check(C.tdag_builder_intern(cBuilder(p), chars(text), length(text), &out))
	})
	return label(out, err)
}

// Finish returns the tree, once the root is closed. The tree outlives the builder.
func (b *Builder) Finish() (tree *Tree, err error) {
	err = b.handle.change(func(p unsafe.Pointer) error {
		tree, err = newTree(func(out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
			return C.tdag_builder_finish(cBuilder(p), out, e)
		})
		return err
	})
	return tree, err
}
