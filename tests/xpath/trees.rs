//! Trees other than one XML document with its values.

use tdag::path::{Query, Scope};
use tdag::text::{Input, ReadOptions, Reader};
use tdag::{Error, Options, Tree};

use crate::{named, names, nodes, packed, string, structure};

#[test]
fn a_tree_without_values_says_what_it_lacks() {
    let tree = structure("<r x='1'><a>t</a><a><b/></a></r>");
    assert_eq!(names(&tree, "//a[b]/preceding-sibling::*/.. | //*[name() = 'b']"), "r b");
    for (query, lacking) in [
        ("//a/@x", "attributes"),
        ("//text()", "text"),
        ("//a[. = 't']", "the text of a node"),
        ("//r[a = 't']", "the text of a node"),
        ("sum(//a)", "the text of a node"),
        ("//a[lang('en')]", "attributes"),
        ("id('x')", "attributes"),
        ("namespace-uri(/r)", "namespaces"),
    ] {
        let answer = tree.evaluate(0, query);
        assert!(matches!(answer, Err(Error::NeedsValues { what }) if what == lacking), "{query}: {answer:?}");
    }
}

#[test]
fn a_built_tree_has_elements_whose_values_are_their_text() {
    let tree = named("<Module><Call><Name>print</Name><Num>4</Num></Call><Call>!<Name>len</Name></Call></Module>");
    assert_eq!(nodes(&tree, "//Call[Name = 'len']", &Scope::new()), [4]);
    assert_eq!(string(&tree, "/"), "print4!len");
    assert_eq!(string(&tree, "sum(//Num) + count(//text() | //@*)"), "4");
}

#[test]
fn a_tree_without_names_has_elements_without_names() {
    let tree = Tree::from_parents(&[tdag::NO_NODE, 0, 1, 0], None, &Options::new()).unwrap();
    assert_eq!(nodes(&tree, "//*[not(*)][name() = '']", &Scope::new()), [2, 3]);
    assert_eq!(nodes(&tree, "//a", &Scope::new()), []);
}

#[test]
fn each_file_of_a_collection_is_a_document() {
    let files = [("one.xml", "<r k='1'><a>1</a><a>2</a></r>"), ("two.xml", "<r k='2'><a>1</a><a>2</a><b/></r>")];
    let mut contents = files.map(|(_, content)| content.as_bytes());
    let inputs = contents.iter_mut().zip(files).map(|(content, (name, _))| Input::Stream(content, name.as_ref()));
    let mut options = ReadOptions::default();
    options.packed = true;
    let tree = Reader::new(&options, &Options::new()).read(&mut inputs.collect::<Vec<_>>()).unwrap();
    for (query, answer) in [
        ("count(/r)", "2"),
        ("count(//a[1])", "2"),
        ("count(//a[. = /r/@k])", "2"),
        ("count(//a[//b])", "2"),
        ("count(//a/following::*)", "3"),
        ("count(//b/preceding::*)", "2"),
        ("count(//b/ancestor::node())", "2"),
        ("(//a)[3]/../@k", "2"),
        ("file(//b)", "two.xml"),
        ("sum(/r[file() = 'one.xml']/a)", "3"),
    ] {
        assert_eq!(string(&tree, query), answer, "{query}");
    }
}

#[test]
fn json_takes_no_xpath() {
    let answer = Query::xpath("//a").unwrap().run(&packed(r#"{"a": 1}"#), 0, &Scope::new());
    assert!(answer.is_err_and(|error| error.to_string().contains("use JSONPath")));
}
