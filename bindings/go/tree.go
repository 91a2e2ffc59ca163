// Package tdag compresses ordered labelled trees, and answers navigation queries on the compressed
// bytes. It needs the C library, which it finds with pkg-config.
//
// Every value may be used from any number of goroutines. Close frees a value's C memory at once; the
// garbage collector does so in the end. After Close, calls return ErrClosed. C never keeps Go memory.
package tdag

// #cgo pkg-config: tdag
// #include <tdag.h>
import "C"

import "unsafe"

// A Node is a preorder number. The root is 0.
type Node = uint64

// A Label is any value; labels need not be dense.
type Label = uint32

// NoNode is the answer when there is no such node, and the root's parent in a parent array.
const NoNode = ^Node(0)

// OpenFlags change how Open and FromBuffer treat the bytes.
type OpenFlags uint32

const (
	// Copy reads a file into memory instead of mapping it. Use it for a file that someone may
	// change in place.
	Copy OpenFlags = C.TDAG_OPEN_COPY
	// Trusted skips verification. Damaged bytes may then give wrong answers, but never a crash.
	Trusted OpenFlags = C.TDAG_OPEN_TRUSTED
)

// Version returns the version of the C library.
func Version() string { return C.GoString(C.tdag_version()) }

// FormatVersion returns the newest buffer format that the C library reads and writes.
func FormatVersion() uint32 { return uint32(C.tdag_format_version()) }

// A Tree is a compressed tree. It never changes.
type Tree struct{ handle handle }

func cTree(p unsafe.Pointer) *C.tdag_tree { return (*C.tdag_tree)(p) }

func newTree(create func(**C.tdag_tree, *C.tdag_error) C.tdag_status) (*Tree, error) {
	var out *C.tdag_tree
	err := report(func(e *C.tdag_error) C.tdag_status { return create(&out, e) })
	return adopt(&Tree{handle{pointer: unsafe.Pointer(out)}}, err)
}

// derive fills in a handle that works only while the tree is open.
func (t *Tree) derive(derived *handle, create func(*C.tdag_tree) (unsafe.Pointer, error)) error {
	derived.tree = &t.handle
	return t.handle.share(func(p unsafe.Pointer) (err error) {
		derived.pointer, err = create(cTree(p))
		return err
	})
}

// report runs a C call on the tree that fills a tdag_error.
func (t *Tree) report(call func(*C.tdag_tree, *C.tdag_error) C.tdag_status) error {
	return t.handle.share(func(p unsafe.Pointer) error {
		return report(func(e *C.tdag_error) C.tdag_status { return call(cTree(p), e) })
	})
}

// FromParents compresses the tree in which entry i has parent parents[i] and label nodeLabels[i].
// Entries come in any order, and siblings keep theirs. The one root has NoNode or its own index as
// parent. Nil labels are all 0.
func FromParents(parents []uint64, nodeLabels []Label, options *Options) (*Tree, error) {
	return fromParents(parents, nodeLabels, options, nil)
}

// FromParentsWithPreorder is FromParents, and also returns the node of each entry.
func FromParentsWithPreorder(parents []uint64, nodeLabels []Label, options *Options) (*Tree, []Node, error) {
	preorder := make([]Node, len(parents))
	tree, err := fromParents(parents, nodeLabels, options, preorder)
	if err != nil {
		return nil, nil, err
	}
	return tree, preorder, nil
}

func fromParents(parents []uint64, nodeLabels []Label, options *Options, preorder []Node) (*Tree, error) {
	if nodeLabels != nil && len(nodeLabels) != len(parents) {
		return nil, invalid("the labels and the parents differ in length")
	}
	return options.build(func(o *C.tdag_options, out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_build_from_parent_array(
			numbers(parents), labels(nodeLabels), length(parents), o, numbers(preorder), out, e)
	})
}

// FromBuffer opens a copy of the bytes that Buffer returned.
func FromBuffer(buffer []byte, flags OpenFlags) (*Tree, error) {
	return newTree(func(out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_from_buffer((*C.uint8_t)(start(buffer)), length(buffer), C.uint32_t(flags|Copy), out, e)
	})
}

// Open opens a saved tree. With flags 0 the file is mapped into memory and verified.
func Open(path string, flags OpenFlags) (*Tree, error) {
	file, err := cPath(path)
	if err != nil {
		return nil, err
	}
	return newTree(func(out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_open(file, C.uint32_t(flags), out, e)
	})
}

// Close frees the tree, and ends the use of its cursors, selections and child indexes. It waits for
// calls that are running, and may be repeated.
func (t *Tree) Close() error {
	return t.handle.close(func(p unsafe.Pointer) { C.tdag_free(cTree(p)) })
}

// Save writes the tree to a file atomically: a failed save leaves the old file whole.
func (t *Tree) Save(path string) error {
	file, err := cPath(path)
	if err != nil {
		return err
	}
	return t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status { return C.tdag_save(tree, file, e) })
}

// Buffer returns a copy of the compressed bytes.
func (t *Tree) Buffer() ([]byte, error) {
	return ask(&t.handle, func(p unsafe.Pointer, out *[]byte) C.tdag_status {
		var data *C.uint8_t
		var size C.size_t
		status := C.tdag_buffer(cTree(p), &data, &size)
		*out = append(*out, unsafe.Slice((*byte)(data), size)...)
		return status
	})
}

// Stats are the measures of a compressed tree.
type Stats struct {
	Nodes, Bytes, Clusters, DAGHeight, Names, FormatVersion uint64
	BitsPerNode                                             float64
}

// Stats measures the tree.
func (t *Tree) Stats() (Stats, error) {
	s, err := ask(&t.handle, func(p unsafe.Pointer, out *C.tdag_stats) C.tdag_status {
		return C.tdag_get_stats(cTree(p), out)
	})
	return Stats{
		Nodes: uint64(s.nodes), Bytes: uint64(s.bytes), Clusters: uint64(s.clusters), DAGHeight: uint64(s.dag_height),
		Names: uint64(s.names), FormatVersion: uint64(s.format_version), BitsPerNode: float64(s.bits_per_node),
	}, err
}

// NameByLabel returns a label's name, or ErrNoSuchName.
func (t *Tree) NameByLabel(named Label) (string, error) {
	return ask(&t.handle, func(p unsafe.Pointer, out *string) C.tdag_status {
		var name *C.char
		var size C.size_t
		status := C.tdag_name_by_label(cTree(p), C.uint32_t(named), &name, &size)
		*out = lent(name, size)
		return status
	})
}

// LabelByName returns the label that has a name, or ErrNoSuchName.
func (t *Tree) LabelByName(name string) (Label, error) {
	text := []byte(name)
	return label(ask(&t.handle, func(p unsafe.Pointer, out *C.uint32_t) C.tdag_status {
		return C.tdag_label_by_name(cTree(p), chars(text), length(text), out)
	}))
}
