package tdag

// #include <tdag.h>
import "C"

import (
	"io"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// A handle guards a C pointer, so that no call can use it during or after Close.
type handle struct {
	lock    sync.RWMutex
	pointer unsafe.Pointer
	// The tree that must be open for this handle to work, if any.
	tree *handle
}

// share runs a call that may overlap with others on the same handle.
func (h *handle) share(call func(unsafe.Pointer) error) error {
	h.lock.RLock()
	defer h.lock.RUnlock()
	return h.run(call)
}

// change runs a call that needs the handle to itself.
func (h *handle) change(call func(unsafe.Pointer) error) error {
	h.lock.Lock()
	defer h.lock.Unlock()
	return h.run(call)
}

func (h *handle) run(call func(unsafe.Pointer) error) error {
	if h.tree != nil {
		h.tree.lock.RLock()
		defer h.tree.lock.RUnlock()
	}
	if h.pointer == nil || h.tree != nil && h.tree.pointer == nil {
		return ErrClosed
	}
	return call(h.pointer)
}

// close waits for the calls that are running, and frees the pointer. Every C free accepts nil.
func (h *handle) close(free func(unsafe.Pointer)) error {
	h.lock.Lock()
	defer h.lock.Unlock()
	free(h.pointer)
	h.pointer = nil
	return nil
}

// adopt finishes making a value that owns a handle: one that is never closed is freed with it.
func adopt[T io.Closer](value T, err error) (T, error) {
	if err != nil {
		var none T
		return none, err
	}
	runtime.SetFinalizer(value, func(value T) { value.Close() })
	return value, nil
}

// ask runs a C query that has one output.
func ask[T any](h *handle, query func(unsafe.Pointer, *T) C.tdag_status) (T, error) {
	var out T
	err := h.share(func(pointer unsafe.Pointer) error { return check(query(pointer, &out)) })
	return out, err
}

func number(out C.uint64_t, err error) (uint64, error) { return uint64(out), err }
func label(out C.uint32_t, err error) (Label, error)   { return Label(out), err }
func truth(out C.uint8_t, err error) (bool, error)     { return out != 0, err }

// lent copies text that C has lent.
func lent(text *C.char, size C.size_t) string {
	return string(unsafe.Slice((*byte)(unsafe.Pointer(text)), size))
}

// These lend Go memory to C for the length of one call. An empty slice is NULL.

func start[T any](items []T) unsafe.Pointer {
	if len(items) == 0 {
		return nil
	}
	return unsafe.Pointer(&items[0])
}

func numbers(items []uint64) *C.uint64_t { return (*C.uint64_t)(start(items)) }
func labels(items []Label) *C.uint32_t   { return (*C.uint32_t)(start(items)) }
func chars(text []byte) *C.char          { return (*C.char)(start(text)) }

func length[T any](items []T) C.size_t { return C.size_t(len(items)) }

func cPath(path string) (*C.char, error) {
	if strings.IndexByte(path, 0) >= 0 {
		return nil, invalid("a path contains a NUL")
	}
	return chars(append([]byte(path), 0)), nil
}
