//! Several files in one tree, and back out.

use std::path::Path;

use tdag::text::{Input, Reader};

use crate::folder::Folder;
use crate::*;

fn shelf() -> Folder {
    let folder = Folder::new();
    folder.write("shelf/b.xml", "<!--b--><book>2</book>");
    folder.write("shelf/old/a.xml.gz", gzip("<book>5</book>"));
    folder.write("shelf/cover.svg", "<svg/>");
    folder
}

#[test]
fn files_are_sorted_and_named_from_the_folder_that_holds_them_all() {
    let folder = shelf();
    folder.succeed("pack shelf");
    assert_eq!(folder.succeed("extract shelf.tdag --list"), "b.xml\ncover.svg\nold/a.xml.gz\n");
    assert_eq!(folder.succeed("get shelf.tdag sum(//book)"), "7\n");
    assert_eq!(folder.succeed("extract shelf.tdag --file old/a.xml.gz"), "<book>5</book>\n");
    let last = folder.succeed("find shelf.tdag //book").lines().last().unwrap().to_owned();
    assert_eq!(folder.succeed(&format!("query shelf.tdag file {last}")), "old/a.xml.gz\n");
    folder.fail("extract shelf.tdag --file a.xml", 1, "no file a.xml");
    folder.fail("extract t --list", 1, "not a collection");

    let line = "pack shelf/old ./shelf/cover.svg shelf/old/../b.xml shelf/b.xml -o -";
    assert_eq!(folder.run(line).stdout, folder.read("shelf.tdag"));
    let output = folder.command("pack shelf/old in.xml - -o t -f").stdin(folder.open("in.xml")).output().unwrap();
    assert!(output.status.success());
    assert_eq!(folder.succeed("extract t --list"), "-\nin.xml\nshelf/old/a.xml.gz\n");
}

#[test]
fn what_is_no_document_is_left_out_of_a_folder_with_a_warning() {
    let folder = shelf();
    let clean = folder.run("pack shelf -o -").stdout;
    for (name, content) in [
        (".git/config.xml", &b"<"[..]),
        ("._b.xml", b"\0\x05"),
        ("README.md", b"<p>"),
        ("cover.png", b"\x89PNG"),
        ("run.log", b"[2025-01-01] up"),
        ("empty", b""),
    ] {
        folder.write(&format!("shelf/{name}"), content);
    }
    let report = folder.report("pack shelf -o shelf/all.tdag");
    assert!(report.contains("warning: left out shelf/._b.xml and 5 more") && report.contains("3 files"), "{report}");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path("shelf/old/loop")).unwrap();
    folder.succeed("pack shelf -o shelf/all.tdag --force");
    assert_eq!(folder.read("shelf/all.tdag"), clean);
    folder.fail("pack shelf shelf/run.log -o new", 1, "shelf/run.log: line 1");
}

#[test]
fn a_bad_file_is_named_and_leaves_no_output() {
    let folder = shelf();
    folder.write("shelf/old/c.json", "{}");
    folder.fail("pack shelf", 1, "shelf/old/c.json: line 1, column 1: this is JSON and shelf/b.xml is XML");
    folder.write("shelf/c.xml", "<a>\n</b>");
    folder.fail("pack shelf", 1, "shelf/c.xml: line 2, column 1: expected </a>");
    folder.fail("pack in.xml gone.xml -o new", 1, "gone.xml: No such file");
    folder.write("bare/notes.txt", "notes");
    folder.fail("pack bare", 1, "bare: invalid argument: the folder holds no XML or JSON");
    folder.fail("build shelf -o new", 1, "tdag pack");
    assert_eq!(folder.list(""), "bare in.xml shelf t");
    match text::read_file(folder.path("shelf"), &packing(), &Options::new()) {
        Err(Error::InFile { path, error }) => assert!(path.ends_with("c.xml") && error.position() == Some(2)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn json_files_come_back_each_in_its_own_form() {
    let folder = Folder::new();
    let files =
        [("a.json", "[1]\n"), ("b.json", "[2]\n[3]\n"), ("c.jsonl", "[4]\n"), ("d.jsonl", ""), ("e", "[[NaN]]\n")];
    files.iter().for_each(|(name, content)| folder.write(&format!("all/{name}"), content));
    assert!(folder.report("pack all").contains("warning: all/e: line 1, column 3"));
    assert_eq!(folder.succeed("get all.tdag $[*][0]"), "1\n[2]\n[4]\n[NaN]\n");
    folder.succeed("extract all.tdag --into out");
    for (name, content) in files {
        assert_eq!(folder.read(&format!("out/{name}")), content.as_bytes(), "{name}");
    }
}

#[test]
fn extraction_replaces_files_only_by_force() {
    let folder = shelf();
    folder.write("shelf/b.xml.gz", gzip("<twin/>"));
    folder.succeed("pack shelf");
    folder.succeed("extract shelf.tdag --into out/deep --file old/a.xml.gz");
    assert_eq!(folder.read("out/deep/old/a.xml"), b"<book>5</book>\n");
    folder.fail("extract shelf.tdag --into out/deep", 1, "a.xml: the file exists; --force");
    assert_eq!(folder.list("out/deep"), "old");
    folder.succeed("extract shelf.tdag --into out/deep --force");
    assert_eq!(folder.list("out/deep"), "b.xml b.xml.gz cover.svg old");
    assert_eq!(packed(folder.read("out/deep/b.xml")).as_bytes(), packed(folder.read("shelf/b.xml")).as_bytes());
}

#[test]
#[cfg(unix)]
fn extraction_follows_no_link_out_of_its_folder() {
    let folder = shelf();
    folder.succeed("pack shelf");
    folder.write("outside/b.xml", "untouched");
    for (number, (name, target)) in
        [("old", "../outside"), ("b.xml", "../outside/b.xml"), ("b.xml", "../outside/new")].into_iter().enumerate()
    {
        std::fs::create_dir(folder.path(&number.to_string())).unwrap();
        std::os::unix::fs::symlink(target, folder.path(&format!("{number}/{name}"))).unwrap();
        folder.fail(&format!("extract shelf.tdag --into {number} --force"), 1, "symbolic link");
        assert_eq!(folder.list(&number.to_string()), name);
    }
    folder.write("hard/other", "");
    std::fs::hard_link(folder.path("outside/b.xml"), folder.path("hard/b.xml")).unwrap();
    folder.succeed("extract shelf.tdag --into hard --force");
    assert_eq!((folder.list("outside").as_str(), folder.read("outside/b.xml")), ("b.xml", b"untouched".into()));
}

#[test]
fn warnings_of_many_files_are_summed_up() {
    let (read_options, options) = (packing(), Options::new());
    let mut files: Vec<_> = (10..40).map(|number| (&b"[1,]"[..], number.to_string())).collect();
    let mut inputs: Vec<_> = files.iter_mut().map(|(content, name)| Input::Stream(content, Path::new(name))).collect();
    let mut reader = Reader::new(&read_options, &options);
    let tree = reader.read(&mut inputs).unwrap();
    assert_eq!((text::files(&tree).count(), text::find_file(&tree, "11").unwrap()), (30, Some(4)));
    assert_eq!([0, 4, 6].map(|x| text::file_of(&tree, x).unwrap()), [None, Some(4), Some(4)]);
    assert_eq!(reader.warnings()[1].path.as_deref(), Some(Path::new("11")));
    assert_eq!((reader.warnings().len(), &*reader.warnings()[20].message), (21, "10 more files have warnings"));
}
