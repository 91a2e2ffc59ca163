use tdag::{Kind, Options, Tuning};

use crate::generate::Sample;
use crate::{TUNINGS, assert_nodes, assert_specified, extract, options, pack};

fn check(make: fn(u64, usize) -> Sample) {
    for seed in 0..60 {
        println!("seed {seed}");
        let sample = make(seed, [2, 9, 70, 300, 700][seed as usize % 5]);
        let tree = pack(&sample.text, &options(TUNINGS[seed as usize % 3], 1));
        assert_nodes(&tree, &sample.nodes);
        assert_specified(&tree);
        assert_eq!(extract(&tree, 0), sample.text);
        for (x, range) in sample.subtrees.iter().step_by(23) {
            assert_eq!(extract(&tree, *x), format!("{}\n", &sample.text[range.clone()]));
        }
    }
}

#[test]
fn json_keeps_every_node_and_comes_back_as_written() {
    check(Sample::json);
}

#[test]
fn xml_keeps_every_node_and_comes_back_as_written() {
    check(Sample::xml);
}

#[test]
fn a_document_without_values_packs() {
    for document in ["<a/>\n", "{}\n", "[[],{}]\n", "null\n", "\"\"\n"] {
        assert_eq!(extract(&pack(document, &Options::new()), 0), document);
    }
}

#[test]
fn keys_that_are_data_are_stored_like_values() {
    let members: Vec<_> = (0..20_000).map(|id| format!("\"user-{}\":true", 1_000_000 + 3 * id)).collect();
    let document = format!("{{{}}}\n", members.join(","));
    let tree = pack(&document, &Options::new());
    assert!(tree.stats().names < 10 && tree.as_bytes().len() < 20_000, "{tree:?}");
    assert_eq!((tree.kind(3).unwrap(), tree.node_name(3).unwrap()), (Kind::Key, Some(b"user-1000003".into())));
    assert_eq!(extract(&tree, 0), document);
}

#[test]
fn a_text_that_only_repeats_itself_shrinks() {
    for unit in ["x", "tick tock ", "0123456789abcdefghijklmnopqrstuvwxyz"] {
        let document = format!("[\"{}\"]\n", unit.repeat(200_000 / unit.len()));
        let tree = pack(&document, &Options::new());
        assert!(tree.as_bytes().len() < 2000 && extract(&tree, 0) == document, "{tree:?}");
    }
}

#[test]
fn the_tunings_are_in_order_of_size() {
    let document = Sample::json(3, 3000).text;
    let sizes = [Tuning::Small, Tuning::Balanced, Tuning::Fast]
        .map(|tuning| pack(&document, &options(tuning, 1)).as_bytes().len());
    assert!(sizes[0] < sizes[1] && sizes[1] < sizes[2], "{sizes:?}");
}

#[test]
fn usage_accounts_for_all_but_the_directories() {
    let tree = pack(&Sample::xml(1, 500).text, &Options::new());
    let (usage, stored) = (tree.usage().unwrap(), assert_specified(&tree).values.len() as u64);
    let columns: u64 = usage.columns.iter().map(|column| column.bytes).sum();
    // The header, one segment's record, four sections' entries and the trailer.
    assert_eq!(usage.shape + usage.grammar + usage.child_samples + columns + 8 + 24 + 4 * 24 + 20, tree.stats().bytes);
    assert_eq!(usage.columns.iter().map(|column| column.values).sum::<u64>(), stored);
    assert!(usage.columns.is_sorted_by(|one, next| one.bytes >= next.bytes));
}
