//! Packing, through the library and the command.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::process::Stdio;

use tdag::Kind;
use tdag::text::{Input, Progress, Reader};

use crate::compressed::{LINES, members, tar};
use crate::folder::{Folder, LIBRARY};
use crate::*;

#[test]
fn packed_xml_has_a_node_for_every_part() {
    let doctype = "<!DOCTYPE a [ <!ENTITY e '<!--in-->'> <!--kept--> ]>";
    let tree = packed(format!(
        "<?xml version='1.0' standalone='yes'?>\n{doctype}\n<?p  q ?><a k='v'> <![CDATA[<]]>&e;t<?r?></a>\n<!---->"
    ));
    let text = |bytes: Option<Vec<u8>>| bytes.map_or("-".into(), |bytes| String::from_utf8(bytes).unwrap());
    let part = |x| (tree.kind(x).unwrap(), text(tree.node_name(x).unwrap()) + "=" + &text(tree.value(x).unwrap()));
    let expected = [
        (Kind::Document, "-=-"),
        (Kind::Declaration, "-=version=\"1.0\" standalone=\"yes\""),
        (Kind::Doctype, &format!("-={doctype}")),
        (Kind::Instruction, "p=q "),
        (Kind::Element, "a=-"),
        (Kind::Attribute, "k=v"),
        (Kind::Text, "-=v"),
        (Kind::Text, "-= <"),
        (Kind::Comment, "-=in"),
        (Kind::Text, "-=t"),
        (Kind::Instruction, "r="),
        (Kind::Comment, "-="),
    ];
    assert_eq!((0..tree.node_count()).map(part).collect::<Vec<_>>(), expected.map(|(kind, text)| (kind, text.into())));
    assert_eq!(packed("<?xml version='1.0' encoding='utf-8'?>\n<a/>\n").node_count(), 2);
}

#[test]
fn a_watcher_sees_progress_and_can_stop_the_work() {
    let (folder, read_options, options) = (Folder::new(), packing(), Options::new());
    let document = LINES.repeat(20_000);
    folder.write("in.jsonl", &document);
    let (input, length) = (folder.path("in.jsonl"), document.len() as u64);

    let mut seen = Vec::new();
    let mut watcher = |progress: Progress| {
        seen.push((progress.done, progress.total));
        ControlFlow::Continue(())
    };
    let mut reader = Reader::new(&read_options, &options);
    let summary = reader.watch(&mut watcher).pack_to_file(&mut [Input::Path(&input)], folder.path("t")).unwrap();
    assert!(seen.len() > 5 && seen.is_sorted() && seen.last() == Some(&(length, Some(length))));
    let tree = packed(&document);
    assert_eq!(folder.read("t"), tree.as_bytes());
    assert_eq!((summary.nodes, summary.bytes), (tree.node_count(), tree.as_bytes().len() as u64));

    let mut stop =
        |progress: Progress| if progress.done > 200_000 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let mut endless = b"[".chain(io::repeat(b' '));
    let inputs = &mut [Input::Stream(&mut endless, "endless".as_ref())];
    let outcome = Reader::new(&read_options, &options).watch(&mut stop).pack_to_file(inputs, folder.path("new"));
    assert!(matches!(outcome, Err(Error::Interrupted)));
    let outcome = Reader::new(&read_options, &options).pack_to_file(&mut [Input::Path(&input)], &input);
    assert!(matches!(outcome, Err(Error::InvalidArgument { .. })));
    assert_eq!((folder.list("").as_str(), folder.read("in.jsonl")), ("in.jsonl in.xml t", document.into()));
}

#[test]
fn the_output_is_named_after_the_input_and_replaced_only_by_force() {
    let folder = Folder::new();
    folder.write("logs/v1.2.JSONL.gz", gzip(LINES));
    let report = folder.report("pack logs/v1.2.JSONL.gz");
    assert!(report.contains(&format!("logs/v1.2.tdag: 7 nodes, {} bytes", folder.read("logs/v1.2.tdag").len())));
    assert_eq!(folder.report("pack logs/ -q") + &folder.report("pack in.xml -q"), "");
    assert_eq!(folder.list(""), "in.tdag in.xml logs logs.tdag t");

    folder.fail("pack in.xml", 1, "in.tdag: the file exists; --force");
    folder.fail("pack in.xml -o t", 1, "--force");
    folder.fail("pack in.xml -o in.xml --force", 1, "never overwritten");
    folder.fail("pack logs -o logs/v1.2.JSONL.gz --force", 1, "never overwritten");
    folder.fail("pack in.xml in.xml", 2, "-o");
    folder.succeed("pack in.xml -o t --force --threads 2");
    assert_eq!(folder.read("t"), folder.read("in.tdag"));
    assert_eq!(folder.command("pack -").stdin(folder.open("in.xml")).output().unwrap().stdout, folder.read("t"));
    assert_eq!(folder.succeed("extract t"), LIBRARY);
    folder.succeed("pack in.xml -o t --force --tune fast");
    let tuned = text::read(LIBRARY.as_bytes(), &packing(), Options::new().set_tuning(tdag::Tuning::Fast)).unwrap();
    assert_eq!(folder.read("t"), tuned.as_bytes());
    folder.succeed("pack in.xml -o t --force");

    folder.write("cut.xml", "<a>");
    folder.fail("pack cut.xml -o t --force", 1, "cut.xml: line 1");
    folder.fail("pack missing.xml", 1, "missing.xml: No such file");
    assert_eq!(folder.read("t"), folder.read("in.tdag"));
    assert_eq!(folder.list(""), "cut.xml in.tdag in.xml logs logs.tdag t");
}

#[test]
#[cfg(unix)]
fn a_signal_leaves_no_unfinished_output() {
    use std::os::unix::process::ExitStatusExt;

    let folder = Folder::new();
    let mut child = folder.command("pack - -o new").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is at work by the end.
    input.write_all(LINES.repeat(20_000).as_bytes()).unwrap();
    // SAFETY: the child has not been waited for, so the id is still its own.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    drop(input);
    assert_eq!((child.wait().unwrap().signal(), folder.list("").as_str()), (Some(libc::SIGTERM), "in.xml t"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_or_a_full_disk_leaves_the_old_file_alone() {
    let folder = Folder::new();
    let old = folder.read("t");
    let mut child = folder.command("pack - -o t --force").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(LINES.repeat(20_000).as_bytes()).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((folder.list("").as_str(), &folder.read("t")), ("in.xml t", &old));

    folder.write("in.xml", format!("<a>{}</a>", String::from_iter((0..4000).map(|_| fastrand::alphanumeric()))));
    for output in ["t", "new"] {
        let failed = folder.under("-f 1", &format!("pack in.xml -o {output} --force")).output().unwrap();
        assert!(failed.status.code() == Some(1) && failed.stderr.starts_with(format!("tdag: {output}: ").as_bytes()));
        assert_eq!((folder.list("").as_str(), &folder.read("t")), ("in.xml t", &old));
    }
    folder.fail("pack in.xml -o /dev/full", 1, "No space left");
}

#[test]
fn the_command_shows_what_is_in_the_store() {
    let folder = Folder::new();
    let entries: Vec<_> = (0..30_000).map(|number| format!("\"k{number}\":\"v\\n{number}\"")).collect();
    folder.write("map.json", format!("{{{}}}", entries.join(",")));
    folder.write("note.xml", "<!--why--><a k='v'/>");
    folder.succeed("pack map.json");
    folder.succeed("pack note.xml");
    for (question, answer) in [
        ("map.tdag access 59999", ".k29999"),
        ("map.tdag access 60000", r#""v\n29999"#),
        ("map.tdag name 59999", "k29999"),
        ("map.tdag value 60000", r"v\n29999"),
        ("map.tdag value 0", "none"),
        ("map.tdag kind 59999", "key"),
        ("map.tdag file 1", "none"),
        ("map.tdag child_by_label 0 .k29999", "59999"),
        ("map.tdag child_by_label 0 .k", "none"),
        ("note.tdag decompress 2", "none\ta\n0\t@k\n1\t\"v"),
    ] {
        assert_eq!(folder.succeed(&format!("query {question}")), format!("{answer}\n"), "{question}");
    }
    assert!(folder.succeed("draw map.tdag 59999").contains(r#"[label=".k29999\n59999"]"#));
    assert!(folder.succeed("draw note.tdag").contains(r##"[label="#comment\nwhy\n1"]"##));
    assert!(folder.succeed("draw map.tdag --clusters").ends_with("}\n"));
    assert!(folder.succeed("verify map.tdag").starts_with("ok: 60001 nodes"));
}

const SETTINGS: &str = "{\n  // checks\n  \"strict\": true,\n  \"paths\": [\"a\", \"b\",], /* done */\n}\n";
const METRICS: &str = r#"{"loss":NaN,"best":-Infinity,"step":3}"#;
const TOWN: &[u8] = b"{\"town\":\"Besan\xe7on\"}";
const OUTSIDE: &str = r#"<!DOCTYPE note SYSTEM "note.dtd"><note>from &firm;<to/></note>"#;

#[test]
fn files_as_people_have_them_give_the_right_answers() {
    let folder = Folder::new();
    // Without a query, the answer is that of `extract`.
    let check = |how: &str, content: &[u8], query: &str, answer: &str| {
        folder.write("in", content);
        let report = folder.report(&format!("{how} in -o t"));
        let line = if query.is_empty() { "extract t".into() } else { format!("get t {query}") };
        assert_eq!(folder.succeed(&line), format!("{answer}\n"), "{}", content.escape_ascii());
        report.matches("tdag: warning: in: line").count()
    };
    for (_, member) in members() {
        check("pack -f", &[member, vec![0; 512]].concat(), "$[*].id", "1\n2");
    }
    check("pack -f --encoding windows-1252", TOWN, "$.town", "\"Besançon\"");
    check("pack -f", b"<?xml version='1.0' encoding='cp932'?><a>\x93\x8c\x8b\x9e</a>", "string(/a)", "東京");
    check("pack -f", b"<?xml version='1.0' encoding='ISO8859_1'?><a>\xe9</a>", "string(/a)", "é");
    let replies = "<?xml version='1.0'?>\n<hit n='1'/>\n<?xml version='1.0'?>\n<hit n='2'/>\n";
    let late = "<!DOCTYPE a [<!ENTITY % p SYSTEM 'p.ent'>%p;<!ATTLIST a x CDATA 'late'>]><a/>";
    for (how, content, query, answer, warnings) in [
        ("pack -f", LINES, "$[*].id", "1\n2", 0),
        ("pack -f", r#"{"id":1}{"id":2}"#, "$[*].id", "1\n2", 0),
        ("pack -f", "{\n  \"id\": 1\n}{\n  \"id\": 2\n}", "$[*].id", "1\n2", 0),
        ("pack -f", r#"{"id":1} {"id":2}"#, "$[*].id", "1\n2", 0),
        ("pack -f", "\u{1e}{\"id\":1}\n\u{1e}{\"id\":2}\n", "$[*].id", "1\n2", 0),
        ("pack -f", METRICS, "", METRICS, 1),
        ("pack -f -q", METRICS, "$.step", "3", 0),
        ("pack -f", SETTINGS, "", r#"{"strict":true,"paths":["a","b"]}"#, 1),
        ("pack -f", replies, "sum(//hit/@n)", "3", 0),
        ("pack -f", "<event><id>4</id></event>\n<event><id>5</id></event>\n", "sum(//event/id)", "9", 0),
        ("pack -f", "<?xml version='1.1'?><out>&#x1b;[31m</out>", "string(/out)", "\u{1b}[31m", 0),
        ("build", OUTSIDE, "", "<note><to/></note>", 1),
        ("pack -f", OUTSIDE, "", OUTSIDE, 1),
        ("build", "<!DOCTYPE a SYSTEM 'a.dtd' [<!ATTLIST a x CDATA '&far;'>]><a/>", "", "<a/>", 1),
        ("pack -f", late, "count(/a/@x)", "0", 0),
    ] {
        assert_eq!(check(how, content.as_bytes(), query, answer), warnings, "{content}");
    }
}

#[test]
fn a_refusal_names_its_cause_and_leaves_no_output() {
    let folder = Folder::new();
    for (options, content, words) in [
        (" --format json", METRICS.as_bytes(), "line 1"),
        (" --format json", SETTINGS.as_bytes(), "line 2"),
        (" --format xml", b"<event/>\n<event/>\n", "line 2"),
        ("", TOWN, "--encoding"),
        (" --encoding klingon", TOWN, "encoding is unknown"),
        ("", "<?xml version='1.0' encoding='US-ASCII'?><a>é</a>".as_bytes(), "ASCII"),
        ("", &gzip(tar("lines.jsonl", "ustar")), "tar archive"),
    ] {
        folder.write("in", content);
        folder.fail(&format!("pack in -o new{options}"), 1, words);
        assert_eq!(folder.list(""), "in in.xml t");
    }
}

#[test]
fn an_empty_file_of_records_is_the_same_by_every_way_in() {
    let folder = Folder::new();
    folder.write("empty.jsonl", "");
    for verb in ["build", "pack -f"] {
        let stated = folder.run(&format!("{verb} - -o - --format jsonl")).stdout;
        folder.succeed(&format!("{verb} empty.jsonl -o t"));
        assert_eq!((folder.read("t"), folder.succeed("extract t").as_str()), (stated, ""));
    }
}
