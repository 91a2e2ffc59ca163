//! Damaged buffers and failed allocations.

use fastrand::Rng;
use tdag::path::{Query, Scope};
use tdag::{Error, Tree};

use crate::allocator::refusing;
use crate::{both, generate};

const QUERIES: [&str; 10] = [
    "$..[?match(@, 'w1[0-9]*|é.') || search(@.a, @.b)]",
    "$..a",
    "$[*].*.b",
    "$..[?@.a > 3 || @.k1 == 'w1']",
    "$[?@ == $[1] && length(@) > 0]",
    "$[-1:0:-3, 40, ::70]",
    "$[?count(@..*) > 2].k2",
    "$..kk0",
    "$[*].aa",
    "$[?@.b.c == '1']",
];

fn trees(seed: u64) -> [Tree; 2] {
    let rng = &mut Rng::with_seed(seed);
    both(&serde_json::Value::from_iter((0..150).map(|_| generate::value(rng, 6))).to_string())
}

#[test]
fn a_damaged_trusted_buffer_gives_nodes_of_the_tree_or_an_error() {
    let (mut rng, mut answered) = (Rng::with_seed(1), 0);
    let queries = QUERIES.map(|query| Query::jsonpath(query).unwrap());
    for tree in (0..3).flat_map(trees) {
        for _ in 0..120 {
            let mut bytes = tree.as_bytes().to_vec();
            for _ in 0..1 << rng.u32(..5) {
                let at = rng.usize(..bytes.len());
                bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[at] ^ 1 << rng.u8(..8) };
            }
            // A header that claims billions of nodes makes `$..*` as long as a sound tree of that size does.
            let Some(tree) = Tree::from_bytes_trusted(bytes).ok().filter(|tree| tree.node_count() < 1 << 16) else {
                continue;
            };
            let x = rng.u64(..tree.node_count());
            let _ = (tree.member(x, "a"), tree.item(0, x), tree.item_count(x), tree.explain_pattern(".kk/.a"));
            for query in &queries {
                let in_tree = |x| if x < tree.node_count() { Ok(true) } else { panic!("{query:?} gives {x}") };
                answered += u32::from(query.for_each(&tree, 0, &Scope::new(), in_tree).is_ok());
                let _ = (query.count(&tree, 0, &Scope::new()), query.explain_empty(&tree, 0, &Scope::new()));
            }
        }
    }
    assert!(answered > 2000, "{answered}");
}

#[test]
fn a_failed_allocation_is_an_error() {
    let [_, tree] = trees(4);
    for text in QUERIES {
        let run = || {
            let (query, scope) = (Query::jsonpath(text)?, Scope::new());
            let count = query.count(&tree, 0, &scope)?;
            Ok((
                query.run(&tree, 0, &scope)?,
                count,
                if count == 0 { query.explain_empty(&tree, 0, &scope)? } else { None },
            ))
        };
        let (right, usage): (tdag::Result<_>, _) = refusing(0..0, run);
        let right = right.unwrap();
        for number in (0..usage.allocations).step_by(usage.allocations.div_ceil(150)) {
            match refusing(number..usize::MAX, run).0 {
                Ok(answer) => assert_eq!(answer, right),
                Err(error) => assert!(matches!(error, Error::OutOfMemory), "{text}: {error}"),
            }
        }
    }
}
