//! What the library allocates, and what it does when it cannot.

use std::hint::black_box;

use crc32fast::hash;
use fastrand::Rng;
use tdag::{Builder, Document, Error, Event, NO_NODE, Options, Result, Tree, text};

use crate::allocator::{Usage, refusing, usage_of};
use crate::build;
use crate::checks::buffer::repair;
use crate::checks::{ORDERS, options, seeds, verified};
use crate::common::{self, Plain};
use crate::mutation::mutate_header;
use crate::spec::drafts::Draft;
use crate::spec::writer::write;

/// Refuses each allocation of `work` in turn, alone and with all later ones. It must then be out of
/// memory or give its usual result, and hold nothing. Gives how many runs were out of memory.
pub fn starve<T: PartialEq + std::fmt::Debug>(work: impl Fn() -> Result<T>) -> usize {
    let (usual, usage) = refusing(0..0, &work);
    let (usual, mut failures) = (usual.unwrap(), 0);
    assert!(usage.allocations > 0);
    for refused in (0..usage.allocations).flat_map(|number| [number..number + 1, number..usize::MAX]) {
        let (result, usage) = refusing(refused.clone(), &work);
        assert_eq!(usage.held, 0, "a leak without allocations {refused:?}");
        match result {
            Err(Error::OutOfMemory) => failures += 1,
            other => assert_eq!(other.unwrap(), usual, "without allocations {refused:?}"),
        }
    }
    failures
}

/// Trees with sparse and dense labels, literals, tails and deep levels.
fn trees() -> [Plain; 4] {
    let mut rng = Rng::with_seed(1);
    let record: Vec<_> = (0..30).map(|_| (rng.u64(1..5), rng.u32(..3) << 20)).collect();
    let records = Plain::from_depths((0..60).flat_map(|_| record[rng.usize(..9)..].to_vec()));
    let deep = Plain { labels: (0..1200).map(|_| rng.u32(..40)).collect(), ..common::comb(1200) };
    [records, deep, common::comb(900), common::path(1)]
}

fn name_some(options: &mut Options) -> Result<()> {
    (0..20u32).try_for_each(|number| options.set_name(3 * number, number.to_be_bytes()))
}

#[test]
fn an_array_build_survives_every_failed_allocation() {
    for (plain, order) in trees().iter().flat_map(|plain| ORDERS.map(|order| (plain, order))) {
        let flip = |x: &u64| if *x == NO_NODE { NO_NODE } else { plain.count() - 1 - x };
        let backwards = plain.parents.iter().rev().map(flip).collect();
        for parents in [&plain.parents, &backwards] {
            let failures = starve(|| {
                let (mut options, mut nodes) = (options(order), [0; 2000]);
                name_some(&mut options)?;
                let nodes = &mut nodes[..parents.len()];
                Ok(hash(Tree::from_parents_with_preorder(parents, Some(&plain.labels), &options, nodes)?.as_bytes()))
            });
            assert!(failures > 40);
        }
    }
}

#[test]
fn a_builder_survives_every_failed_allocation_and_then_stays_failed() {
    for (plain, order) in trees().iter().flat_map(|plain| ORDERS.map(|order| (plain, order))) {
        let (events, mut options) = (plain.events(), options(order));
        name_some(&mut options).unwrap();
        let feed = |builder: &mut Builder| {
            events.iter().try_for_each(|event| match *event {
                Some(label) if label % 2 == 1 => builder.open_named(label.to_le_bytes()),
                Some(label) => builder.push(Event::Open(label)),
                None => builder.push(Event::Close),
            })?;
            Ok(hash(builder.finish()?.as_bytes()))
        };
        let failures = starve(|| {
            let mut builder = Builder::new(&options)?;
            feed(&mut builder).inspect_err(|_| {
                let later = [builder.open(0).err(), builder.close().err(), builder.finish().err()];
                assert!(later.iter().all(|error| matches!(error, Some(Error::OutOfMemory))));
            })
        });
        assert!(failures > 40);
    }
}

#[test]
fn reading_and_packing_a_document_survive_every_failed_allocation() {
    let (long, each) = ("x".repeat(300), |part: fn(u32) -> String| (0..40).map(part).collect::<String>());
    let entities = each(|n| format!("<!ENTITY e{n} 'v'><!ATTLIST b d{n} NMTOKENS 'v'>"));
    let (attributes, keys) = (each(|n| format!(" a{n}='&e{n};'")), each(|n| format!("\"k{n}\":[{n}],")));
    let xml = format!("<!DOCTYPE a [{entities}<!ENTITY f '{long}'>]><a{attributes} z='&f;'>&f;<b/><{long}/></a>");
    let json = format!("{{{keys}\"z\":\"{long}\"}}\n").repeat(2);
    let unresolved = "<!DOCTYPE a SYSTEM 'a'><!--c--><a>\r\n&e;<?p q?></a><b/>".into();
    let (mut with_values, mut packed) = (text::ReadOptions::default(), text::ReadOptions::default());
    (with_values.values, packed.packed) = (true, true);
    for document in [xml, json, unresolved, "[NaN, /**/ \"\\n\",]".into()] {
        for how in [&with_values, &packed] {
            assert!(starve(|| Ok(hash(text::read(document.as_bytes(), how, &Options::new())?.as_bytes()))) > 40);
        }
    }
}

#[test]
fn packing_a_file_survives_every_failed_allocation_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in.json"), folder.path().join("out.tdag"));
    std::fs::write(&input, r#"{"a": [1, "x"]} {"a": []}"#).unwrap();
    let (read_options, options) = (text::ReadOptions::default(), Options::new());
    let pack = || text::Reader::new(&read_options, &options).pack_to_file(&mut [text::Input::Path(&input)], &output);
    assert!(starve(pack) > 40);
    assert_eq!((Tree::open(&output).unwrap().node_count(), folder.path().read_dir().unwrap().count()), (9, 2));
}

#[test]
fn a_name_that_finds_no_memory_leaves_the_options_as_they_were() {
    for number in 0..4 {
        let mut options = Options::new();
        assert!(matches!(refusing(number..number + 1, || options.set_name(1, "lost")).0, Err(Error::OutOfMemory)));
        options.set_name(1, "kept").unwrap();
        let tree = Tree::from_parents(&[NO_NODE], None, &options).unwrap();
        assert_eq!((verified(&tree).name(1), tree.label("lost")), (Some(&b"kept"[..]), None));
    }
}

#[test]
fn reading_a_tree_survives_every_failed_allocation() {
    for (plain, order) in trees()[..3].iter().flat_map(|plain| ORDERS.map(|order| (plain, order))) {
        let built = build(plain, order);
        let (tree, pattern) = (verified(&built), format!("//#{}/*/*//*", plain.labels[1]));
        let verify = || Ok(Tree::from_bytes(tree.as_bytes())?.node_count());
        if tree.as_bytes()[8..].starts_with(b"PARS") {
            assert_eq!(refusing(0..usize::MAX, verify).0.unwrap(), plain.count());
        } else {
            assert!(starve(verify) > 0);
        }
        let failures = [
            starve(|| tree.decompress(0).map(|(parents, labels)| parents == plain.parents && labels == plain.labels)),
            starve(|| Ok(tree.select(&pattern)?.count())),
            starve(|| Ok(tree.select("'a quoted name'")?.count())),
            starve(|| Ok(tree.select_label(plain.labels[1])?.count())),
            starve(|| Ok(tree.select_leaves()?.count())),
            starve(|| tree.child_index()?.child_count(0)),
            starve(|| Ok(tree.label_histogram()?.len())),
            starve(|| text::write(&tree, 0, Some(Document::Xml), std::io::sink())),
            starve(|| text::write(&tree, 0, Some(Document::Json), std::io::sink())),
        ];
        assert!(!failures.contains(&0), "{failures:?}");
    }
}

#[test]
fn a_long_search_among_children_survives_every_failed_allocation() {
    let bytes = write(&Draft::star(), &mut Rng::with_seed(1));
    let tree = Tree::from_bytes(&bytes[..]).unwrap();
    assert!(starve(|| tree.child_by_label(0, 1)) > 0);
}

#[test]
fn a_cursor_that_has_been_made_needs_no_more_memory_to_be_right() {
    let plain = &trees()[1];
    let built = build(plain, ORDERS[0]);
    let tree = verified(&built);
    let failures = starve(|| {
        let (mut cursor, mut x) = (tree.cursor(0)?, 0);
        loop {
            assert_eq!((cursor.node(), cursor.depth()), (x, plain.depths[x as usize]));
            x += 1;
            if !cursor.first_child() {
                while !cursor.next_sibling() {
                    if !cursor.parent() {
                        return Ok(x);
                    }
                }
            }
        }
    });
    assert!(failures <= 2, "only the first allocation is needed");
}

#[test]
fn saving_and_opening_a_file_survive_every_failed_allocation() {
    let folder = tempfile::tempdir().unwrap();
    let (file, tree) = (folder.path().join("tree.tdag"), build(&trees()[0], ORDERS[0]));
    let failures = starve(|| {
        tree.save(&file)?;
        assert!(matches!(Tree::open(folder.path()), Err(Error::Io(_))));
        Ok((Tree::open_trusted(&file)?.node_count(), hash(Tree::open(&file)?.as_bytes())))
    });
    assert!(failures > 0);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_trusted_open_the_point_queries_and_the_batches_allocate_nothing() {
    for bytes in seeds::buffers() {
        let usage = usage_of(|| {
            let tree = Tree::from_bytes_trusted(&bytes[..]).unwrap();
            let xs: [u64; 100] = std::array::from_fn(|step| (tree.node_count() - 1) / (step as u64 + 1));
            for x in xs {
                black_box([tree.depth(x), tree.height(x), tree.size(x), tree.nca(x, x / 2)].map(Result::unwrap));
                let relatives = [tree.parent(x), tree.first_child(x), tree.next_sibling(x), tree.level_ancestor(x, 2)];
                black_box(relatives.map(Result::unwrap));
                black_box(tree.name(tree.access(x).unwrap()).map(|name| tree.label(name)));
            }
            let out = &mut [0; 100];
            let shapes = [Tree::depth_batch, Tree::height_batch, Tree::size_batch];
            let relatives = [Tree::parent_batch, Tree::first_child_batch, Tree::next_sibling_batch];
            shapes.iter().chain(&relatives).for_each(|batch| batch(&tree, &xs, out).unwrap());
            tree.level_ancestor_batch(&xs, &[1; 100], out).unwrap();
            tree.nca_batch(&xs, &[xs[1]; 100], out).unwrap();
            tree.access_batch(&xs, &mut [0; 100]).unwrap();
        });
        assert_eq!(usage, Usage::default());
    }
}

#[test]
fn whatever_a_header_claims_memory_follows_the_length_of_the_buffer() {
    let rng = &mut Rng::with_seed(1);
    for mut bytes in seeds::buffers().into_iter().cycle().take(20_000) {
        mutate_header(&mut bytes, rng);
        repair(&mut bytes);
        let usage = usage_of(|| {
            black_box(Tree::from_bytes(&bytes[..]).is_ok());
            if let Ok(tree) = Tree::from_bytes_trusted(&bytes[..]) {
                let _ = black_box((tree.cursor(0), tree.child_index(), tree.select_leaves(), tree.label_histogram()));
            }
        });
        assert!(usage.bytes < 200 * bytes.len(), "{usage:?} for {} bytes", bytes.len());
    }
}
