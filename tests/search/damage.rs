//! Damaged buffers that are opened as trusted. Answers may be wrong, but every call returns, and
//! what a caller would loop over stays finite.

use fastrand::Rng;
use tdag::Tree;

use crate::{common, compressed};

fn ask_everything(tree: &Tree<Vec<u8>>, label: u32, rng: &mut Rng) {
    let (count, index) = (tree.node_count(), tree.child_index().unwrap());
    assert!(tree.label_histogram().unwrap().is_sorted());
    let selections = [tree.select_leaves(), tree.select(format!("//#{label}/*//*")), tree.select("/*/*")];
    let selections = selections.map(Result::unwrap);
    for _ in 0..20 {
        let (x, y) = (rng.u64(..count), rng.u64(..count));
        let _ = (tree.is_leaf(x), tree.is_ancestor(x, y), tree.distance(x, y), tree.last_child(x));
        let _ = (tree.postorder(x), tree.node_at_postorder(x), tree.child_by_label(x, label));
        let _ = (index.child(x, rng.u64(..4)), index.child(0, y), index.child_rank(x));
        let _ = (tree.find_sorted_path(0, &[label; 3]), tree.find_sorted_path(x, &[label]));
        assert!(index.child_count(x).unwrap() < count);
        assert!(tree.prev_sibling(x).ok().flatten().is_none_or(|sibling| sibling < x));
        for selection in &selections {
            let _ = (selection.contains(x), selection.count_in(x), selection.rank(x));
            assert!(selection.count() <= count);
            assert!(selection.next(x).unwrap().is_none_or(|next| x < next && next < count));
            assert!(selection.prev(x).unwrap().is_none_or(|previous| previous < x));
            let mut page = [0; 40];
            let written = selection.list(rng.u64(..=selection.count()), &mut page);
            assert!(page[..written].iter().all(|&node| node < count));
        }
    }
}

#[test]
fn damaged_trusted_buffers_give_answers_and_end() {
    let (mut rng, mut opened) = (Rng::with_seed(1), 0);
    for plain in common::assorted(120) {
        for tree in compressed(&plain) {
            for _ in 0..30 {
                let mut bytes = tree.as_bytes().to_vec();
                for _ in 0..1 << rng.u32(..5) {
                    let at = rng.usize(..bytes.len());
                    let run = at..bytes.len().min(at + rng.usize(1..24));
                    match rng.u8(..6) {
                        0 => bytes[run].fill(*rng.choice(&[0, 0xff]).unwrap()),
                        1 => rng.fill(&mut bytes[run]),
                        _ => bytes[at] ^= 1 << rng.u8(..8),
                    }
                }
                if let Ok(damaged) = Tree::from_bytes_trusted(bytes) {
                    ask_everything(&damaged, *rng.choice(&plain.labels).unwrap(), &mut rng);
                    opened += 1;
                }
            }
        }
    }
    assert!(opened > 2000, "only {opened} damaged buffers were opened");
}

#[test]
fn a_header_that_allows_every_label_costs_no_memory() {
    const LENGTH_AT: usize = 16;
    const RANKS_AT: usize = 32;
    let [tree, _] = compressed(&common::path(1));
    // Wider symbols need a longer buffer, and only the right length opens.
    let mut widened = (0..1000).filter_map(|more| {
        let mut bytes = [tree.as_bytes(), &vec![0; more]].concat();
        for (at, value) in [(LENGTH_AT, bytes.len() as u64), (RANKS_AT, 1 << 32)] {
            bytes[at..at + 8].copy_from_slice(&value.to_le_bytes());
        }
        Tree::from_bytes_trusted(bytes).ok()
    });
    let tree = widened.next().unwrap();
    assert_eq!(tree.merged_clusters().start, 1 << 33);
    let (allocated, ()) = crate::allocation::bytes_allocated(|| ask_everything(&tree, 0, &mut Rng::with_seed(2)));
    assert!(allocated < 4096, "{allocated} bytes");
}
