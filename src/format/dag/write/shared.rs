//! The sections that every codec has: the labels, the tiers and the names.

use crate::format::dag::bits::{ROW, width_of};
use crate::format::dag::header::Header;
use crate::format::dag::layout::Layout;
use crate::format::dag::search::Tier;
use crate::{Document, Label, Result, memory};

/// What a shape's ranks mean, and where it came from.
#[derive(Default)]
pub(crate) struct Legend<'a> {
    /// The label of each rank, ascending.
    pub labels: Vec<Label>,
    /// In ascending order of label.
    pub names: Vec<(Label, &'a [u8])>,
    pub document: Document,
    pub values: bool,
}

impl Legend<'_> {
    /// Completes `header` and writes a shape. `sections` writes the codec's own, and `extremes` has each
    /// block's least level and greatest depth.
    pub(super) fn write(
        &self,
        header: Header,
        extremes: Vec<(u64, u64)>,
        sections: impl FnOnce(&mut [u8], &Layout),
    ) -> Result<Vec<u8>> {
        // An ascending list that is not 0, 1, 2 and so on ends above its last index.
        let list_width = |last: Option<Label>, count: usize| match last {
            Some(last) if last as usize >= count => width_of(last.into()),
            _ => 0,
        };
        let header = Header {
            document: self.document,
            values: self.values,
            ranks: self.labels.len() as u64,
            names: self.names.len() as u64,
            name_bytes: self.names.iter().map(|(_, name)| name.len() as u64).sum(),
            label_width: list_width(self.labels.last().copied(), self.labels.len()),
            named_width: list_width(self.names.last().map(|&(label, _)| label), self.names.len()),
            depth_width: widest(extremes.iter().map(|&(_, high)| high)),
            ..header
        };
        let (layout, length) = Layout::new(&header)?;
        let mut bytes = memory::filled(memory::length(length)?, 0)?;
        if header.label_width > 0 {
            layout.labels.put_all(&mut bytes, self.labels.iter().map(|&label| label.into()));
        }
        sections(&mut bytes, &layout);
        write_tiers(&mut bytes, &layout, extremes)?;
        write_names(&mut bytes, &layout, &self.names)?;
        header.write(&mut bytes);
        Ok(bytes)
    }
}

pub(super) fn widest(values: impl Iterator<Item = u64>) -> u32 {
    width_of(values.fold(0, |all, value| all | value))
}

fn write_tiers(bytes: &mut [u8], layout: &Layout, mut entries: Vec<(u64, u64)>) -> Result<()> {
    for tier in std::iter::successors(Some(Tier::lowest(layout)), |tier| tier.above()) {
        tier.within(layout.lows).put_all(bytes, entries.iter().map(|&(low, _)| low));
        tier.within(layout.highs).put_all(bytes, entries.iter().map(|&(_, high)| high));
        let sum_up =
            |row: &[(u64, u64)]| row.iter().fold((u64::MAX, 0), |all, one| (all.0.min(one.0), all.1.max(one.1)));
        entries = memory::collected(entries.chunks(ROW as usize).map(sum_up))?;
    }
    Ok(())
}

fn write_names(bytes: &mut [u8], layout: &Layout, names: &[(Label, &[u8])]) -> Result<()> {
    if layout.named_labels.width > 0 {
        layout.named_labels.put_all(bytes, names.iter().map(|&(label, _)| label.into()));
    }
    let mut order = memory::collected(0..names.len())?;
    order.sort_unstable_by_key(|&entry| names[entry].1);
    layout.name_order.put_all(bytes, order.into_iter().map(|entry| entry as u64));
    let mut end = 0;
    for (entry, (_, name)) in (0..).zip(names) {
        bytes[layout.name_text as usize + end..][..name.len()].copy_from_slice(name);
        end += name.len();
        layout.name_ends.put(bytes, entry, end as u64);
    }
    Ok(())
}
