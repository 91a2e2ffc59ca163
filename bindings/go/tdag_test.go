package tdag_test

// These tests check that each method reaches the right C function, and the rules that only Go has.
// The C suites test the answers in depth.

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"tdag"
)

const none = tdag.NoNode

// a(b(c, c), c, b(c))
var (
	parents = []uint64{none, 0, 1, 1, 0, 0, 5}
	labels  = []tdag.Label{10, 11, 12, 12, 12, 11, 12}
	options = &tdag.Options{MergeOrder: tdag.Greedy, Threads: 2, Names: map[tdag.Label]string{10: "a", 11: "b", 12: "c"}}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func is(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got error %v, want %v", got, want)
	}
}

func isAt(t *testing.T, got error, want tdag.Status, position uint64) {
	t.Helper()
	is(t, got, want)
	var detail *tdag.Error
	if !errors.As(got, &detail) || detail.Position != position {
		t.Errorf("got error %#v, want position %d", got, position)
	}
}

func sample() *tdag.Tree { return must(tdag.FromParents(parents, labels, options)) }

// atEveryNode returns a query's answers at the nodes of the sample.
func atEveryNode[T any](query func(tdag.Node) (T, error)) (answers []T) {
	for x := range parents {
		answers = append(answers, must(query(tdag.Node(x))))
	}
	return answers
}

func TestQueriesAndBatches(t *testing.T) {
	tree := sample()
	all := []tdag.Node{0, 1, 2, 3, 4, 5, 6}
	out := make([]uint64, len(all))
	for _, each := range []struct {
		single func(tdag.Node) (uint64, error)
		batch  func([]tdag.Node, []uint64) error
		want   []uint64
	}{
		{tree.Depth, tree.DepthBatch, []uint64{0, 1, 2, 2, 1, 1, 2}},
		{tree.Height, tree.HeightBatch, []uint64{2, 1, 0, 0, 0, 1, 0}},
		{tree.Size, tree.SizeBatch, []uint64{7, 3, 1, 1, 1, 2, 1}},
		{tree.Parent, tree.ParentBatch, parents},
		{tree.FirstChild, tree.FirstChildBatch, []uint64{1, 2, none, none, none, 6, none}},
		{tree.NextSibling, tree.NextSiblingBatch, []uint64{none, 4, 3, none, 5, none, none}},
	} {
		equal(t, atEveryNode(each.single), each.want)
		is(t, errorOf(each.single(7)), tdag.ErrNodeOutOfRange)
		is(t, each.batch(all, out), nil)
		equal(t, out, each.want)
		is(t, each.batch(nil, nil), nil)
		is(t, each.batch(all, out[1:]), tdag.ErrInvalidArgument)
		is(t, each.batch(all, all), tdag.ErrInvalidArgument)
	}

	got := make([]tdag.Label, len(all))
	is(t, tree.AccessBatch(all, got), nil)
	equal(t, got, labels)
	equal(t, atEveryNode(tree.Access), labels)
	equal(t, must(tree.LevelAncestor(6, 1)), 5)
	is(t, tree.LevelAncestorBatch([]tdag.Node{6, 6}, []uint64{2, 3}, out[:2]), nil)
	equal(t, out[:2], []uint64{0, none})
	equal(t, must(tree.NCA(2, 3)), 1)
	is(t, tree.NCABatch([]tdag.Node{2, 2}, []tdag.Node{3, 6}, out[:2]), nil)
	equal(t, out[:2], []uint64{1, 0})
	is(t, tree.NCABatch(all, all[1:], out), tdag.ErrInvalidArgument)
}

func TestDecompress(t *testing.T) {
	tree := sample()
	gotParents, gotLabels := make([]uint64, 7), make([]tdag.Label, 7)
	for _, short := range [][]tdag.Label{gotLabels[:6], {}} {
		size, err := tree.Decompress(0, gotParents, short)
		is(t, err, tdag.ErrCapacity)
		equal(t, size, 7)
	}
	equal(t, must(tree.Decompress(0, gotParents, nil)), 7)
	equal(t, must(tree.Decompress(0, nil, gotLabels)), 7)
	equal(t, gotParents, parents)
	equal(t, gotLabels, labels)
}

func TestNavigation(t *testing.T) {
	tree := sample()
	equal(t, atEveryNode(tree.LastChild), []uint64{5, 3, none, none, none, 6, none})
	equal(t, atEveryNode(tree.PrevSibling), []uint64{none, none, none, 2, 1, 4, none})
	equal(t, atEveryNode(tree.IsLeaf), []bool{false, false, true, true, true, false, true})
	equal(t, atEveryNode(tree.Postorder), []uint64{6, 2, 0, 1, 3, 5, 4})
	equal(t, atEveryNode(tree.NodeAtPostorder), []uint64{2, 3, 1, 4, 6, 5, 0})
	equal(t, must(tree.ChildByLabel(0, 12)), 4)
	equal(t, must(tree.FindSortedPath(5, []uint32{12})), 6)
	equal(t, must(tree.FindSortedPath(5, []uint32{12, 12})), none)
	equal(t, must(tree.FindSortedPath(5, nil)), 5)
	equal(t, must(tree.IsAncestor(1, 3)), true)
	equal(t, must(tree.IsAncestor(3, 1)), false)
	equal(t, must(tree.Distance(2, 6)), 4)
	equal(t, must(tree.LabelHistogram()), map[tdag.Label]uint64{10: 1, 11: 2, 12: 4})

	index := must(tree.ChildIndex())
	equal(t, atEveryNode(index.ChildCount), []uint64{3, 2, 0, 0, 0, 1, 0})
	equal(t, must(index.ChildRank(5)), 2)
	equal(t, must(index.Child(0, 1)), 4)
}

func TestCursor(t *testing.T) {
	cursor := must(sample().Cursor(0))
	runtime.GC() // The cursor keeps its tree from being collected.
	equal(t, must(cursor.Parent()), none)
	equal(t, must(cursor.FirstChild()), 1)
	equal(t, must(cursor.NextSibling()), 4)
	is(t, cursor.Seek(2), nil)
	equal(t, must(cursor.NextPreorder()), 3)
	equal(t, must(cursor.Parent()), 1)
	equal(t, must(cursor.SkipSubtree()), 4)
	is(t, cursor.Seek(7), tdag.ErrNodeOutOfRange)
	equal(t, must(cursor.Node()), 4)
	equal(t, must(cursor.Label()), 12)
	equal(t, must(cursor.Depth()), 1)

	gotLabels, depths := make([]tdag.Label, 4), make([]uint64, 4)
	is(t, cursor.Seek(0), nil)
	equal(t, must(cursor.Advance(gotLabels[:1], depths)), 1)
	equal(t, must(cursor.Advance(gotLabels, depths)), 4)
	equal(t, gotLabels, labels[2:6])
	equal(t, depths, []uint64{2, 2, 1, 1})
	equal(t, must(cursor.Advance(gotLabels, depths)), 1)
	is(t, errorOf(sample().Cursor(7)), tdag.ErrNodeOutOfRange)
}

func TestSelections(t *testing.T) {
	tree := sample()
	selection := must(tree.Select("//b/c"))
	equal(t, must(selection.Count()), 3)
	equal(t, atEveryNode(selection.CountIn), []uint64{3, 2, 1, 1, 0, 1, 1})
	equal(t, atEveryNode(selection.Contains), []bool{false, false, true, true, false, false, true})
	equal(t, atEveryNode(selection.Rank), []uint64{0, 0, 0, 1, 2, 2, 2})
	equal(t, atEveryNode(selection.Nth), []uint64{2, 3, 6, none, none, none, none})
	equal(t, atEveryNode(selection.Next), []uint64{2, 2, 3, 6, 6, 6, none})
	equal(t, atEveryNode(selection.Prev), []uint64{none, none, none, 2, 3, 3, 3})
	out := make([]tdag.Node, 5)
	equal(t, out[:must(selection.List(1, out))], []uint64{3, 6})
	equal(t, must(must(tree.SelectLabel(11)).Count()), 2)
	equal(t, must(must(tree.SelectLeaves()).Count()), 4)
	isAt(t, errorOf(tree.Select("/a/")), tdag.ErrPatternSyntax, 3)
}

func TestBuilding(t *testing.T) {
	tree, preorder, err := tdag.FromParentsWithPreorder([]uint64{1, none}, nil, nil)
	is(t, err, nil)
	equal(t, preorder, []uint64{1, 0})
	equal(t, must(tree.NodeCount()), 2)
	is(t, errorOf(tdag.FromParents(nil, nil, nil)), tdag.ErrEmptyTree)
	isAt(t, errorOf(tdag.FromParents([]uint64{none, 9, 0}, nil, nil)), tdag.ErrParentOutOfRange, 1)
	is(t, errorOf(tdag.FromParents(parents, labels[1:], nil)), tdag.ErrInvalidArgument)
	is(t, errorOf(tdag.FromParents(parents, nil, &tdag.Options{MergeOrder: 9})), tdag.ErrUnknownOption)
	is(t, errorOf(tdag.FromParents(parents, nil, &tdag.Options{Tuning: 9})), tdag.ErrUnknownOption)
	for _, tuning := range []tdag.Tuning{tdag.Small, tdag.Balanced, tdag.Fast} {
		equal(t, atEveryNode(must(tdag.FromParents(parents, labels, &tdag.Options{Tuning: tuning})).Parent), parents)
	}
	is(t, errorOf(tdag.NewBuilder(&tdag.Options{Names: map[tdag.Label]string{1: "a", 2: "a"}})), tdag.ErrDuplicateName)

	builder := must(tdag.NewBuilder(options))
	is(t, builder.OpenNamed("a"), nil)
	is(t, builder.OpenNode(77), nil)
	is(t, builder.CloseNode(), nil)
	isAt(t, errorOf(builder.Finish()), tdag.ErrUnfinished, 3)
	leaf := must(builder.Intern("leaf"))
	is(t, builder.Push(tdag.Event(leaf), tdag.CloseEvent, tdag.CloseEvent), nil)
	isAt(t, builder.CloseNode(), tdag.ErrUnbalancedClose, 6)
	tree = must(builder.Finish())
	is(t, builder.Close(), nil)
	equal(t, []tdag.Label{must(tree.Access(0)), must(tree.Access(1)), must(tree.Access(2))}, []tdag.Label{10, 77, leaf})
	equal(t, must(tree.NameByLabel(leaf)), "leaf")
	equal(t, must(tree.LabelByName("b")), 11)
	is(t, errorOf(tree.NameByLabel(77)), tdag.ErrNoSuchName)
	is(t, errorOf(tree.LabelByName("")), tdag.ErrNoSuchName)
}

func TestBuffersAndFiles(t *testing.T) {
	tree := sample()
	buffer := must(tree.Buffer())
	stats := must(tree.Stats())
	equal(t, []uint64{stats.Nodes, stats.Bytes, stats.Names}, []uint64{7, uint64(len(buffer)), 3})
	equal(t, stats.FormatVersion, uint64(buffer[4]))
	equal(t, stats.FormatVersion <= uint64(tdag.FormatVersion()), true)
	equal(t, strings.Count(tdag.Version(), "."), 2)

	path := filepath.Join(t.TempDir(), "sample.tdag")
	is(t, errorOf(tdag.Open(path, 0)), fs.ErrNotExist)
	is(t, errorOf(tdag.Open(path, 0)), tdag.ErrIO)
	is(t, tree.Save(path+"\x00"), tdag.ErrInvalidArgument)
	is(t, tree.Save(path), nil)
	for _, flags := range []tdag.OpenFlags{0, tdag.Copy, tdag.Trusted} {
		equal(t, must(must(tdag.Open(path, flags)).Buffer()), buffer)
	}

	reopened := must(tdag.FromBuffer(buffer, 0))
	for i := range buffer {
		buffer[i] = 0 // Neither tree may share this memory.
	}
	equal(t, atEveryNode(reopened.Parent), parents)
	equal(t, atEveryNode(tree.Parent), parents)
	is(t, errorOf(tdag.FromBuffer(buffer, 0)), tdag.ErrBadMagic)
	is(t, errorOf(tdag.FromBuffer(nil, 0)), tdag.ErrTruncated)
}

func TestDocuments(t *testing.T) {
	text := `{"key":["` + strings.Repeat("long", 2000) + `",1.50]}`
	tree := must(tdag.ReadDocument([]byte(text), tdag.Auto, tdag.Values, nil))
	equal(t, strings.TrimSpace(string(must(tree.WriteDocument(0, tdag.Auto)))), text)
	format, flags, err := tree.Document()
	equal(t, []any{format, flags, err}, []any{tdag.JSON, tdag.Values, nil})
	is(t, errorOf(tree.WriteDocument(99, tdag.Auto)), tdag.ErrNodeOutOfRange)

	path := filepath.Join(t.TempDir(), "sample.json")
	is(t, tree.WriteDocumentFile(0, tdag.JSON, path), nil)
	equal(t, must(must(tdag.ReadDocumentFile(path, tdag.JSON, tdag.Values, nil)).Buffer()), must(tree.Buffer()))
	isAt(t, errorOf(tdag.ReadDocument([]byte("<a>\n</b>"), tdag.XML, 0, nil)), tdag.ErrSyntax, 2)
}

// everyMethodIsClosed calls each method but Close with zero arguments.
func everyMethodIsClosed(t *testing.T, value io.Closer) {
	t.Helper()
	receiver := reflect.ValueOf(value)
	for i := 0; i < receiver.NumMethod(); i++ {
		method, name := receiver.Method(i), receiver.Type().Method(i).Name
		if name == "Close" {
			continue
		}
		var arguments []reflect.Value
		for j := 0; j < method.Type().NumIn() && !method.Type().IsVariadic(); j++ {
			arguments = append(arguments, reflect.Zero(method.Type().In(j)))
		}
		results := method.Call(arguments)
		if err, _ := results[len(results)-1].Interface().(error); !errors.Is(err, tdag.ErrClosed) {
			t.Errorf("%T.%s returned %v", value, name, err)
		}
	}
}

func TestUseAfterCloseIsAnError(t *testing.T) {
	derived := func(tree *tdag.Tree) []io.Closer {
		return []io.Closer{must(tree.Cursor(0)), must(tree.SelectLeaves()), must(tree.ChildIndex())}
	}
	tree := sample()
	orphans := derived(tree)
	for _, value := range append(derived(tree), must(tdag.NewBuilder(nil)), tree, new(tdag.Tree)) {
		is(t, value.Close(), nil)
		is(t, value.Close(), nil)
		everyMethodIsClosed(t, value)
	}
	for _, orphan := range orphans {
		everyMethodIsClosed(t, orphan)
		is(t, orphan.Close(), nil)
	}
}

func TestCloseWhileGoroutinesQuery(t *testing.T) {
	// A mapped file, so that a read after the free would fault.
	path := filepath.Join(t.TempDir(), "sample.tdag")
	is(t, sample().Save(path), nil)
	tree := must(tdag.Open(path, 0))
	cursor, leaves := must(tree.Cursor(0)), must(tree.SelectLeaves())
	calls := []func() error{
		func() error { return errorOf(tree.NCA(2, 6)) },
		func() error { return cursor.Seek(3) },
		func() error { return errorOf(cursor.Parent()) },
		func() error { return errorOf(leaves.Rank(4)) },
	}
	var started, ended sync.WaitGroup
	for _, call := range append(calls, calls...) {
		started.Add(1)
		ended.Add(1)
		go func(call func() error) {
			defer ended.Done()
			err := call()
			is(t, err, nil)
			started.Done()
			for err == nil {
				err = call()
			}
			is(t, err, tdag.ErrClosed)
		}(call)
	}
	started.Wait()
	is(t, tree.Close(), nil)
	ended.Wait()
}
