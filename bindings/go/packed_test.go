package tdag_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"tdag"
)

func packed(text string) *tdag.Tree {
	return must(tdag.ReadDocument([]byte(text), tdag.Auto, tdag.Packed, nil))
}

func TestKindsNamesAndValues(t *testing.T) {
	long := strings.Repeat("long ", 100)
	tree := packed(`{"k": [1.50, "` + long + `"]}`)
	equal(t, must(tree.Kind(2)), tdag.KindArray)
	equal(t, []string{must(tree.Name(1)), must(tree.Value(3)), must(tree.Value(4))}, []string{"k", "1.50", long})
	is(t, errorOf(tree.Name(0)), tdag.ErrNoSuchName)
	is(t, errorOf(tree.Value(0)), tdag.ErrNoValue)

	builder := must(tdag.NewBuilder(nil))
	if builder.Value("no node is open") == nil {
		t.Error("a value was taken before the root")
	}
	for _, err := range []error{builder.OpenNamed("token"), builder.Value("\x00\xff"), builder.CloseNode()} {
		is(t, err, nil)
	}
	equal(t, must(must(builder.Finish()).Value(0)), "\x00\xff")
}

func TestEvaluate(t *testing.T) {
	tree := packed("<shop><book>4</book><book>12</book></shop>")
	for query, want := range map[string]tdag.Result{
		"//book[. > 5]": {Nodes: []tdag.Node{4}},
		"//pen":         {},
		"name(book)":    {Scalar: "book"},
		"sum(//book)":   {Scalar: 16.0},
		"//book = 5":    {Scalar: false},
	} {
		equal(t, must(tree.Evaluate(1, query)), want)
	}
	isAt(t, errorOf(tree.Evaluate(0, "//book]")), tdag.ErrQuerySyntax, 6)

	query := must(tdag.Compile("$books[. > 0]", tdag.XPath))
	scope := &tdag.Scope{Variables: map[string]any{"books": []tdag.Node{4, 2}}, NodeLimit: 1}
	equal(t, must(query.Run(tree, 0, scope)).Nodes, []tdag.Node{2})
	equal(t, must(query.Count(tree, 0, scope)), 2)
	scope.WorkLimit = 1
	is(t, errorOf(query.Count(tree, 0, scope)), tdag.ErrWorkLimit)
	query.Close()
	everyMethodIsClosed(t, query)
}

func TestVariablesFromManyGoroutines(t *testing.T) {
	tree := packed(`["a'b", 1.5, 9007199254740993, 7, true, false, null, 9007199254740992]`)
	query := must(tdag.Compile("$[?@ == $v]", tdag.JSONPath))
	var running sync.WaitGroup
	for i, value := range []any{"a'b", 1.5, int64(9007199254740993), uint8(7), true, false, nil} {
		running.Add(1)
		go func(want tdag.Node, value any) {
			defer running.Done()
			equal(t, must(query.Run(tree, 0, &tdag.Scope{Variables: map[string]any{"v": value}})).Nodes, []tdag.Node{want})
		}(tdag.Node(i+1), value)
	}
	running.Wait()
	is(t, errorOf(query.Run(tree, 0, nil)), tdag.ErrQuerySyntax)
	is(t, errorOf(query.Run(tree, 0, &tdag.Scope{Variables: map[string]any{"v": t}})), tdag.ErrInvalidArgument)
}

func TestReader(t *testing.T) {
	reader := tdag.Reader{Flags: tdag.Packed, Encoding: "latin1"}
	tree, warnings, err := reader.Read([]byte("[\"\xe9\",]"))
	is(t, err, nil)
	equal(t, must(tree.Value(1)), "é")
	equal(t, len(warnings) == 1 && strings.Contains(warnings[0], "comma"), true)

	folder, copies, output := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "all.tdag")
	a, b := filepath.Join(folder, "a.json"), filepath.Join(folder, "b.json")
	is(t, os.WriteFile(a, []byte("[1]"), 0o600), nil)
	is(t, errorOf(reader.Pack(output, a, b)), fs.ErrNotExist)
	is(t, os.WriteFile(b, []byte("[2]"), 0o600), nil)
	equal(t, must(reader.Pack(output, folder)), nil)
	tree, _, err = reader.ReadFiles(b, a)
	is(t, err, nil)
	equal(t, must(tree.Buffer()), must(os.ReadFile(output)))
	equal(t, []tdag.Node{must(tree.File(6)), must(tree.FindFile("b.json")), must(tree.File(0))}, []tdag.Node{4, 4, none})
	is(t, tree.WriteFiles(0, copies, false), nil)
	equal(t, string(must(os.ReadFile(filepath.Join(copies, "b.json")))), "[2]\n")
	is(t, tree.WriteFiles(4, copies, true), nil)
}
