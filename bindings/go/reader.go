package tdag

// #include <stdlib.h>
// #include <tdag.h>
import "C"

import "unsafe"

// A Reader says how to read documents. Its calls also return warnings: of what departs from a detected
// format, and of files in a folder that were left out. The zero value keeps only the structure.
type Reader struct {
	Format   Format
	Flags    ReadFlags
	Encoding string // Such as "windows-1252". It overrides an XML declaration, but not a byte-order mark.
	Options  *Options
}

// Read compresses a document that is in memory.
func (r Reader) Read(text []byte) (tree *Tree, warnings []string, err error) {
	warnings, err = r.with(func(reader *C.tdag_reader) error {
		tree, err = r.Options.build(func(o *C.tdag_options, out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
			return C.tdag_reader_read(reader, chars(text), length(text), o, out, e)
		})
		return err
	})
	return tree, warnings, err
}

// ReadFiles compresses files and folders. One file gives its document. Anything else gives a
// collection, and needs the flag Packed.
func (r Reader) ReadFiles(paths ...string) (tree *Tree, warnings []string, err error) {
	warnings, err = r.withPaths(paths, func(reader *C.tdag_reader, inputs **C.char) error {
		tree, err = r.Options.build(func(o *C.tdag_options, out **C.tdag_tree, e *C.tdag_error) C.tdag_status {
			return C.tdag_reader_read_files(reader, inputs, length(paths), o, out, e)
		})
		return err
	})
	return tree, warnings, err
}

// Pack packs files and folders, whatever the flags, straight to the file output, so that memory stays
// bounded. That file is replaced as in Save.
func (r Reader) Pack(output string, paths ...string) (warnings []string, err error) {
	file, err := cPath(output)
	if err != nil {
		return nil, err
	}
	return r.withPaths(paths, func(reader *C.tdag_reader, inputs **C.char) error {
		return r.Options.with(func(o *C.tdag_options) error {
			return report(func(e *C.tdag_error) C.tdag_status {
				return C.tdag_reader_pack(reader, inputs, length(paths), o, file, e)
			})
		})
	})
}

// withPaths also gives the call the paths. They are in C's memory, since Go may not lend an array of
// its own pointers.
func (r Reader) withPaths(paths []string, call func(*C.tdag_reader, **C.char) error) ([]string, error) {
	inputs := make([]*C.char, len(paths))
	for i, path := range paths {
		if _, err := cPath(path); err != nil {
			return nil, err
		}
		inputs[i] = C.CString(path)
		defer C.free(unsafe.Pointer(inputs[i]))
	}
	return r.with(func(reader *C.tdag_reader) error { return call(reader, (**C.char)(start(inputs))) })
}

// with gives a call the reader as a C handle, and returns the warnings that it leaves there.
func (r Reader) with(call func(*C.tdag_reader) error) (warnings []string, err error) {
	var reader *C.tdag_reader
	if err := check(C.tdag_reader_new(C.uint32_t(r.Format), C.uint32_t(r.Flags), &reader)); err != nil {
		return nil, err
	}
	defer C.tdag_reader_free(reader)
	encoding := []byte(r.Encoding)
	if err := check(C.tdag_reader_set_encoding(reader, chars(encoding), length(encoding))); err != nil {
		return nil, err
	}
	if err := call(reader); err != nil {
		return nil, err
	}
	var text *C.char
	var size C.size_t
	for C.tdag_reader_warning(reader, length(warnings), &text, &size) == C.TDAG_OK {
		warnings = append(warnings, lent(text, size))
	}
	return warnings, nil
}
