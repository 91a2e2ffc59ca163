//! Every kernel must give the answers of the one that the integration tests see.

use crate::common;
use crate::format::KernelChoice;
use crate::{Options, Tree, Tuning};

fn build(plain: &common::Plain, rng: &mut fastrand::Rng) -> Tree {
    let tuning = rng.choice([Tuning::Balanced, Tuning::Small, Tuning::Fast]).unwrap();
    Tree::from_parents(&plain.parents, Some(&plain.labels), Options::new().set_tuning(tuning)).unwrap()
}

fn answers(tree: &Tree, x: u64, y: u64, distance: u64) -> [Option<u64>; 13] {
    let label = tree.access(y).unwrap();
    [
        Some(tree.access(x).unwrap().into()),
        tree.depth(x).ok(),
        tree.height(x).ok(),
        tree.size(x).ok(),
        tree.parent(x).unwrap(),
        tree.first_child(x).unwrap(),
        tree.next_sibling(x).unwrap(),
        tree.level_ancestor(x, distance).unwrap(),
        tree.nca(x, y).ok(),
        tree.last_child(x).unwrap(),
        tree.prev_sibling(x).unwrap(),
        tree.node_at_postorder(x).ok(),
        tree.child_by_label(x, label).unwrap(),
    ]
}

#[test]
fn the_other_kernels_agree_with_the_chosen_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    for plain in common::assorted(150).chain((0..6).map(|seed| common::seeded(seed, 60_000))) {
        let chosen = build(&plain, &mut rng);
        for kernel in KernelChoice::narrow(chosen.layout.form()).skip(1) {
            let mut twin = chosen.clone();
            twin.layout.kernel = kernel;
            assert!(twin.decompress(0).unwrap() == plain.subtree(0));
            for _ in 0..plain.count().min(2000) {
                let (x, distance) = (rng.u64(..plain.count()), rng.u64(..6));
                let y = if rng.bool() { rng.u64(..plain.count()) } else { x.saturating_sub(rng.u64(..40)) };
                assert_eq!(answers(&twin, x, y, distance), answers(&chosen, x, y, distance), "{kernel:?} at {x}");
            }
        }
    }
}

/// Elsewhere, damaged narrow buffers reach only the kernel that this processor chooses.
#[test]
fn every_kernel_survives_damage() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut wrong_answers = 0;
    for plain in common::assorted(100).filter(|plain| plain.count() > 100) {
        let whole = build(&plain, &mut rng);
        for _ in 0..40 {
            let mut bytes = whole.as_bytes().to_vec();
            for _ in 0..rng.usize(1..30) {
                let at = rng.usize(112..bytes.len() - 44);
                bytes[at] = rng.choice([0, 0xff, at as u8]).unwrap();
            }
            let mut damaged = Tree::from_bytes_trusted(bytes).unwrap();
            damaged.layout.kernel = rng.choice(Vec::from_iter(KernelChoice::narrow(damaged.layout.form()))).unwrap();
            for _ in 0..50 {
                let (x, y, distance) = (rng.u64(..plain.count()), rng.u64(..plain.count()), rng.u64(..6));
                wrong_answers += u32::from(answers(&damaged, x, y, distance) != answers(&whole, x, y, distance));
            }
            assert!(damaged.decompress(0).unwrap().0.len() <= plain.parents.len());
        }
    }
    assert!(wrong_answers > 1000, "the damage reached only {wrong_answers} queries");
}
