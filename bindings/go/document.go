package tdag

// #include <tdag.h>
import "C"

import "unsafe"

// A Format is a kind of document.
type Format uint32

// With Auto, a reader detects the format, and a writer uses the one that the tree was read from.
const (
	Auto      Format = C.TDAG_DOCUMENT_AUTO
	XML       Format = C.TDAG_DOCUMENT_XML
	JSON      Format = C.TDAG_DOCUMENT_JSON
	JSONLines Format = C.TDAG_DOCUMENT_JSON_LINES
)

// ReadFlags say what a reader keeps. With 0 it keeps only the structure.
type ReadFlags uint32

const (
	// Values keeps attributes, text and scalars as nodes.
	Values ReadFlags = C.TDAG_READ_VALUES
	// Packed keeps the whole document, with its values compressed.
	Packed ReadFlags = C.TDAG_READ_PACKED
)

// ReadDocument compresses an XML or JSON document, itself compressed or not. A Reader offers more.
func ReadDocument(text []byte, format Format, flags ReadFlags, options *Options) (*Tree, error) {
	return options.build(func(o *C.tdag_options, out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_read_document(chars(text), length(text), C.uint32_t(format), C.uint32_t(flags), o, out, e)
	})
}

// ReadDocumentFile is ReadDocument on a file, which is streamed and need not fit in memory.
func ReadDocumentFile(path string, format Format, flags ReadFlags, options *Options) (*Tree, error) {
	file, err := cPath(path)
	if err != nil {
		return nil, err
	}
	return options.build(func(o *C.tdag_options, out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_read_document_file(file, C.uint32_t(format), C.uint32_t(flags), o, out, e)
	})
}

// WriteDocument returns the subtree of x as a document in UTF-8.
func (t *Tree) WriteDocument(x Node, format Format) ([]byte, error) {
	text := make([]byte, 4096)
	var size C.size_t
	err := t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status {
		for {
			status := C.tdag_write_document(tree, C.uint64_t(x), C.uint32_t(format), chars(text), length(text), &size, e)
			if status != C.TDAG_ERR_CAPACITY {
				return status
			}
			text = make([]byte, size)
		}
	})
	if err != nil {
		return nil, err
	}
	return text[:size], nil
}

// WriteDocumentFile writes the subtree of x to a file, streamed, and atomically as in Save.
func (t *Tree) WriteDocumentFile(x Node, format Format, path string) error {
	file, err := cPath(path)
	if err != nil {
		return err
	}
	return t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_write_document_file(tree, C.uint64_t(x), C.uint32_t(format), file, e)
	})
}

// WriteFiles writes the file x of a collection, or all files if x is 0, under a folder and never outside it.
func (t *Tree) WriteFiles(x Node, folder string, overwrite bool) error {
	path, err := cPath(folder)
	if err != nil {
		return err
	}
	var flags C.uint32_t
	if overwrite {
		flags = C.TDAG_WRITE_OVERWRITE
	}
	return t.report(func(tree *C.tdag_tree, e *C.tdag_error) C.tdag_status {
		return C.tdag_write_files(tree, C.uint64_t(x), path, flags, e)
	})
}

// Document returns the format and flags that the tree was read with. Both are 0 for any other tree.
func (t *Tree) Document() (Format, ReadFlags, error) {
	var format C.uint32_t
	flags, err := ask(&t.handle, func(p unsafe.Pointer, flags *C.uint32_t) C.tdag_status {
		return C.tdag_document(cTree(p), &format, flags)
	})
	return Format(format), ReadFlags(flags), err
}
