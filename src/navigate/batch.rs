//! Point queries in bulk. A group of queries goes through each stage together, so that the
//! processor overlaps their cache misses and one query's last step does not stall the others.

use std::hint::select_unpredictable as select;

use super::descent::Place;
use super::point::{Access, Climb, Depth, FirstChild, Height, NextSibling, Parent, Query, Size};
use super::top::Spot;
use crate::format::{BLOCK, Buffer, Kernel, View, with_view};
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
    spots: [Spot; GROUP],
    places: [Place; GROUP],
}

impl Group {
    #[inline(always)]
    fn new() -> Self {
        Self { spots: [Spot::default(); GROUP], places: [Place::new(0, 0); GROUP] }
    }
}

impl<K: Kernel> View<'_, K> {
    /// Applies `step` to the places of `lanes` in turn, until all are at literals. Only the given
    /// `parts` of them are kept up.
    #[inline(always)]
    fn descend_all(self, places: &mut [Place; GROUP], lanes: Lanes, parts: u8, step: impl Fn(Place, usize) -> Place) {
        let mut active = Lanes::default();
        for lane in lanes {
            active.add_if(lane, !self.is_spelled(places[lane].cluster));
        }
        let mut steps = self.layout.dag_height;
        while active.0 != 0 && steps > 0 {
            for lane in std::mem::take(&mut active) {
                let next = step(places[lane], lane);
                places[lane].take(next, parts);
                active.add_if(lane, !self.is_spelled(next.cluster));
            }
            steps -= 1;
        }
    }

    /// Finds each node's spot and literal.
    #[inline(always)]
    fn find_all<Q: Query>(self, nodes: &[Node], Group { spots, places }: &mut Group) {
        for (spot, &x) in spots.iter_mut().zip(nodes) {
            spot.index = self.block_of(x);
            self.prefetch_block(spot.index);
        }
        for (spot, &x) in spots.iter_mut().zip(nodes) {
            *spot = self.locate_in(spot.index, x);
        }
        for (place, spot) in places.iter_mut().zip(&*spots).take(nodes.len()) {
            *place = self.enter::<Q>(*spot);
        }
        self.descend_all(
            places,
            Lanes::first(nodes.len()),
            Q::READS,
            #[inline(always)]
            |place, _| self.step(place, self.merge(place.cluster)),
        );
        for place in places.iter().take(nodes.len()) {
            self.prefetch_pool(self.literal(place.cluster).start.wrapping_add(place.target));
        }
    }

    #[inline(always)]
    fn ask_all<Q: Query, T>(self, nodes: &[Node], answers: &mut [T], convert: impl Fn(u64) -> T) {
        let mut group = Group::new();
        for (nodes, answers) in nodes.chunks(GROUP).zip(answers.chunks_mut(GROUP)) {
            self.find_all::<Q>(nodes, &mut group);
            let mut searching = Lanes::default();
            for (lane, place) in group.places.iter_mut().enumerate().take(nodes.len()) {
                let leaf = self.land(*place, Q::READS);
                place.take(leaf, Q::READS);
                searching.add_if(lane, Q::searches(leaf));
            }
            for lanes in [Lanes::first(nodes.len()).without(searching), searching] {
                for lane in lanes {
                    answers[lane] = convert(Q::answer(self, nodes[lane], group.spots[lane], group.places[lane]));
                }
            }
        }
    }

    #[inline(always)]
    fn level_ancestors(self, nodes: &[Node], distances: &[u64], answers: &mut [Node]) {
        let (mut group, mut depths) = (Group::new(), [0; GROUP]);
        for ((nodes, distances), answers) in
            nodes.chunks(GROUP).zip(distances.chunks(GROUP)).zip(answers.chunks_mut(GROUP))
        {
            self.find_all::<Depth>(nodes, &mut group);
            let Group { spots, places } = &mut group;
            let (mut open, mut above) = (Lanes::default(), Lanes::default());
            for (lane, (&distance, answer)) in distances.iter().zip(&mut *answers).enumerate().take(GROUP) {
                let (own, level) = (self.land(places[lane], Depth::READS).depth, self.level(spots[lane].index));
                let depth = own.wrapping_sub(distance);
                *answer = select(own < distance, NO_NODE, 0);
                open.add_if(lane, own > distance);
                above.add_if(lane, (own > distance) & (depth < level));
                depths[lane] = select(depth < level, depth, depth.wrapping_sub(level));
            }
            for lane in above {
                spots[lane].index = self.previous_at_most(spots[lane].index, depths[lane]);
            }
            for lane in above {
                Climb { from: spots[lane], depth: depths[lane] } = self.climb_from(spots[lane].index, depths[lane]);
            }
            for lane in open {
                places[lane] = Place::new(spots[lane].cluster, spots[lane].local);
            }
            self.descend_all(
                places,
                open,
                Place::DEPTH | Place::NUMBERS,
                #[inline(always)]
                |place, lane| self.step_to_depth(place, depths[lane]),
            );
            for lane in open {
                answers[lane] = self.node_at(spots[lane], self.land_at_depth(places[lane], depths[lane]));
            }
        }
    }

    #[inline(always)]
    fn ncas(self, xs: &[Node], ys: &[Node], answers: &mut [Node]) {
        let (mut spots, mut blocks, mut between) = ([[Spot::default(); 2]; GROUP], [[0; 2]; GROUP], [0; GROUP]);
        for ((xs, ys), answers) in xs.chunks(GROUP).zip(ys.chunks(GROUP)).zip(answers.chunks_mut(GROUP)) {
            let (mut far, mut settled, mut together) = (Lanes::default(), Lanes::default(), Lanes::default());
            for (lane, (&x, &y)) in xs.iter().zip(ys).enumerate().take(GROUP) {
                (blocks[lane], between[lane]) = ([self.block_of(x.min(y)), self.block_of(x.max(y))], u64::MAX);
                self.prefetch_block(blocks[lane][0]);
                far.add_if(lane, blocks[lane][0].wrapping_add(1) < blocks[lane][1]);
            }
            for lane in far {
                let [first, last] = blocks[lane];
                between[lane] = self.least_in_blocks(first.wrapping_add(1), last);
                settled.add_if(lane, self.settles_nca(first, last, between[lane]));
            }
            for lane in settled {
                answers[lane] = self.boundary_above(blocks[lane][0].wrapping_mul(BLOCK), between[lane]);
            }
            let open = Lanes::first(xs.len()).without(settled);
            for lane in open {
                let (x, y) = (xs[lane], ys[lane]);
                spots[lane] = [self.locate_in(blocks[lane][0], x.min(y)), self.locate_in(blocks[lane][1], x.max(y))];
                together.add_if(lane, spots[lane][0].index == spots[lane][1].index);
            }
            for lanes in [together, open.without(together)] {
                for lane in lanes {
                    answers[lane] = self.nca_at(spots[lane][0], spots[lane][1], between[lane]);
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

macro_rules! batches {
    ($($name:ident: $query:ident, $single:literal;)*) => {$(
        #[doc = concat!("[`Tree::", $single, "`] of each node.")]
        pub fn $name(&self, nodes: &[Node], answers: &mut [u64]) -> Result<()> {
            self.ask_all::<$query, _>(nodes, answers, |answer| answer)
        }
    )*};
}

/// A batch answers many queries faster than single calls do, and allocates nothing. Its slices must
/// be equally long. No such node is [`NO_NODE`]. On an error nothing is written.
impl<B: AsRef<[u8]>> Tree<B> {
    fn ask_all<Q: Query, T>(&self, nodes: &[Node], answers: &mut [T], convert: impl Fn(u64) -> T) -> Result<()> {
        check(self.buffer(), nodes, &[answers.len()])?;
        with_view!(self.buffer(), |view| view.ask_all::<Q, T>(nodes, answers, convert));
        Ok(())
    }

    /// [`Tree::access`] of each node.
    pub fn access_batch(&self, nodes: &[Node], answers: &mut [Label]) -> Result<()> {
        self.ask_all::<Access, _>(nodes, answers, |label| label as Label)
    }

    batches! {
        depth_batch: Depth, "depth";
        height_batch: Height, "height";
        size_batch: Size, "size";
        parent_batch: Parent, "parent";
        first_child_batch: FirstChild, "first_child";
        next_sibling_batch: NextSibling, "next_sibling";
    }

    /// [`Tree::level_ancestor`] of each node and distance.
    pub fn level_ancestor_batch(&self, nodes: &[Node], distances: &[u64], answers: &mut [Node]) -> Result<()> {
        check(self.buffer(), nodes, &[distances.len(), answers.len()])?;
        with_view!(self.buffer(), |view| view.level_ancestors(nodes, distances, answers));
        Ok(())
    }

    /// [`Tree::nca`] of each pair of nodes.
    pub fn nca_batch(&self, xs: &[Node], ys: &[Node], answers: &mut [Node]) -> Result<()> {
        check(self.buffer(), xs, &[ys.len(), answers.len()])?;
        check(self.buffer(), ys, &[])?;
        with_view!(self.buffer(), |view| view.ncas(xs, ys, answers));
        Ok(())
    }
}
