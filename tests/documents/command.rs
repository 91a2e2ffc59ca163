//! The `tdag` command, run as a user would.

use std::io::Read;
use std::process::Stdio;

use crate::folder::{Folder, LIBRARY};
use crate::*;

#[test]
fn build_says_what_it_kept_and_extract_gives_it_back() {
    let folder = Folder::new();
    let output = folder.run("build in.xml -o t");
    let report = String::from_utf8(output.stderr).unwrap();
    let size = format!("7 nodes, {} bytes", folder.read("t").len());
    for words in ["kept the elements", "left out attributes and text", &size, "bits per node"] {
        assert!(report.contains(words), "{report}");
    }
    assert!(output.stdout.is_empty() && !report.contains('\r'));
    assert_eq!(folder.succeed("extract t 4"), "<book><title/></book>\n");

    assert!(folder.run("build in.xml -o t --values --merge-order greedy --threads 2 -q").stderr.is_empty());
    assert_eq!(folder.succeed("extract t"), LIBRARY);
    assert!(folder.succeed("extract t --format json").starts_with("{\"label\":0,\"name\":\"lib\""));
}

#[test]
fn standard_streams_stand_in_for_files() {
    let folder = Folder::new();
    folder.write("packed", gzip(LIBRARY));
    assert_eq!(folder.command("build - -o -").stdin(folder.open("packed")).output().unwrap().stdout, folder.read("t"));
    assert_eq!(folder.command("query - size 0").stdin(folder.open("t")).output().unwrap().stdout, b"7\n");
}

#[test]
fn a_failed_build_writes_nothing() {
    let folder = Folder::new();
    let before = folder.read("t");
    folder.write("cut.xml", "<a>\n<b>");
    folder.fail("build cut.xml -o t", 1, "cut.xml: line 2, column 4: the document is cut off");
    folder.fail("build cut.xml -o new", 1, "line 2");
    folder.fail("build missing.xml -o new", 1, "missing.xml");
    folder.fail("build in.xml -o new --format json", 1, "line 1, column 1");
    folder.fail("build in.xml -o nowhere/new", 1, "folder does not exist");
    folder.fail("build in.xml -o .", 1, "is a folder");
    assert_eq!(folder.read("t"), before);
    assert_eq!(folder.list(""), "cut.xml in.xml t");
}

#[test]
#[cfg(unix)]
fn build_never_overwrites_its_input() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("in.xml", folder.path("link")).unwrap();
    for line in ["build in.xml -o ./in.xml", "build link -o in.xml", "build in.xml -o link"] {
        folder.fail(line, 1, "never overwritten");
    }
    assert!(!folder.command("build - -o in.xml").stdin(folder.open("in.xml")).output().unwrap().status.success());
    assert_eq!(folder.read("in.xml"), LIBRARY.as_bytes());
}

#[test]
fn info_and_verify_describe_a_file_or_its_damage() {
    let folder = Folder::new();
    assert!(folder.succeed("info t").starts_with("nodes           7\n"));
    let facts = shape(&with_values(folder.succeed("info t --json")));
    let mut bytes = folder.read("t");
    for fact in
        [".nodes(=7)", &format!(".bytes(={})", bytes.len()), ".height(=2)", ".document(\"xml)", ".values(=false)"]
    {
        assert!(facts.contains(fact), "{facts}");
    }
    assert!(folder.succeed("verify t").starts_with("ok"));

    folder.write("cut", &bytes[..bytes.len() - 1]);
    *bytes.last_mut().unwrap() ^= 1;
    folder.write("flipped", bytes);
    folder.fail("verify cut", 1, "cut off");
    folder.fail("verify in.xml", 1, "not a tdag file");
    for line in ["verify flipped", "info flipped", "extract flipped", "query flipped size 0", "draw flipped"] {
        folder.fail(line, 1, "checksum");
    }
}

#[test]
fn query_answers_to_every_name() {
    let folder = Folder::new();
    for (question, answer) in [
        ("access 2", "title"),
        ("access 2 --numeric", "2"),
        ("depth 5", "2"),
        ("height 1", "1"),
        ("size 1 --trusted", "3"),
        ("parent 5", "4"),
        ("parent 0", "none"),
        ("first_child 1", "2"),
        ("next_sibling 1", "4"),
        ("level_ancestor 5 2", "0"),
        ("nca 2 3", "1"),
        ("decompress 1", "none\tbook\n0\ttitle\n0\tyear"),
        ("node_count", "7"),
        ("name_by_label 1", "book"),
        ("label_by_name year", "3"),
        ("last_child 0", "6"),
        ("prev_sibling 6", "4"),
        ("distance 2 5", "4"),
        ("is_leaf 6", "true"),
        ("is_ancestor 1 5", "false"),
        ("child_count 0", "3"),
        ("child 0 1", "4"),
        ("child_rank 6", "2"),
        ("child_by_label 0 shelf", "6"),
        ("child_by_label 0 4 --numeric", "6"),
        ("child_by_label 0 unknown", "none"),
        ("postorder 1", "2"),
        ("node_at_postorder 0", "2"),
        ("label_histogram", "1\tlib\n2\tbook\n2\ttitle\n1\tyear\n1\tshelf"),
        ("selection_count", "4"),
        ("selection_count //book", "2"),
        ("selection_contains 4 //book", "true"),
        ("selection_count_in 1", "2"),
        ("selection_rank 5", "2"),
        ("selection_next 2 //title", "5"),
        ("selection_prev 2 //title", "none"),
        ("selection_nth 3", "6"),
    ] {
        assert_eq!(folder.succeed(&format!("query t {question}")), format!("{answer}\n"), "{question}");
    }
    folder.fail("query t depth 7", 1, "node 7 is outside the tree");
    folder.fail("query t nca 1", 2, "needs a second node");
    folder.fail("query t depth x", 2, "whole number");
    folder.fail("query t depth 1 2", 2, "no use for");
    folder.fail("query t dept 1", 2, "depth");
}

#[test]
fn find_lists_or_counts_matches() {
    let folder = Folder::new();
    assert_eq!(folder.succeed("find t /lib//title"), "2\n5\n");
    assert_eq!(folder.succeed("find t //book/* --count"), "3\n");
    assert_eq!(folder.succeed("find t //unknown"), "");
    folder.fail("find t //book/", 1, "bad pattern at byte");

    folder.write("long.json", format!("[{}0]", "0,".repeat(9999)));
    folder.succeed("build long.json -o t");
    assert!(folder.succeed("find t //number") == (1..=10_000).map(|x| format!("{x}\n")).collect::<String>());
}

#[test]
fn draw_escapes_labels_and_keeps_to_its_limit() {
    let folder = Folder::new();
    assert_eq!(
        folder.succeed("draw t 4"),
        "digraph tdag {\n  ordering=out;\n  node [shape=box];\n  n4 [label=\"book\\n4\"];\n  n4 -> n5;\n  n5 [label=\"title\\n5\"];\n}\n"
    );
    let cut = folder.succeed("draw t --limit 2");
    assert!(cut.contains("more0 [label=\"3 more\"") && cut.contains("more1 [label=\"2 more\"") && !cut.contains("n2"));

    folder.write("odd.json", r#""\"];\\N\n&lt;""#);
    folder.succeed("build odd.json -o t --values");
    assert!(folder.succeed("draw t").contains(r#"n0 [label="\"\"];\\\\N\\n&amp;lt;\n0"];"#));

    folder.write("repeats.xml", format!("<r>{}</r>", LIBRARY.repeat(1000)));
    folder.succeed("build repeats.xml -o t");
    let clusters = folder.succeed("draw t --clusters");
    assert!(["vertical", "horizontal", "\"title\""].iter().all(|word| clusters.contains(word)), "{clusters}");
    let few = folder.succeed("draw t --clusters --limit 3");
    assert_eq!(few.lines().filter(|line| line.contains("label=") && !line.contains("dashed")).count(), 3);

    let rng = &mut fastrand::Rng::with_seed(1);
    let records: String = (0..2000).map(|_| [LIBRARY, "<a><b/></a>", "<c><b/><a/></c>"][rng.usize(..3)]).collect();
    folder.write("records.xml", format!("<r>{records}</r>"));
    folder.succeed("build records.xml -o t");
    let runs = folder.succeed("draw t --clusters");
    assert!(runs.contains("\"run 1\"") && runs.contains("\"title\""), "{runs}");
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let folder = Folder::new();
    folder.write("big.xml", format!("<r>{}</r>", "<item/>".repeat(100_000)));
    folder.succeed("build big.xml -o t");
    for line in ["extract t", "query t decompress 0", "draw t --limit 100000", "find t //item"] {
        let mut child = folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}

#[test]
#[cfg(unix)]
fn an_output_that_names_a_descriptor_is_written_through() {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(1);
    folder.write("long.json", format!("{{\"{}\":0}}", (0..200_000).map(|_| rng.alphanumeric()).collect::<String>()));
    for verb in ["build", "pack"] {
        folder.write("log", "start");
        let log = || std::fs::File::options().append(true).open(folder.path("log")).unwrap();
        let line = format!("{verb} in.xml -o /dev/stdout");
        assert!(folder.command(&line).stdout(log()).output().unwrap().status.success());
        assert_eq!(folder.read("log"), [b"start".into(), folder.run(&format!("{verb} in.xml -o -")).stdout].concat());

        for output in ["-", "/dev/stdout", "/dev/fd/1"] {
            // The output is longer than a pipe holds, so a write is sure to find it closed.
            let mut command = folder.command(&format!("{verb} long.json -o {output}"));
            let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            drop(child.stdout.take());
            let outcome = child.wait_with_output().unwrap();
            assert!(outcome.status.success() && outcome.stderr.is_empty(), "{verb} to {output}: {outcome:?}");
        }
    }
}

#[test]
fn a_name_is_taken_back_as_it_was_shown() {
    let folder = Folder::new();
    folder.write("odd.json", r#"{"a\nb":0,"a\\nb":0,"\u001b\t\r":0,"\ud800":0,"c:\\d":0}"#);
    for verb in ["build", "pack --force"] {
        folder.succeed(&format!("{verb} odd.json -o t"));
        for key in [1, 3, 5, 7, 9] {
            let shown = folder.succeed(&format!("query t access {key}"));
            assert_eq!(folder.succeed(&format!("query t child_by_label 0 {}", shown.trim_end())), format!("{key}\n"));
            assert_eq!(folder.succeed(&format!("find t '{}'", shown.trim_end())), format!("{key}\n"));
        }
        assert_eq!(folder.succeed(r"query t child_by_label 0 .c:\d"), "9\n");
    }
    folder.succeed("build odd.json -o t");
    assert_eq!(folder.succeed(r"query t label_by_name .a\nb"), folder.succeed("query t access 1 --numeric"));
}

#[test]
fn every_help_has_an_example() {
    let folder = Folder::new();
    for name in ["pack", "build", "info", "verify", "query", "extract", "draw", "find"] {
        assert!(folder.succeed("--help").contains(&format!("\n  {name} ")));
        assert!(folder.succeed(&format!("{name} --help")).contains(&format!("\n  tdag {name} ")));
    }
}
