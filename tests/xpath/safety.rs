//! Damaged buffers and failed allocations.

use fastrand::Rng;
use tdag::path::{Query, Scope};
use tdag::{Error, Tree};

use crate::allocator::refusing;
use crate::documents::{Document, Style};
use crate::expressions::Generator;
use crate::{packed, with_values};

#[test]
fn a_damaged_trusted_buffer_gives_nodes_of_the_tree_or_an_error() {
    let (mut random, mut generator, mut answered) = (Rng::with_seed(1), Generator::new(1, false), 0);
    let mut scope = Scope::new();
    scope.set_work_limit(100_000);
    for seed in crate::seeds(6) {
        let document = Document::random(seed, 240, 30, Style::Whole);
        let tree = if seed % 3 == 0 { with_values(&document) } else { packed(&document) };
        for _ in 0..150 {
            let mut bytes = tree.as_bytes().to_vec();
            for _ in 0..1 << random.u32(..5) {
                let at = random.usize(..bytes.len());
                bytes[at] = if random.bool() { random.u8(..) } else { bytes[at] ^ 1 << random.u8(..8) };
            }
            let Ok(tree) = Tree::from_bytes_trusted(bytes) else { continue };
            for _ in 0..8 {
                let text = generator.expression().for_tdag();
                let (query, context) = (Query::xpath(&text).unwrap(), random.u64(..tree.node_count()));
                let in_tree = |x| if x < tree.node_count() { Ok(true) } else { panic!("{text} gives {x}") };
                answered += u32::from(query.for_each(&tree, context, &scope, in_tree).is_ok());
                let _ = query.count(&tree, context, &scope);
            }
        }
    }
    assert!(answered > 4000, "{answered}");
}

#[test]
fn a_failed_allocation_is_an_error() {
    let (tree, mut generator) = (packed(&Document::random(2, 400, 40, Style::Whole)), Generator::new(2, false));
    let mut refused = 0;
    for _ in crate::seeds(150) {
        let text = generator.expression().for_tdag();
        let run = || Query::xpath(&text)?.run(&tree, 0, &Scope::new());
        let (right, usage) = refusing(0..0, run);
        let right = format!("{:?}", right.unwrap());
        for number in (0..usage.allocations).step_by(usage.allocations.div_ceil(40)) {
            match refusing(number..usize::MAX, run).0 {
                Ok(answer) => assert_eq!(format!("{answer:?}"), right, "{text}"),
                Err(Error::OutOfMemory) => refused += 1,
                Err(error) => panic!("{text}: {error}"),
            }
        }
    }
    assert!(refused > 2000, "{refused}");
}
