"""Packed JSON agrees with `json`, and packed XML with `ElementTree`, whichever way they come in."""

import gzip
import io
import json
import random
from collections.abc import Mapping, Sequence
from xml.etree import ElementTree

import pytest
import tdag

SCALARS = (None, True, False, 0, -7, 2**70, 1.5, -2.5e-30, 1e300, "", 'a "quote"\n', "é😀", "\0")
XML = b"""<?xml version="1.0"?><!-- before -->
<shop open="yes">A<book id="1" xml:lang="en">one <!-- c -->&amp; <b>two</b>!</book>B<?go?>C<pen/><book id="2"/></shop>"""


def random_value(generator, depth):
    shape = generator.randrange(3) if depth else 0
    if shape == 0:
        return generator.choice((*SCALARS, generator.random(), str(generator.random())))
    items = [random_value(generator, depth - 1) for _ in range(generator.randrange(7))]
    return items if shape == 1 else {generator.choice(("a", "", "é'", str(generator.random()))): item for item in items}


def check_view(view, plain):
    if isinstance(plain, dict):
        assert isinstance(view, Mapping) and list(view) == list(plain) and "absent" not in view and 0 not in view
        for key, value in plain.items():
            check_view(view[key], value)
    elif isinstance(plain, list):
        assert isinstance(view, Sequence) and (view[1:3], view[::-2]) == (plain[1:3], plain[::-2])
        for rank, value in enumerate(plain):
            check_view(view[rank - len(plain) if rank % 2 else rank], value)
        for outside in (len(plain), -len(plain) - 1, 2**70):
            pytest.raises(IndexError, view.__getitem__, outside)
    else:
        assert repr(view) == repr(plain)
        return
    assert view == plain and (len(view), bool(view)) == (len(plain), bool(plain))
    assert repr(view.to_python()) == repr(plain)


@pytest.mark.parametrize("seed", range(12))
def test_data_is_what_json_loads_gives(seed):
    plain = [random_value(random.Random(seed * 10 + i), 4) for i in range(4)]
    for text in (json.dumps(plain), "\n".join(map(json.dumps, plain))):
        tree = tdag.from_document(text.encode())
        check_view(tree.data, plain)
        assert repr(tree.get("$[*]")) == repr(plain)


def test_json_at_its_edges():
    text = '{"a": 1, "b": [1.0, 1E2, -0, "\\ud800"], "a": {"\\ud800": 2}}'
    tree = tdag.from_document(text.encode())
    check_view(tree.data, json.loads(text))
    assert repr(tree.data) == "<tdag.Object {'a': 1, 'b': [...], 'a': {...}}>"
    assert (tree.kind(4), tree.name(3), tree.value(5)) == (tdag.Kind.ARRAY, "b", "1.0")
    assert tdag.from_document(b"7").data == 7
    with pytest.raises(TypeError):
        tree.data["a"] = 1
    with pytest.warns(tdag.DocumentWarning, match="NaN"):
        assert repr(list(tdag.from_document(b"[NaN, -Infinity]").data)) == "[nan, -inf]"

    large = {"wide": [{"id": i, "tags": ["x", i / 2]} for i in range(8000)]}
    assert tdag.from_document(json.dumps(large).encode()).get("$") == [large]
    value, depth = tdag.from_document(b"[" * 5000 + b"]" * 5000).data.to_python(), 1
    while value:
        value, depth = value[0], depth + 1
    assert depth == 5000


def test_queries_take_variables_and_limits():
    items = ["a'] | $..*", 1.5, 2**53 + 1, True, None, 2**53]
    tree, equal = tdag.from_document(json.dumps(items).encode()), tdag.Query("$[?@ == $v]", "jsonpath")
    assert [tree.get(equal, {"v": item}) for item in items] == [[item] for item in items]
    assert (tree.get("$[*]", limit=2), tree.get("$[*]", limit=0), tree.count("$[*]")) == (items[:2], [], 6)
    assert tree.evaluate("$[1,0]").tolist() == [2, 1]
    assert repr(equal) == "tdag.Query('$[?@ == $v]', 'jsonpath')"
    with pytest.raises(tdag.QueryError) as caught:
        tree.get("$[0]]")
    assert (caught.value.status, caught.value.position) == (tdag.Status.QUERY_SYNTAX, 4)
    with pytest.raises(tdag.QueryError) as caught:
        tree.get("$[?@ > 1]", work_limit=1)
    assert caught.value.status == tdag.Status.WORK_LIMIT

    bare = tdag.from_document(b"[1]", keep="structure")
    for needs_values in (lambda: bare.data, lambda: bare.get("$[0]")):
        assert pytest.raises(tdag.QueryError, needs_values).value.status == tdag.Status.NEEDS_VALUES


@pytest.mark.parametrize("keep", ["all", "values"])
def test_elements_are_what_element_tree_gives(keep):
    tree, plain = tdag.from_document(XML, keep=keep), ElementTree.fromstring(XML)
    for ours, theirs in zip(tree.root.iter(), plain.iter(), strict=True):
        assert (ours.tag, ours.text, ours.tail, len(ours)) == (theirs.tag, theirs.text, theirs.tail, len(theirs))
        assert [*ours.attrib.values()] == [*theirs.attrib.values()]
        assert "".join(ours.itertext()) == "".join(theirs.itertext())
        assert all(child.parent == ours for child in ours)
    root = tree.root
    assert root.findall("book") == list(root.iter("book")) == [root[0], root[-1]] == tree.get("//book")
    assert (root.parent, root.find("ink"), root.findtext("book/b"), root.get("open")) == (None, None, "two", "yes")
    assert root.find("book[@id = $id]", {"id": 2}).tostring() == '<book id="2"/>'
    assert (tree.get("//@id"), tree.get("count(//book)"), tree.evaluate("name(/*)")) == (["1", "2"], [2.0], "shop")
    assert tree.get("$books/@id", {"books": tree.evaluate("//book")}) == ["1", "2"]
    assert tree.get("b/text()", context=root[0].node) == ["two"]
    assert repr(root[1]) == f"<tdag.Element 'pen' at node {root[1].node}>"


def test_every_kind_of_input_and_output(tmp_path):
    text = '<?xml version="1.0" encoding="latin1"?><a>é</a>'
    stored, path, packed = text.encode("latin1"), tmp_path / "a.xml", tmp_path / "a.tdag"
    path.write_bytes(stored)
    summary = tdag.pack(path, packed)
    assert summary == tdag.Summary("xml", 1, len(stored), 3, packed.stat().st_size)
    with path.open("rb") as binary, path.open(encoding="latin1") as decoded:
        for source in (str(path), stored, bytearray(stored), gzip.compress(stored), binary, decoded, io.StringIO(text)):
            tdag.pack(source, output := io.BytesIO())
            assert output.getvalue() == packed.read_bytes()
    with packed.open("rb") as file:
        trees = [tdag.open(source) for source in (packed, file, packed.read_bytes())] + [tdag.open(packed, copy=True)]
    assert [(tree.root.text, tree.path) for tree in trees] == [("é", str(packed.resolve())), *[("é", None)] * 3]

    tree, string = trees[0], io.StringIO()
    tree.extract(1, string)
    with path.open("wb", buffering=0) as raw:
        tree.extract(1, raw)
    tree.extract(1, tmp_path / "copy.xml")
    assert tree.extract(1) == string.getvalue() == path.read_text() == (tmp_path / "copy.xml").read_text()
    assert tree.extract(1).endswith("<a>é</a>\n")
    assert tdag.from_document(b'["\xe9"]', encoding="latin1").data == ["é"]


def test_collections(tmp_path):
    (folder := tmp_path / "in" / "deep").mkdir(parents=True)
    (folder / "b.jsonl").write_text('{"n": 2}\n{"n": 3}\n')
    (folder.parent / "a.json").write_text('{"n": 1}')
    steps = []
    tree = tdag.from_document(folder.parent, progress=lambda *step: steps.append(step))
    assert steps[-1] == (26, 26)
    check_view(tree.data, {"a.json": {"n": 1}, "deep/b.jsonl": [{"n": 2}, {"n": 3}]})
    assert [tree.file(node) for node in tree.evaluate("$..n")] == ["a.json", "deep/b.jsonl", "deep/b.jsonl"]
    assert tree.extract(tree.files["a.json"]) == '{"n":1}\n'
    assert tree.extract_files(tmp_path / "out") == 2
    assert tdag.from_document(list((tmp_path / "out").iterdir())).to_bytes() == tree.to_bytes()


def test_failures_leave_the_output_as_it_was(tmp_path):
    bad, output = tmp_path / "bad.json", tmp_path / "out"
    bad.write_text("[1,\n }")
    output.write_text("old")
    error = pytest.raises(tdag.DocumentError, tdag.pack, bad, output).value
    assert (error.status, error.position, error.column, error.path) == (tdag.Status.SYNTAX, 2, 2, str(bad))
    missing = pytest.raises(FileNotFoundError, tdag.pack, tmp_path / "missing", output).value
    assert (missing.status, missing.filename) == (tdag.Status.IO, str(tmp_path / "missing"))
    pytest.raises(tdag.DocumentError, tdag.pack, b"[1,]", output, format="json")
    pytest.raises(TypeError, tdag.pack, 7, output)

    class Broken:
        def read(self, _):
            raise ZeroDivisionError

        write = read

    pytest.raises(ZeroDivisionError, tdag.pack, Broken(), output)
    pytest.raises(ZeroDivisionError, tdag.pack, b"[]", Broken())
    pytest.raises(ZeroDivisionError, tdag.from_document(b"[]").extract, 0, Broken())
    assert output.read_text() == "old" and len(list(tmp_path.iterdir())) == 2
    pytest.raises(tdag.DamagedError, tdag.open, bad)
    for copy in (False, True):
        assert pytest.raises(IsADirectoryError, tdag.open, tmp_path, copy=copy).value.status == tdag.Status.IO
