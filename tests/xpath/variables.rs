//! One compiled query, run with many values and from many threads.

use tdag::Error;
use tdag::path::{Answer, Query, Scope, Variable};

use crate::{nodes, packed};

const DOCUMENT: &str = r#"<r><a k="it's &quot;x&quot;">1</a><a k="2">2</a><a k="2.0">3</a></r>"#;

#[test]
fn a_variable_is_a_value_of_its_own_type() {
    let tree = packed(DOCUMENT);
    let all = nodes(&tree, "//a", &Scope::new());
    let text = |text: &str| Variable::String(text.to_owned());
    for (query, value, places) in [
        ("//a[@k = $v]", text(r#"it's "x""#), &[0][..]),
        ("//a[@k = $v]", text("' or '1' = '1"), &[]),
        ("//a[@k = $v]", text("2"), &[1]),
        ("//a[@k = $v]", Variable::Integer(2), &[1, 2]),
        ("//a[@k = $v]", Variable::Boolean(true), &[0, 1, 2]),
        ("//a[@k = $v]", Variable::Null, &[]),
        ("//a[@k = $v]", Variable::Nodes(all.clone()), &[1]),
        ("//a[contains(@k, $v)]", text("."), &[2]),
        ("//a[$v]", Variable::Number(3.0), &[2]),
        ("//a[$v]", text("3"), &[0, 1, 2]),
        ("//a[position() < $v]", Variable::Integer(3), &[0, 1]),
        ("$v[2]/following-sibling::a | $v[1]", Variable::Nodes(vec![all[1], all[0], all[1]]), &[0, 2]),
    ] {
        let right: Vec<_> = places.iter().map(|&place| all[place]).collect();
        assert_eq!(nodes(&tree, query, Scope::new().bind("v", value.clone()).unwrap()), right, "{query}, {value:?}");
    }
}

#[test]
fn a_missing_or_unfit_variable_is_an_error() {
    let tree = packed(DOCUMENT);
    let run = |query, value| Query::xpath(query)?.run(&tree, 0, Scope::new().bind("v", value)?);
    assert!(matches!(run("//none[$w]", Variable::Null), Err(Error::QuerySyntax { position: 7, .. })));
    assert!(matches!(run("count($v)", Variable::Integer(1)), Err(Error::QuerySyntax { position: 6, .. })));
    assert!(matches!(run("$v", Variable::Nodes(vec![99])), Err(Error::NodeOutOfRange { node: 99, .. })));
}

#[test]
fn threads_share_a_query_and_a_tree() {
    let records: String = (0..2000).map(|id| format!("<a id='{id}'><b>{}</b></a>", id * id)).collect();
    let (tree, query) = (packed(&format!("<r>{records}</r>")), Query::xpath("number(//a[@id = $id]/b)").unwrap());
    std::thread::scope(|threads| {
        for first in 0..4 {
            let (tree, query) = (&tree, &query);
            threads.spawn(move || {
                for id in (first..2000).step_by(101) {
                    let answer = query.run(tree, 0, Scope::new().bind("id", Variable::Integer(id)).unwrap());
                    assert_eq!(answer.unwrap(), Answer::Number((id * id) as f64));
                }
            });
        }
    });
}
