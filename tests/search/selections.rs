use fastrand::Rng;
use tdag::{ChildIndex, Selection};

use crate::common::{self, Plain};
use crate::{compressed, trees};

/// Whether it is a descendant step, and its label unless it is `*`.
type Step = (bool, Option<u32>);

/// Applies the steps one after another to a set of nodes, as XPath defines them.
fn evaluate(plain: &Plain, steps: &[Step]) -> Vec<u64> {
    let (mut chosen, mut above_root) = (vec![false; plain.parents.len()], true);
    for &(descendant, label) in steps {
        let mut reached = vec![std::mem::take(&mut above_root)];
        for &parent in &plain.parents[1..] {
            reached.push(chosen[parent as usize] || descendant && reached[parent as usize]);
        }
        let passes = |own| label.is_none_or(|label| label == own);
        chosen = reached.iter().zip(&plain.labels).map(|(&reached, &own)| reached && passes(own)).collect();
    }
    (0..plain.count()).filter(|&x| chosen[x as usize]).collect()
}

fn spell(steps: &[Step]) -> String {
    let test = |label: Option<u32>| label.map_or("*".into(), |label| format!("#{label}"));
    steps.iter().map(|&(descendant, label)| format!("{}{}", if descendant { "//" } else { "/" }, test(label))).collect()
}

/// A pattern over the labels on the way down to some node, so that it often matches.
fn draw_steps(plain: &Plain, rng: &mut Rng) -> Vec<Step> {
    let mut path: Vec<u64> = plain.ancestors(rng.u64(..plain.count())).take(rng.usize(1..9)).collect();
    path.reverse();
    let mut step = |x: u64| {
        let descendant = rng.u8(..3) == 0 || x == path[0] && x > 0;
        (descendant, (rng.u8(..3) > 0).then_some(plain.labels[x as usize]))
    };
    path.iter().map(|&x| step(x)).collect()
}

fn check(plain: &Plain, selection: &Selection<'_>, expected: &[u64], rng: &mut Rng, what: &str) {
    assert_eq!(selection.count(), expected.len() as u64, "{what}");
    let mut listed = vec![7; expected.len() + 1];
    assert_eq!(selection.list(0, &mut listed), expected.len(), "{what}");
    assert_eq!(listed, [expected, &[7]].concat(), "{what}");
    assert_eq!((selection.nth(selection.count()), selection.nth(u64::MAX)), (None, None), "{what}");

    let rank = |x: u64| expected.partition_point(|&other| other < x);
    for _ in 0..plain.count().min(60) {
        let x = rng.u64(..plain.count());
        assert_eq!(selection.contains(x).unwrap(), expected.binary_search(&x).is_ok(), "{what} contains {x}");
        assert_eq!(selection.rank(x).unwrap(), rank(x) as u64, "{what} before {x}");
        let inside = rank(x + plain.sizes[x as usize]) - rank(x);
        assert_eq!(selection.count_in(x).unwrap(), inside as u64, "{what} under {x}");
        assert_eq!(selection.next(x).unwrap(), expected.get(rank(x + 1)).copied(), "{what} after {x}");
        assert_eq!(selection.prev(x).unwrap(), expected[..rank(x)].last().copied(), "{what} last before {x}");
        assert_eq!(selection.nth(rank(x) as u64), expected.get(rank(x)).copied(), "{what} from {x}");

        let (rest, mut page) = (&expected[rank(x)..], vec![0; rng.usize(..20)]);
        let written = selection.list(rank(x) as u64, &mut page);
        assert_eq!(page[..written], rest[..rest.len().min(page.len())], "{what} listed from {x}");
    }
}

fn check_patterns(plain: &Plain, patterns: &[Vec<Step>], rng: &mut Rng) {
    for tree in compressed(plain) {
        for steps in patterns {
            let pattern = spell(steps);
            check(plain, &tree.select(&pattern).unwrap(), &evaluate(plain, steps), rng, &pattern);
        }
    }
}

#[test]
fn paths_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(1);
    for plain in trees(300) {
        let a = Some(*rng.choice(&plain.labels).unwrap());
        let mut patterns = vec![vec![(true, a), (true, a)], vec![(true, a), (false, a)], vec![(false, None); 3]];
        patterns.extend((0..6).map(|_| draw_steps(&plain, &mut rng)));
        check_patterns(&plain, &patterns, &mut rng);
    }
}

#[test]
fn many_states_and_deep_levels_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..10 {
        // The depth wanders over hundreds of levels, and sometimes falls far.
        let mut depth = 0u64;
        let plain = Plain::from_depths((0..8000).map(|_| {
            depth = (depth + 1).saturating_sub(if rng.u32(..500) == 0 { rng.u64(..400) } else { rng.u64(..4) / 2 });
            (depth, rng.u32(..2))
        }));
        assert!(plain.heights[0] > 300);
        let ninth_below = [vec![(true, Some(0))], vec![(false, None); 9]].concat();
        let longest = [vec![(true, Some(1)); 62], vec![(false, Some(0)); 2]].concat();
        check_patterns(&plain, &[ninth_below, longest], &mut rng);
    }
}

/// A selection keeps the states of the first few hundred levels in another way than those below.
#[test]
fn repeated_pieces_at_every_depth_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(4);
    for count in 30_000..30_003 {
        // A piece is some steps in depth with their labels. Label 0 is rare, so most pieces leave the state as it is.
        let mut piece = |rises| (0..6).map(|_| (rng.u64(..rises), rng.u32(..40).div_ceil(4))).collect::<Vec<_>>();
        let (down, up): (Vec<_>, Vec<_>) = (0..12).map(|_| (piece(2), piece(4))).unzip();
        let (mut nodes, mut depth, mut goal) = (vec![(0, 1)], 0u64, 0);
        while nodes.len() < count {
            if depth.abs_diff(goal) < 6 {
                goal = rng.u64(200..300);
            }
            for &(rise, label) in rng.choice(if depth < goal { &down } else { &up }).unwrap() {
                depth = (depth + 1).saturating_sub(rise).max(1);
                nodes.push((depth, label));
            }
        }
        let plain = Plain::from_depths(nodes.into_iter().take(count));
        let mut patterns = vec![vec![(true, Some(0)), (false, None)], vec![(true, Some(0)); 30]];
        patterns.extend((0..6).map(|_| draw_steps(&plain, &mut rng)));
        patterns.extend((1..8).map(|times| vec![(true, Some(0)); times]));
        check_patterns(&plain, &patterns, &mut rng);
    }
}

#[test]
fn labels_and_leaves_agree_with_a_plain_tree() {
    let mut rng = Rng::with_seed(3);
    for plain in trees(200) {
        let leaves: Vec<u64> = (0..plain.count()).filter(|&x| plain.first_child(x).is_none()).collect();
        for tree in compressed(&plain) {
            check(&plain, &tree.select_leaves().unwrap(), &leaves, &mut rng, "leaves");
            for label in [*rng.choice(&plain.labels).unwrap(), u32::MAX] {
                let expected = evaluate(&plain, &[(true, Some(label))]);
                check(&plain, &tree.select_label(label).unwrap(), &expected, &mut rng, "label");
                check(&plain, &tree.select(label.to_string()).unwrap(), &expected, &mut rng, "number");
            }
        }
    }
}

#[test]
fn threads_share_a_selection_and_a_child_index() {
    fn shareable<T: Send + Sync>(handle: T) -> T {
        handle
    }
    let plain = &common::seeded(3, 20_000);
    let [tree, _] = compressed(plain);
    let steps = [(true, None), (false, Some(plain.labels[9]))];
    let selection: &Selection<'_> = &shareable(tree.select(spell(&steps)).unwrap());
    let index: &ChildIndex<'_> = &shareable(tree.child_index().unwrap());
    std::thread::scope(|scope| {
        for seed in 0..8 {
            scope.spawn(move || {
                check(plain, selection, &evaluate(plain, &steps), &mut Rng::with_seed(seed), "shared");
                assert_eq!(index.child_count(seed).unwrap(), plain.children(seed).count() as u64);
            });
        }
    });
}
