use fastrand::Rng;
use tdag::Cursor;

use crate::common::Plain;
use crate::each_tree;

fn assert_at(cursor: &Cursor, plain: &Plain, x: u64) {
    assert_eq!(
        (cursor.node(), cursor.label(), cursor.depth()),
        (x, plain.labels[x as usize], plain.depths[x as usize])
    );
}

#[test]
fn both_walks_visit_every_node_in_order() {
    each_tree(150, |plain, tree| {
        let (mut flat, mut climbing) = (tree.cursor(0).unwrap(), tree.cursor(0).unwrap());
        for x in 0..plain.count() {
            assert_at(&flat, plain, x);
            assert_at(&climbing, plain, x);
            assert_eq!(flat.next_preorder(), x + 1 < plain.count());
            if !climbing.first_child() {
                while !climbing.next_sibling() && climbing.parent() {}
            }
        }
        assert_at(&flat, plain, plain.count() - 1);
        assert_at(&climbing, plain, 0);
    });
}

#[test]
fn any_sequence_of_moves_agrees_with_a_plain_tree() {
    let mut rng = Rng::with_seed(1);
    each_tree(200, |plain, tree| {
        let (mut cursor, mut x) = (tree.cursor(0).unwrap(), 0);
        let within = |x| Some(x).filter(|&x| x < plain.count());
        for _ in 0..2000 {
            let (moved, target) = match rng.u32(..22) {
                0..4 => (cursor.parent(), plain.parent(x)),
                4..8 => (cursor.first_child(), plain.first_child(x)),
                8..12 => (cursor.next_sibling(), plain.next_sibling(x)),
                12..18 => (cursor.next_preorder(), within(x + 1)),
                18..20 => (cursor.skip_subtree(), within(x + plain.sizes[x as usize])),
                20 => {
                    let (mut labels, mut depths) = (vec![0; 400], vec![0; rng.choice([0, 1, 3, 500]).unwrap()]);
                    let count = cursor.advance(&mut labels, &mut depths);
                    let passed = x as usize + 1..plain.labels.len().min(x as usize + 1 + depths.len().min(400));
                    assert_eq!(
                        (&labels[..count], &depths[..count]),
                        (&plain.labels[passed.clone()], &plain.depths[passed])
                    );
                    (true, Some(x + count as u64))
                }
                _ => {
                    let target = rng.u64(..=plain.count());
                    (cursor.seek(target).is_ok(), within(target))
                }
            };
            assert_eq!(moved, target.is_some());
            x = target.unwrap_or(x);
            assert_at(&cursor, plain, x);
        }
    });
}
