package tdag

// #include <tdag.h>
import "C"

// A MergeOrder decides which clusters a build merges first. All orders write the same format.
type MergeOrder uint32

const (
	// FrequentPairs is the default, and usually the smaller.
	FrequentPairs MergeOrder = C.TDAG_MERGE_FREQUENT_PAIRS
	// Greedy merges in the rounds of "Tree Compression with Top Trees".
	Greedy MergeOrder = C.TDAG_MERGE_GREEDY
)

// A Tuning is what a build favours. All give the same answers.
type Tuning uint32

const (
	// Balanced is the default: quick queries for a modest price in bytes.
	Balanced Tuning = C.TDAG_TUNE_BALANCED
	// Small gives the smallest buffer, with slower queries.
	Small Tuning = C.TDAG_TUNE_SMALL
	// Fast gives the quickest queries, in a larger buffer.
	Fast Tuning = C.TDAG_TUNE_FAST
)

// Options say how to build a tree. A nil pointer and the zero value are the defaults.
type Options struct {
	MergeOrder MergeOrder
	Threads    uint32           // The most threads that a build may use; 0 and 1 start none.
	Names      map[Label]string // Stored in the tree.
	Tuning     Tuning
}

// with gives a call the options as a C handle.
func (options *Options) with(call func(*C.tdag_options) error) error {
	if options == nil {
		return call(nil)
	}
	var o *C.tdag_options
	if err := check(C.tdag_options_new(&o)); err != nil {
		return err
	}
	defer C.tdag_options_free(o)
	if err := check(C.tdag_options_set_merge_order(o, C.uint32_t(options.MergeOrder))); err != nil {
		return err
	}
	if err := check(C.tdag_options_set_tuning(o, C.uint32_t(options.Tuning))); err != nil {
		return err
	}
	if err := check(C.tdag_options_set_threads(o, C.uint32_t(options.Threads))); err != nil {
		return err
	}
	for named, name := range options.Names {
		text := []byte(name)
		if err := check(C.tdag_options_set_name(o, C.uint32_t(named), chars(text), length(text))); err != nil {
			return err
		}
	}
	return call(o)
}

type buildCall func(*C.tdag_options, **C.tdag_tree, *C.tdag_error) C.tdag_status

// build runs a C call that makes a tree with these options.
func (options *Options) build(call buildCall) (tree *Tree, err error) {
	err = options.with(func(o *C.tdag_options) error {
		tree, err = newTree(func(out **C.tdag_tree, e *C.tdag_error) C.tdag_status { return call(o, out, e) })
		return err
	})
	return tree, err
}
