//! The allocations in packing, reading values and evaluating queries: how much they take, and each one failed in turn.

use std::io::sink;

use crc32fast::hash;
use tdag::path::{Answer, Query, Scope, Variable};
use tdag::{Builder, Error, Options, Result, Tree, text};

use crate::allocator::usage_of;
use crate::checks::packing::{expanded, pack};
use crate::checks::seeds;
use crate::memory::starve;

#[test]
fn packing_columns_of_every_sort() {
    for mut template in seeds::templates().into_iter().take(6) {
        template[1] = 50;
        let document = expanded(&template);
        assert!(starve(|| Ok(hash(pack(&document)?.as_bytes()))) > 100);
    }
}

#[test]
fn a_builder_with_values() {
    let failures = starve(|| {
        let mut builder = Builder::new(&Options::new())?;
        (0..40u8).try_for_each(|number| builder.open((number % 2).into()).and_then(|()| builder.value([number; 3])))?;
        (0..40).try_for_each(|_| builder.close())?;
        Ok(hash(builder.finish()?.as_bytes()))
    });
    assert!(failures > 100);
}

#[test]
fn reading_values() {
    for bytes in seeds::packed() {
        let failures = starve(|| {
            let (tree, mut sum) = (Tree::from_bytes(&bytes[..])?, 0);
            for x in (0..tree.node_count()).rev().take(6) {
                sum ^= hash(&tree.value(x)?.unwrap_or_default()) ^ hash(&tree.node_name(x)?.unwrap_or_default());
            }
            text::write(&tree, 0, None, sink()).and_then(|()| tree.usage()).map(|_| sum)
        });
        assert!(failures > 10);
    }
}

#[test]
fn evaluating() {
    for (document, queries) in
        [(seeds::xml_records(60), seeds::xpaths()), (seeds::json_records(60), seeds::jsonpaths())]
    {
        let tree = pack(document.as_bytes()).unwrap();
        let mut scope = Scope::new();
        scope.bind("s", Variable::String("a1".into())).unwrap().bind("n", Variable::Integer(2)).unwrap();
        for text in queries.iter().map(|query| str::from_utf8(query).unwrap()) {
            let failures = starve(|| -> Result<_> {
                let query = Query::new(text, tree.document())?;
                Ok(match query.run(&tree, 0, &scope)? {
                    Answer::Nodes(nodes) if nodes.is_empty() => {
                        query.explain_empty(&tree, 0, &scope)?.map_or(0, |hint| hint.len() as u64)
                    }
                    Answer::Nodes(nodes) => nodes.iter().sum::<u64>() + query.count(&tree, 0, &scope)?,
                    Answer::String(text) => hash(text.as_bytes()).into(),
                    Answer::Number(number) => number.to_bits(),
                    other => u64::from(other == Answer::Boolean(true)),
                })
            });
            assert!(failures > 10, "{text}");
        }
        let refused = || match tree.evaluate(0, "$[?@ = ") {
            Err(Error::QuerySyntax { position, .. }) => Ok(position),
            other => other.map(|_| 0),
        };
        assert!(starve(refused) > 0);
    }
}

#[test]
fn reading_short_values_leaves_long_neighbours_of_few_bits_alone() {
    const LONG: usize = 200_000;
    let pairs: Vec<String> = (0..32).map(|n| format!(r#""s{n}x","{n}{}""#, "ab".repeat(LONG / 2))).collect();
    let tree = pack(format!("[{}]", pairs.join(",")).as_bytes()).unwrap();
    let mut output = Vec::new();
    let usage = usage_of(|| {
        let mut writer = text::Writer::new(&tree, None, &mut output).unwrap();
        (0..32).try_for_each(|n| writer.write(1 + 2 * n)).and_then(|()| writer.flush()).unwrap();
    });
    assert_eq!(String::from_utf8(output).unwrap(), (0..32).map(|n| format!("\"s{n}x\"\n")).collect::<String>());
    assert!(usage.bytes < 16 * LONG, "{usage:?}");
}
