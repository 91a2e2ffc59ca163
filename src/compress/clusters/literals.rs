//! Chooses the clusters that are also spelled out node by node. A query that reaches such a
//! *literal* skips the rest of its descent, which is most of a query's time.

use super::dag::{Dag, Id, Kind, Vertex};

use crate::format::{cluster_literal_bits, fits_literal};
use crate::{Result, memory};

/// Whether each cluster is a literal: the most used ones that `budget` bits allow. `uses` gives a
/// cluster's uses in the top; only those with a record have any.
pub(super) fn choose(dag: &Dag, uses: impl Fn(usize) -> u64, ranks: u64, budget: u64) -> Result<Vec<bool>> {
    // A literal's parts are literals too, and none has a tail.
    let mut can_be = memory::filled(dag.clusters.len(), true)?;
    for (id, cluster) in dag.clusters.iter().enumerate() {
        if let Kind::Merge(pair) = cluster.kind() {
            let Vertex { extent, .. } = cluster;
            let fits = extent.tail() == 0 && fits_literal(extent.size, extent.height);
            can_be[id] = fits && can_be[pair.left() as usize] && can_be[pair.right() as usize];
        }
    }

    let mut is_literal = memory::filled(dag.clusters.len(), false)?;
    let mut visits = memory::filled(dag.clusters.len(), 0u64)?;

    // Spells out what is visited at least `least` times, and gives the cost in bits.
    let mut apply = |least: u64, is_literal: &mut [bool]| {
        is_literal.fill(false);
        visits.fill(0);
        let (mut literals, mut pool) = (0, 0);
        for (id, cluster) in dag.clusters.iter().enumerate().rev() {
            let Kind::Merge(pair) = cluster.kind() else { continue };
            // A visit on the way down gains less than one straight from the top, and counts half.
            let count = visits[id].saturating_add(uses(id).saturating_mul(2));
            if !is_literal[id] && can_be[id] && count >= least {
                is_literal[id] = true;
                pool += cluster.extent.size;
            }
            literals += u64::from(is_literal[id]);
            for part in [pair.left(), pair.right()].map(|part: Id| part as usize) {
                if !is_literal[id] {
                    visits[part] = visits[part].saturating_add(visits[id]).saturating_add(uses(id));
                } else if dag.clusters[part].dag_height > 0 {
                    // It is a run of the larger literal's nodes, and adds none to the pool.
                    is_literal[part] = true;
                }
            }
        }
        cluster_literal_bits(ranks, literals, pool)
    };

    // A binary search over thresholds that grow by about a tenth each. The last one admits nothing.
    let threshold = |step: u64| if step < 127 { (8 + step % 8) << (step / 8) >> 2 } else { u64::MAX };
    let (mut low, mut high) = (0, 127);
    while low < high {
        let middle = (low + high) / 2;
        if apply(threshold(middle), &mut is_literal) <= budget {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    apply(threshold(high), &mut is_literal);
    Ok(is_literal)
}
