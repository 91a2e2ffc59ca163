//! Point queries in bulk. A group of queries goes through each stage together, so that the
//! processor overlaps their cache misses and one query's last step does not stall the others.

use super::descent::Place;
use super::point::{Access, Climb, Depth, FirstChild, Height, NextSibling, Parent, Query, Size};
use super::top::Spot;
use crate::format::{Buffer, Kernel, View, with_view};
use crate::{Error, Label, NO_NODE, Node, Result, Tree};

/// Queries in flight. More of them overlap better, until their state leaves the first-level cache.
const GROUP: usize = 64;

impl<K: Kernel> View<'_, K> {
    #[inline(always)]
    fn locate_all(self, nodes: &[Node], spots: &mut [Spot; GROUP]) {
        for (spot, &x) in spots.iter_mut().zip(nodes) {
            spot.index = self.block_of(x);
        }
        for (spot, &x) in spots.iter_mut().zip(nodes) {
            *spot = self.locate_in(spot.index, x);
        }
    }

    /// Applies `step` to the first `count` places in turn, until all are at literals.
    #[inline(always)]
    fn descend_all(self, places: &mut [Place; GROUP], count: usize, parts: u8, step: impl Fn(Place, usize) -> Place) {
        let mut active = [0u8; GROUP];
        let mut remaining = 0;
        for (lane, place) in places.iter().enumerate().take(count) {
            active[remaining % GROUP] = lane as u8;
            remaining += usize::from(!self.is_spelled(place.cluster));
        }
        for _ in 0..self.layout.dag_height {
            if remaining == 0 {
                break;
            }
            for position in 0..std::mem::take(&mut remaining) {
                let lane = usize::from(active[position % GROUP]) % GROUP;
                let next = step(places[lane], lane);
                places[lane].take(next, parts);
                active[remaining % GROUP] = lane as u8;
                remaining += usize::from(!self.is_spelled(next.cluster));
            }
        }
    }

    /// Finds each node's spot and literal. Only what the query reads is kept up.
    #[inline(always)]
    fn find_all<Q: Query>(self, nodes: &[Node], spots: &mut [Spot; GROUP], places: &mut [Place; GROUP]) {
        self.locate_all(nodes, spots);
        for (place, spot) in places.iter_mut().zip(&*spots).take(nodes.len()) {
            *place = self.enter::<Q>(*spot);
        }
        self.descend_all(
            places,
            nodes.len(),
            Q::READS,
            #[inline(always)]
            |place, _| self.step(place, self.merge(place.cluster)),
        );
    }

    #[inline(always)]
    fn ask_all<Q: Query, T>(self, nodes: &[Node], answers: &mut [T], convert: impl Fn(u64) -> T) {
        let (mut spots, mut places) = ([Spot::default(); GROUP], [Place::new(0, 0); GROUP]);
        for (nodes, answers) in nodes.chunks(GROUP).zip(answers.chunks_mut(GROUP)) {
            self.find_all::<Q>(nodes, &mut spots, &mut places);
            for (((answer, &x), &spot), &place) in answers.iter_mut().zip(nodes).zip(&spots).zip(&places) {
                *answer = convert(Q::answer(self, x, spot, self.land(place, Q::READS)));
            }
        }
    }

    #[inline(always)]
    fn level_ancestors(self, nodes: &[Node], distances: &[u64], answers: &mut [Node]) {
        let (mut spots, mut places) = ([Spot::default(); GROUP], [Place::new(0, 0); GROUP]);
        let mut climbs = [None::<Climb>; GROUP];
        for ((nodes, distances), answers) in
            nodes.chunks(GROUP).zip(distances.chunks(GROUP)).zip(answers.chunks_mut(GROUP))
        {
            self.find_all::<Depth>(nodes, &mut spots, &mut places);
            for (((climb, place), &spot), &distance) in climbs.iter_mut().zip(&mut places).zip(&spots).zip(distances) {
                *climb = self.climb(spot, self.land(*place, Depth::READS).depth, distance);
                let from = climb.unwrap_or_default().from;
                *place = Place::new(from.cluster, from.local);
            }
            self.descend_all(
                &mut places,
                nodes.len(),
                Place::DEPTH | Place::NUMBERS,
                #[inline(always)]
                |place, lane| self.step_to_depth(place, climbs[lane].unwrap_or_default().depth),
            );
            for ((answer, climb), place) in answers.iter_mut().zip(&climbs).zip(&places) {
                *answer = match climb {
                    Some(climb) => self.node_at(climb.from, self.land_at_depth(*place, climb.depth)),
                    None => NO_NODE,
                };
            }
        }
    }

    #[inline(always)]
    fn ncas(self, xs: &[Node], ys: &[Node], answers: &mut [Node]) {
        for ((&x, &y), answer) in xs.iter().zip(ys).zip(answers) {
            *answer = self.nca(x, y);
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
