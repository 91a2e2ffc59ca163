//! Reads a buffer, and refuses one that breaks a rule. The numbers are those of the page's rules.

use super::clusters::Dag;
use super::layout::{Array, Header, Sections, crc32};

pub struct Reader<'a> {
    bytes: &'a [u8],
    pub header: Header,
    sections: Sections,
    dag: Dag,
    /// Each label that has a name, in ascending order.
    pub names: Vec<(u32, &'a [u8])>,
}

pub fn require(rule: bool) -> Option<()> {
    rule.then_some(())
}

pub fn ascends<T: Ord>(items: &[T]) -> Option<()> {
    require(items.is_sorted_by(|one, next| one < next))
}

impl<'a> Reader<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        require(bytes.starts_with(b"TDAG\x01\0\0\0"))?;
        let header = Header::read(bytes)?;
        require(header.length == bytes.len() as u64)?;
        let (sections, length) = header.sections();
        require(length == header.length.into())?;

        let mut reader = Self { bytes, header, sections, dag: Dag::default(), names: Vec::new() };
        reader.read_clusters()?;
        reader.check_literals()?;
        reader.read_top()?;
        // Rules 5 and 9.
        let derived = reader.dag.derived(&header, &reader.sections);
        require(derived.into_iter().all(|(array, right)| array.all(bytes) == right))?;
        let Sections { named_labels, name_ends, name_order, name_text, .. } = reader.sections;
        reader.names = read_names(bytes, [named_labels, name_ends, name_order, name_text])?;
        require(bytes[8..12] == crc32(&bytes[12..]).to_le_bytes())?;
        Some(reader)
    }

    /// The depth and the label of a node.
    pub fn node(&self, x: u64) -> (u64, u32) {
        let Self { bytes, header, sections, dag, .. } = self;
        let mut block = sections.buckets.get(bytes, x >> header.bucket_shift);
        while sections.starts.get(bytes, block + 1) <= x {
            block += 1;
        }
        let (mut place, mut k) = (16 * block as usize, x - sections.starts.get(bytes, block));
        while let Some(rest) = k.checked_sub(dag.weight(dag.top[place].0)) {
            (place, k) = (place + 1, rest);
        }
        let (symbol, level) = dag.top[place];
        let (rank, depth) = match dag.owner(symbol) {
            Some(cluster) => dag.node_of(cluster, dag.weight(cluster) + k),
            None => dag.node_of(symbol, k),
        };
        (level + depth, if header.label_width == 0 { rank } else { sections.labels.get(bytes, rank) } as u32)
    }

    /// Rules 1 to 4.
    fn read_clusters(&mut self) -> Option<()> {
        let Self { bytes, header, sections, dag, .. } = self;
        if header.label_width > 0 {
            ascends(&sections.labels.all(bytes))?;
        }
        dag.ranks = header.ranks;
        for merge in 0..header.merges {
            let record @ [_, _, drop, _, left, right] = header.record(sections, merge).map(|field| field.get(bytes, 0));
            let cluster = dag.merged(left, right, drop != 0)?;
            require(cluster.record == record && cluster.size <= header.nodes)?;
            dag.merges.push(cluster);
        }
        dag.tails = sections.tails.all(bytes);
        require(dag.tails.iter().all(|&owner| dag.cluster(owner).is_some_and(|cluster| cluster.tail() > 0)))?;
        require(dag.dag_height() == header.dag_height)
    }

    /// Rule 6.
    fn check_literals(&self) -> Option<()> {
        let Self { bytes, header, sections, dag, .. } = self;
        let entries = sections.literals.all(bytes);
        require(entries[..2] == [1, 257])?;
        for ((symbol, cluster), entry) in (2 * dag.ranks..).zip(&dag.merges).zip(&entries[2..]) {
            let start = entry >> 9;
            require(cluster.tail() == 0 && cluster.size < 256 && entry % 512 == dag.literal_entry(symbol))?;
            require(start + cluster.size <= header.pool)?;
            for k in 0..cluster.size {
                let depth = |at| sections.pool_depths.get(bytes, at);
                let spelled = (sections.pool_ranks.get(bytes, start + k), depth(start + k).checked_sub(depth(start))?);
                require(spelled == dag.node_of(symbol, k))?;
            }
        }
        Some(())
    }

    /// Rules 7 and 8.
    fn read_top(&mut self) -> Option<()> {
        let Self { bytes, header, sections, dag, .. } = self;
        for block in 0..header.blocks() {
            let [symbols, fields, row] = header.block(sections, block);
            let (is_steep, row) = (sections.steep_flags.get(bytes, block) == 1, row.get(bytes, 0));
            require(!is_steep || row < header.steep_blocks)?;
            let level = |slot| match is_steep {
                true => sections.steep_levels.get(bytes, 16 * row + slot),
                false => sections.lows.get(bytes, block) + fields.get(bytes, slot),
            };
            dag.top.extend((0..16).map(|slot| (symbols.get(bytes, slot), level(slot))));
        }
        require(dag.top.drain(header.top as usize..).all(|place| place == (0, 0)))?;
        require(dag.cluster(dag.top[0].0)?.single && after_item(dag, &dag.top, 0)?.is_empty())?;
        require(dag.top.iter().map(|place| u128::from(dag.weight(place.0))).sum::<u128>() == header.nodes.into())
    }
}

/// Rules 10 and 11. Gives each label that has a name.
pub fn read_names(bytes: &[u8], [labels, ends, order, text]: [Array; 4]) -> Option<Vec<(u32, &[u8])>> {
    let text = &bytes[(text.bit / 8) as usize..][..text.count as usize];
    let labels = if labels.width == 0 { (0..labels.count).collect() } else { labels.all(bytes) };
    ascends(&labels)?;
    let (mut names, mut start) = (Vec::new(), 0);
    for (label, end) in labels.into_iter().zip(ends.all(bytes)) {
        names.push((label as u32, text.get(start..end as usize)?));
        start = end as usize;
    }
    require(start == text.len())?;
    let ordered = order.all(bytes).into_iter().map(|entry| Some(names.get(entry as usize)?.1));
    ascends(&ordered.collect::<Option<Vec<_>>>()?).map(|()| names)
}

/// What is left of `places` after one item at `level`.
fn after_item<'a>(dag: &Dag, mut places: &'a [(u64, u64)], level: u64) -> Option<&'a [(u64, u64)]> {
    let &(head, _) = places.split_off_first().filter(|place| place.1 == level)?;
    let cluster = dag.cluster(head)?;
    if cluster.spine > 0 {
        places = after_item(dag, places, level + cluster.spine)?;
        while places.first().is_some_and(|place| place.1 == level + cluster.spine) {
            places = after_item(dag, places, level + cluster.spine)?;
        }
    }
    if cluster.tail() > 0 {
        places.split_off_first().filter(|place| (dag.owner(place.0), place.1) == (Some(head), level))?;
    }
    Some(places)
}
