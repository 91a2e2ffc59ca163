//! Packs a draft. Chance decides whatever the format leaves open: spare width, steep blocks, the
//! literals' places, and the bits without a meaning.

use fastrand::Rng;

use super::clusters::Cluster;
use super::drafts::Draft;
use super::layout::{Header, Sections, crc32, width};

pub fn write(draft: &Draft, rng: &mut Rng) -> Vec<u8> {
    let (literals, pool) = spell_literals(draft, rng);
    let mut header = header(draft, pool.len() as u64, rng);
    let fits = |block| {
        let levels = draft.dag.places(block).map(|place| place.1);
        width(levels.iter().max().unwrap() - levels.iter().min().unwrap()) <= header.level_width
    };
    let mut steep: Vec<u64> = (0..header.blocks()).filter(|&block| !fits(block) || rng.u8(..8) == 0).collect();
    rng.shuffle(&mut steep);
    header.steep_blocks = steep.len() as u64;
    let (sections, length) = header.sections();
    header.length = length as u64;

    let mut buffer = vec![0; length as usize];
    let bytes = &mut buffer[..];
    if rng.bool() {
        rng.fill(bytes);
    }
    sections.labels.fill(bytes, draft.labels.iter().copied());
    for (merge, cluster) in (0..).zip(&draft.dag.merges) {
        for (field, value) in header.record(&sections, merge).into_iter().zip(cluster.record) {
            field.fill(bytes, [value]);
        }
    }
    sections.literals.fill(bytes, literals);
    sections.pool_ranks.fill(bytes, pool.iter().map(|node| node.0));
    sections.pool_depths.fill(bytes, pool.iter().map(|node| node.1));
    sections.tails.fill(bytes, draft.dag.tails.iter().copied());
    write_top(bytes, draft, &header, &sections, &steep);
    for (array, values) in draft.dag.derived(&header, &sections) {
        array.fill(bytes, values);
    }
    write_names(bytes, draft, &sections);

    header.write(bytes);
    let checksum = crc32(&bytes[12..]);
    bytes[8..12].copy_from_slice(&checksum.to_le_bytes());
    buffer
}

/// The entries of the literals section, and the pool's ranks and depths.
fn spell_literals(draft: &Draft, rng: &mut Rng) -> (Vec<u64>, Vec<(u64, u64)>) {
    let (dag, mut entries, mut pool) = (&draft.dag, vec![1, 257], Vec::new());
    for (symbol, cluster) in (2 * dag.ranks..).zip(&dag.merges[..draft.literals]) {
        pool.extend((0..rng.u8(..2)).map(|_| (0, rng.u64(..16))));
        entries.push(((pool.len() as u64) << 9) + dag.literal_entry(symbol));
        let base = rng.u64(..16 - cluster.height);
        pool.extend((0..cluster.size).map(|k| dag.node_of(symbol, k)).map(|(rank, depth)| (rank, base + depth)));
    }
    pool.push((0, rng.u64(..16)));
    (entries, pool)
}

fn header(draft: &Draft, pool: u64, rng: &mut Rng) -> Header {
    let Draft { dag, labels, names, .. } = draft;
    let nodes: u64 = dag.top.iter().map(|place| dag.weight(place.0)).sum();
    let greatest = |measure: fn(&Cluster) -> u64| dag.merges.iter().map(measure).max().unwrap_or(0);
    let last_named = names.last().map(|name| u64::from(name.0)).filter(|&last| last >= names.len() as u64);
    let least_shift = width(nodes).saturating_sub(6);
    let bucket_shift = rng.u64(least_shift..=62.min(least_shift + 9));
    let (document, values, level) = (rng.u64(..4), rng.u64(..2), rng.u64(..20));
    // The library reads buffers whose widths are all small in another way than the rest.
    let widest = rng.choice([0, 0, 18, 25, 62]).unwrap();
    let mut enough =
        |value: u64| if rng.bool() { width(value) } else { rng.u64(width(value)..=widest.max(width(value))) };
    Header {
        document,
        values,
        dag_height: dag.dag_height(),
        nodes,
        ranks: dag.ranks,
        merges: dag.merges.len() as u64,
        literals: draft.literals as u64,
        pool,
        tails: dag.tails.len() as u64,
        top: dag.top.len() as u64,
        names: names.len() as u64,
        name_bytes: names.iter().map(|name| name.1.len() as u64).sum(),
        label_width: labels.last().map_or(0, |&last| enough(last).min(32)),
        named_width: last_named.map_or(0, |last| enough(last).min(32)),
        size_width: enough(greatest(|cluster| cluster.size)),
        drop_width: enough(greatest(|cluster| cluster.record[2])),
        height_width: enough(greatest(|cluster| cluster.height)),
        depth_width: enough(dag.top.iter().fold(dag.high(&dag.top), |deepest, place| deepest.max(place.1))),
        level_width: enough(level),
        bucket_shift,
        ..Header::default()
    }
}

/// `steep` has the block of each row of steep levels.
fn write_top(bytes: &mut [u8], draft: &Draft, header: &Header, sections: &Sections, steep: &[u64]) {
    let levels = |block| draft.dag.places(block).map(|place| place.1);
    sections.steep_flags.fill(bytes, (0..header.blocks()).map(|block| steep.contains(&block).into()));
    sections.steep_levels.fill(bytes, steep.iter().flat_map(|&block| levels(block)));
    for block in 0..header.blocks() {
        let ([symbols, fields, row], low) = (header.block(sections, block), levels(block).into_iter().min().unwrap());
        symbols.fill(bytes, draft.dag.places(block).map(|place| place.0));
        match steep.iter().position(|&other| other == block) {
            Some(number) => row.fill(bytes, [number as u64]),
            None => fields.fill(bytes, levels(block).map(|level| level - low)),
        }
    }
}

fn write_names(bytes: &mut [u8], Draft { names, .. }: &Draft, sections: &Sections) {
    if sections.named_labels.width > 0 {
        sections.named_labels.fill(bytes, names.iter().map(|name| name.0.into()));
    }
    let ends = (1..=names.len()).map(|count| names[..count].iter().map(|name| name.1.len() as u64).sum());
    sections.name_ends.fill(bytes, ends);
    let mut order: Vec<u64> = (0..names.len() as u64).collect();
    order.sort_by_key(|&entry| names[entry as usize].1);
    sections.name_order.fill(bytes, order);
    sections.name_text.fill(bytes, names.iter().flat_map(|name| name.1.bytes().map(u64::from)));
}
