//! Point queries in bulk. A group of queries goes through each stage together, so that the
//! processor overlaps their cache misses and one query's last step does not stall the others.
//! Parentheses have one stage, so there the queries go one by one.

use std::hint::select_unpredictable as select;

use super::ancestors::by_depth;
use super::descent::{DEPTH, Descent, NUMBERS};
use super::navigator::{Navigator, with_navigator};
use super::point::{Access, Depth, FirstChild, Height, NextSibling, Parent, Query, Size};
use super::position::Position;
use crate::format::{Buffer, Kernel, Merge, Sample, inline_if_tuned};
use crate::{Error, Label, NO_NODE, Node, Result, Tree};

/// Queries in flight: one for each bit of [`Lanes`].
const GROUP: usize = 64;

/// A set of a group's queries. Sorting them into sets takes no branch, and the branches on the way
/// of one set are predictable.
#[derive(Clone, Copy, Default)]
struct Lanes(u64);

impl Lanes {
    #[inline(always)]
    fn first(count: usize) -> Self {
        Self(!u64::MAX.unbounded_shl(count as u32))
    }

    #[inline(always)]
    fn add_if(&mut self, lane: usize, condition: bool) {
        self.0 |= u64::from(condition) << lane;
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl Iterator for Lanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lane as usize)
    }
}

/// What is known of each query of a group.
struct Group {
    samples: [Sample; GROUP],
    positions: [Position; GROUP],
    descents: [Descent; GROUP],
}

impl Group {
    #[inline(always)]
    fn new() -> Self {
        Self {
            samples: [Sample::default(); GROUP],
            positions: [Position::default(); GROUP],
            descents: [Descent::new(0, 0); GROUP],
        }
    }
}

impl<K: Kernel> Navigator<'_, K> {
    /// Takes the descents of `lanes` from their positions down to literals, a step of each in turn. Only
    /// the given `parts` of them are kept up.
    #[inline(always)]
    fn descend_all(self, group: &mut Group, lanes: Lanes, parts: u8, guide: impl Fn(Descent, Merge, usize) -> u64) {
        let (Group { positions, descents, .. }, mut steps) = (group, self.dag_height());
        if steps == 0 {
            return;
        }
        let mut active = Lanes::default();
        for lane in lanes {
            descents[lane] = Descent::new(positions[lane].cluster, positions[lane].local);
            active.add_if(lane, !self.is_literal(positions[lane].cluster));
        }
        while active.0 != 0 && steps > 0 {
            for lane in std::mem::take(&mut active) {
                let (descent, merge) = (descents[lane], self.merge(descents[lane].cluster));
                let next = self.step(descent, merge, guide(descent, merge, lane));
                descents[lane].take(next, parts);
                active.add_if(lane, !self.is_literal(next.cluster));
            }
            steps -= 1;
        }
    }

    /// Where [`Self::descend_all`] has taken a lane.
    #[inline(always)]
    fn arrived(self, group: &Group, lane: usize) -> Descent {
        let Position { cluster, local, .. } = group.positions[lane];
        if self.dag_height() == 0 { Descent::new(cluster, local) } else { group.descents[lane] }
    }

    /// Finds each node's position and literal.
    #[inline(always)]
    fn find_all(self, nodes: &[Node], parts: u8, group: &mut Group) {
        inline_if_tuned!(self, |tree| tree.find_all_here(nodes, parts, group))
    }

    #[inline(always)]
    fn find_all_here(self, nodes: &[Node], parts: u8, group: &mut Group) {
        for (sample, &x) in group.samples.iter_mut().zip(nodes) {
            *sample = self.sample(x);
            self.prefetch(*sample);
        }
        for ((position, &sample), &x) in group.positions.iter_mut().zip(&group.samples).zip(nodes) {
            *position = self.locate_in(sample, x);
        }
        self.descend_all(group, Lanes::first(nodes.len()), parts, |descent, _, _| descent.target);
    }

    #[inline(always)]
    fn ask_all<Q: Query, T>(self, nodes: &[Node], answers: &mut [T], convert: impl Fn(u64) -> T) {
        if self.has_only_leaves() {
            for (&x, answer) in nodes.iter().zip(answers) {
                *answer = convert(self.ask::<Q>(x));
            }
            return;
        }
        let mut group = Group::new();
        for (nodes, answers) in nodes.chunks(GROUP).zip(answers.chunks_mut(GROUP)) {
            self.find_all(nodes, Q::READS, &mut group);
            let mut searching = Lanes::default();
            for (lane, (&x, answer)) in (0..GROUP).zip(nodes.iter().zip(&mut *answers)) {
                let landing = self.land(self.arrived(&group, lane), Q::READS);
                *answer = convert(Q::inside(self, x, group.positions[lane], landing));
                searching.add_if(lane, Q::searches(landing));
            }
            for lane in searching {
                let landing = self.land(self.arrived(&group, lane), Q::READS);
                answers[lane] = convert(Q::search(self, nodes[lane], group.positions[lane], landing));
            }
        }
    }

    #[inline(always)]
    fn level_ancestors(self, nodes: &[Node], distances: &[u64], answers: &mut [Node]) {
        if self.has_only_leaves() {
            for ((&x, &distance), answer) in nodes.iter().zip(distances).zip(answers) {
                *answer = self.level_ancestor(x, distance);
            }
            return;
        }
        let (mut group, mut depths) = (Group::new(), [0; GROUP]);
        for ((nodes, distances), answers) in
            nodes.chunks(GROUP).zip(distances.chunks(GROUP)).zip(answers.chunks_mut(GROUP))
        {
            self.find_all(nodes, DEPTH, &mut group);
            let (mut open, mut above) = (Lanes::default(), Lanes::default());
            for (lane, (&distance, answer)) in distances.iter().zip(&mut *answers).enumerate().take(GROUP) {
                let level = self.level(group.positions[lane].index);
                let own = level.wrapping_add(self.land(self.arrived(&group, lane), DEPTH).depth);
                let depth = own.wrapping_sub(distance);
                *answer = select(own < distance, NO_NODE, 0);
                open.add_if(lane, own > distance);
                above.add_if(lane, (own > distance) & (depth < level));
                depths[lane] = select(depth < level, depth, depth.wrapping_sub(level));
            }
            for lane in above {
                group.positions[lane].index = self.previous_at_most(group.positions[lane].index, depths[lane]);
            }
            for lane in above {
                let index = group.positions[lane].index;
                (group.positions[lane], depths[lane]) =
                    (self.last_of(index), depths[lane].wrapping_sub(self.level(index)));
            }
            self.descend_all(&mut group, open, DEPTH | NUMBERS, |descent, merge, lane| {
                by_depth(descent, merge, depths[lane])
            });
            for lane in open {
                let local = self.land_at_depth(self.arrived(&group, lane), depths[lane]);
                answers[lane] = self.node_up_to(group.positions[lane], local);
            }
        }
    }

    #[inline(always)]
    fn ncas(self, xs: &[Node], ys: &[Node], answers: &mut [Node]) {
        if self.has_only_leaves() {
            for ((&x, &y), answer) in xs.iter().zip(ys).zip(answers) {
                *answer = self.nca(x, y);
            }
            return;
        }
        let (mut positions, mut samples) = ([[Position::default(); 2]; GROUP], [[Sample::default(); 2]; GROUP]);
        let mut gaps = [0; GROUP];
        for ((xs, ys), answers) in xs.chunks(GROUP).zip(ys.chunks(GROUP)).zip(answers.chunks_mut(GROUP)) {
            let (mut far, mut settled, mut together) = (Lanes::default(), Lanes::default(), Lanes::default());
            for (lane, (&x, &y)) in xs.iter().zip(ys).enumerate().take(GROUP) {
                let (first, last) = (self.sample(x.min(y)), self.sample(x.max(y)));
                (samples[lane], gaps[lane]) = ([first, last], u64::MAX);
                self.prefetch(first);
                far.add_if(lane, first.block() + 1 < last.block());
            }
            for lane in far {
                let [first, last] = samples[lane];
                gaps[lane] = self.least_in_gap(first, last);
                settled.add_if(lane, self.settles_nca(first, last, gaps[lane]));
            }
            for lane in settled {
                answers[lane] = self.node_above(samples[lane][0].block_index(), gaps[lane]);
            }
            let open = Lanes::first(xs.len()).without(settled);
            for lane in open {
                let ((x, y), [first, last]) = ((xs[lane], ys[lane]), samples[lane]);
                positions[lane] = [self.locate_in(first, x.min(y)), self.locate_in(last, x.max(y))];
                together.add_if(lane, positions[lane][0].index == positions[lane][1].index);
            }
            for lanes in [together, open.without(together)] {
                for lane in lanes {
                    answers[lane] = self.nca_at(positions[lane][0], positions[lane][1], gaps[lane]);
                }
            }
        }
    }
}

/// Refuses arrays of different lengths, and any node outside the tree.
fn check(buffer: Buffer<'_>, nodes: &[Node], other_lengths: &[usize]) -> Result<()> {
    if other_lengths.iter().any(|&length| length != nodes.len()) {
        return Err(Error::InvalidArgument { cause: "the arrays of a batch differ in length" });
    }
    nodes.iter().try_for_each(|&x| buffer.check(x))
}

/// Defines each batch once, whatever holds the bytes, and its method.
macro_rules! batches {
    ($($name:ident: $query:ident -> $answer:ty, $single:literal;)*) => {
        $(fn $name(buffer: Buffer<'_>, nodes: &[Node], answers: &mut [$answer]) -> Result<()> {
            check(buffer, nodes, &[answers.len()])?;
            with_navigator!(buffer, |tree| tree.ask_all::<$query, _>(nodes, answers, |answer| answer as $answer));
            Ok(())
        })*

        /// A batch answers many queries faster than single calls do, and allocates nothing. Its slices must
        /// be equally long. No such node is [`NO_NODE`]. On an error nothing is written.
        impl<B: AsRef<[u8]>> Tree<B> {
            $(#[doc = concat!("[`Tree::", $single, "`] of each node.")]
            pub fn $name(&self, nodes: &[Node], answers: &mut [$answer]) -> Result<()> {
                $name(self.buffer(), nodes, answers)
            })*

            /// [`Tree::level_ancestor`] of each node and distance.
            pub fn level_ancestor_batch(&self, nodes: &[Node], distances: &[u64], answers: &mut [Node]) -> Result<()> {
                level_ancestor_batch(self.buffer(), nodes, distances, answers)
            }

            /// [`Tree::nca`] of each pair of nodes.
            pub fn nca_batch(&self, xs: &[Node], ys: &[Node], answers: &mut [Node]) -> Result<()> {
                nca_batch(self.buffer(), xs, ys, answers)
            }
        }
    };
}

batches! {
    access_batch: Access -> Label, "access";
    depth_batch: Depth -> u64, "depth";
    height_batch: Height -> u64, "height";
    size_batch: Size -> u64, "size";
    parent_batch: Parent -> u64, "parent";
    first_child_batch: FirstChild -> u64, "first_child";
    next_sibling_batch: NextSibling -> u64, "next_sibling";
}

fn level_ancestor_batch(buffer: Buffer<'_>, nodes: &[Node], distances: &[u64], answers: &mut [Node]) -> Result<()> {
    check(buffer, nodes, &[distances.len(), answers.len()])?;
    with_navigator!(buffer, |tree| tree.level_ancestors(nodes, distances, answers));
    Ok(())
}

fn nca_batch(buffer: Buffer<'_>, xs: &[Node], ys: &[Node], answers: &mut [Node]) -> Result<()> {
    check(buffer, xs, &[ys.len(), answers.len()])?;
    check(buffer, ys, &[])?;
    with_navigator!(buffer, |tree| tree.ncas(xs, ys, answers));
    Ok(())
}
