//! Every kernel must give the answers of the one that the integration tests see.

use super::point::{Access, Depth, FirstChild, Height, NextSibling, Parent, Size};
use crate::common;
use crate::format::{KernelChoice, with_view};
use crate::{Options, Tree};

fn answers(tree: &Tree, x: u64, y: u64, distance: u64) -> [u64; 9] {
    with_view!(tree.buffer(), |view| [
        view.ask::<Access>(x),
        view.ask::<Depth>(x),
        view.ask::<Height>(x),
        view.ask::<Size>(x),
        view.ask::<Parent>(x),
        view.ask::<FirstChild>(x),
        view.ask::<NextSibling>(x),
        view.level_ancestor(x, distance),
        view.nca(x, y),
    ])
}

#[test]
fn the_portable_kernels_agree_with_the_chosen_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    for plain in common::assorted(150).chain((0..6).map(|seed| common::seeded(seed, 60_000))) {
        let chosen = Tree::from_parents(&plain.parents, Some(&plain.labels), &Options::new()).unwrap();
        assert_ne!(chosen.layout.kernel, KernelChoice::Wide);
        for kernel in [KernelChoice::Narrow, KernelChoice::Wide] {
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
fn the_portable_narrow_kernel_survives_damage() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut wrong_answers = 0;
    for plain in common::assorted(100).filter(|plain| plain.count() > 100) {
        let whole = Tree::from_parents(&plain.parents, Some(&plain.labels), &Options::new()).unwrap();
        for _ in 0..40 {
            let mut bytes = whole.as_bytes().to_vec();
            for _ in 0..rng.usize(1..30) {
                let at = rng.usize(112..bytes.len());
                bytes[at] = rng.choice([0, 0xff, at as u8]).unwrap();
            }
            let mut damaged = Tree::from_bytes_trusted(bytes).unwrap();
            damaged.layout.kernel = KernelChoice::Narrow;
            for _ in 0..50 {
                let (x, y, distance) = (rng.u64(..plain.count()), rng.u64(..plain.count()), rng.u64(..6));
                wrong_answers += u32::from(answers(&damaged, x, y, distance) != answers(&whole, x, y, distance));
            }
            assert!(damaged.decompress(0).unwrap().0.len() <= plain.parents.len());
        }
    }
    assert!(wrong_answers > 1000, "the damage reached only {wrong_answers} queries");
}
