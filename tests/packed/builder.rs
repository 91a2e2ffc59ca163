use fastrand::Rng;
use tdag::{Builder, Error, Kind, Options, Tree};

use crate::generate::{STYLES, Source};
use crate::{Plain, TUNINGS, assert_nodes, assert_specified, options, verified};

/// A random tree whose labels have a source each. Values come before a node's children or after them.
fn random_tree(seed: u64, count: usize, options: &Options) -> (Tree, Vec<Plain>) {
    let rng = &mut Rng::with_seed(seed);
    let mut sources: Vec<_> = (0..STYLES).map(|style| Source::new(style, rng)).collect();
    let (mut builder, mut nodes, mut open) = (Builder::new(options).unwrap(), Vec::<Plain>::new(), Vec::new());
    while nodes.len() < count || !open.is_empty() {
        if nodes.len() == count || open.len() > 1 && rng.u8(..5) < 3 {
            if let Some(value) = open.pop().flatten() {
                builder.value(value).unwrap();
            }
            builder.close().unwrap();
            continue;
        }
        let label = u32::from(rng.u8(..=STYLES));
        let value = match sources.get_mut(label as usize) {
            _ if !nodes.is_empty() && rng.u8(..6) == 0 => None,
            Some(source) => Some(source.next(rng).into_bytes()),
            None => Some((0..rng.usize(..6)).map(|_| rng.u8(..).wrapping_sub(1) | rng.u8(..)).collect()),
        };
        builder.open(label.wrapping_mul(0x9e37_79b9)).unwrap();
        nodes.push(Plain { depth: open.len() as u64, kind: Kind::Node, name: None, value: value.clone() });
        let is_early = rng.bool();
        value.iter().filter(|_| is_early).for_each(|value| builder.value(value).unwrap());
        open.push(value.filter(|_| !is_early));
    }
    (verified(builder.finish().unwrap()), nodes)
}

#[test]
fn any_bytes_can_be_attached_to_any_node() {
    for seed in 0..30 {
        println!("seed {seed}");
        let (tree, nodes) =
            random_tree(seed, [1, 5, 200, 1500, 5000][seed as usize % 5], &options(TUNINGS[seed as usize % 3], 1));
        assert_nodes(&tree, &nodes);
        assert_eq!(assert_specified(&tree).values.len(), nodes.iter().filter(|node| node.value.is_some()).count());
    }
}

#[test]
fn a_refused_value_changes_nothing() {
    let mut builder = Builder::new(&Options::new()).unwrap();
    assert!(matches!(builder.value("none is open"), Err(Error::InvalidArgument { .. })));
    builder.open(1).and_then(|()| builder.value("first")).unwrap();
    assert!(matches!(builder.value("second"), Err(Error::InvalidArgument { .. })));
    builder.close().unwrap();
    assert_eq!(builder.finish().unwrap().value(0).unwrap(), Some(b"first".into()));
    assert!(matches!(builder.value("late"), Err(Error::Finished { .. })));
}

#[test]
fn a_value_may_come_after_millions_of_descendants() {
    let (mut builder, count) = (Builder::new(&Options::new()).unwrap(), 4_500_000);
    let value = |x: u64| (x % 100_000 == 1).then(|| format!("value of {x}").into_bytes());
    builder.open(0).unwrap();
    for x in 1..=count {
        builder.open(1).unwrap();
        value(x).iter().for_each(|value| builder.value(value).unwrap());
        builder.close().unwrap();
    }
    builder.value("the root's").and_then(|()| builder.close()).unwrap();
    let tree = verified(builder.finish().unwrap());
    assert_eq!(tree.value(0).unwrap(), Some(b"the root's".into()));
    (1..=count).step_by(50_000).for_each(|x| assert_eq!(tree.value(x).unwrap(), value(x)));
    assert!(assert_specified(&tree).met.contains("several segments"));
}
