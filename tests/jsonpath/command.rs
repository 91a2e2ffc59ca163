//! `tdag get`, run as a user would.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const XML: &str = "<lib><book id=\"1\"><title>A &amp; B</title></book><book id=\"it's\"><title>C</title></book></lib>";
const LINES: &str = "{\"id\": 1, \"name\": \"é\\n\"}\n{\"id\": 2.50, \"name\": \"b\"}\n";

/// A folder with two documents, and the files `xml` and `json` packed from them.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (input, text, output) in [("in.xml", XML, "xml"), ("in.jsonl", LINES, "json")] {
            fs::write(folder.0.path().join(input), text).unwrap();
            folder.prints(&["pack", "-q", input, "-o", output], "");
        }
        folder
    }

    /// Gives the status, standard output and standard error.
    fn run(&self, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdag"));
        command.current_dir(self.0.path()).args(arguments);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, errors)
    }

    #[track_caller]
    fn prints(&self, arguments: &[&str], right: &str) {
        assert_eq!(self.run(arguments, b""), (0, right.to_owned(), String::new()), "{arguments:?}");
    }

    #[track_caller]
    fn says(&self, arguments: &[&str], status: i32, words: &str) {
        let (own, out, errors) = self.run(arguments, b"");
        assert!(own == status && out.is_empty() && errors.contains(words), "{arguments:?}: {own}, {out}, {errors}");
    }
}

#[test]
fn json_results() {
    let folder = Folder::new();
    folder.prints(&["get", "json", "$[*].*"], "1\n\"é\\n\"\n2.50\n\"b\"\n");
    folder.prints(
        &["get", "json", "--trusted", "--", "$"],
        "[{\"id\":1,\"name\":\"é\\n\"},{\"id\":2.50,\"name\":\"b\"}]\n",
    );
    folder.prints(&["get", "json", "$[*].*", "--raw", "--first", "3"], "1\né\n\n2.50\n");
    folder.prints(&["get", "json", "$[*]", "--nodes"], "1\n6\n");
    folder.prints(&["get", "json", "$..*", "--count"], "6\n");
    folder.prints(&["get", "json", "$..*", "--count", "--first", "4"], "4\n");
    folder.prints(&["get", "json", "$..*", "--first", "0"], "");
    folder.prints(&["get", "json", "@.id", "--context", "6"], "2.50\n");
    folder.prints(&["get", "json", "$[?@.id == $n][$k]", "--literal", "n=2.5", "--var", "k=name"], "\"b\"\n");
}

#[test]
fn xml_results() {
    let folder = Folder::new();
    folder.prints(&["get", "xml", "//title"], "<title>A &amp; B</title>\n<title>C</title>\n");
    folder.prints(&["get", "xml", "//book | //@id", "--raw"], "A & B\n1\nC\nit's\n");
    folder.prints(&["get", "xml", "//book[@id = $id]/title", "--var", "id=it's", "-r"], "C\n");
    folder.prints(&["get", "xml", "//book", "-c"], "2\n");
    for (query, right) in
        [("count(//book) div 4", "0.5"), ("-1 div 0", "-Infinity"), ("-0", "0"), ("1 = 1", "true"), ("''", "")]
    {
        folder.prints(&["get", "xml", "--", query], &format!("{right}\n"));
    }
    folder.says(&["get", "xml", "1", "--count"], 1, "no nodes to count");
}

#[test]
fn documents_and_streams_need_no_packing() {
    let folder = Folder::new();
    folder.prints(&["get", "in.jsonl", "$[1].id"], "2.50\n");
    let packed = fs::read(folder.0.path().join("json")).unwrap();
    for path in if cfg!(unix) { &["-", "/dev/stdin"][..] } else { &["-"] } {
        for input in [LINES.as_bytes(), &packed] {
            assert_eq!(folder.run(&["get", path, "$[1].id"], input).1, "2.50\n");
        }
    }
    assert_eq!(folder.run(&["get", "-", "$", "--format", "jsonl"], b"7").1, "[7]\n");
    fs::create_dir(folder.0.path().join("many")).unwrap();
    for (name, text) in [("many/a\t.json", "{\"id\": 1}"), ("many/b.json", "[{\"id\": 2}]")] {
        fs::write(folder.0.path().join(name), text).unwrap();
    }
    folder.prints(&["get", "many", "$..id", "--with-file"], "a\\t.json\t1\nb.json\t2\n");
    folder.says(&["get", "many", "$.id"], 0, "try `$[*].id`");
}

#[test]
fn hints_and_failures_go_to_standard_error() {
    let folder = Folder::new();
    folder.says(&["get", "xml", "//Book"], 0, "the nearest is `book`");
    folder.says(&["find", "xml", "//Book"], 0, "the nearest is `book`");
    folder.prints(&["get", "xml", "//Book", "-q"], "");
    folder.says(
        &["get", "json", "$.é[?@ = 1]"],
        1,
        "bad query at byte 8: equality is written `==`\n  $.é[?@ = 1]\n         ^\n",
    );
    folder.says(&["get", "xml", "$.lib"], 1, "it takes XPath");
    folder.says(&["get", "json", "//id"], 1, "not XPath");
    folder.says(&["get", "in.xml", "lib/book["], 1, "at byte 9");
    folder.says(&["get", "json", "$[?@.id == $n]"], 1, "$n has no value");
    folder.says(&["get", "json", "$", "--literal", "n=x"], 2, "--var takes a string");
    folder.says(&["get", "json", "$..none", "--work-limit", "2"], 1, "2 steps");
    folder.says(&["get", "json", "$", "--context", "99"], 1, "outside the tree");
    folder.says(&["get", "absent", "$"], 1, "absent: ");
    folder.prints(&["build", "-q", "in.jsonl", "-o", "shape"], "");
    folder.says(&["get", "shape", "$[0].id"], 1, "without values");
    folder.prints(&["get", "shape", "$[*].id", "-c"], "2\n");
}
