//! Reads a whole store, and the samples of children. It panics where the bytes break a rule.

use std::collections::{BTreeMap, BTreeSet};

use super::container::{SAMPLES, SEGMENTS, VALUES, integer, section};

#[derive(Default)]
pub struct Store {
    /// Each node's value, with the label of its column.
    pub values: BTreeMap<u64, (u32, Vec<u8>)>,
    /// Each wide node's count of children, and its samples.
    pub wide: BTreeMap<u64, (u64, Vec<u64>)>,
    /// The features of the format that reading has met.
    pub met: BTreeSet<&'static str>,
}

#[derive(Clone, Copy)]
struct Stream<'a> {
    bytes: &'a [u8],
    bit: usize,
}

fn bits(value: u64) -> u64 {
    (64 - value.leading_zeros()).into()
}

fn from_zigzag(number: u64) -> i64 {
    if number.is_multiple_of(2) { (number / 2) as i64 } else { -(number.div_ceil(2) as i64) }
}

impl<'a> Stream<'a> {
    fn at(bytes: &'a [u8], bit: u64) -> Self {
        Self { bytes, bit: bit as usize }
    }

    /// Choosing a slot may look past the end, where any bits will do.
    fn field(&mut self, width: u64) -> u64 {
        (0..width).fold(0, |field, _| {
            let bit = self.bytes.get(self.bit / 8).map_or(0, |byte| byte >> (7 - self.bit % 8) & 1);
            self.bit += 1;
            field << 1 | u64::from(bit)
        })
    }

    fn take(&mut self, count: u64) -> &'a [u8] {
        let start = self.bit.div_ceil(8);
        self.bit = 8 * (start + count as usize);
        &self.bytes[start..self.bit / 8]
    }

    fn integer(&mut self, count: u64) -> u64 {
        integer(self.take(count))
    }

    fn varint(&mut self) -> u64 {
        let further = { *self }.integer(1) % 8;
        self.integer(1 + further) >> 3
    }

    fn ramp(&mut self, count: u64) -> Vec<u64> {
        let (slope, base, width) = (self.varint(), from_zigzag(self.varint()), self.integer(1));
        (0..count).map(|index| (index * slope / 256 + self.field(width)).strict_add_signed(base)).collect()
    }

    fn is_at_end(&self) -> bool {
        self.bit.div_ceil(8) == self.bytes.len()
    }
}

struct Column<'a> {
    label: u32,
    count: u64,
    first_entry: u64,
    entries: u64,
    block_shift: u64,
    run_shift: u64,
    gap_width: u64,
    /// Numbered from 1, as on the page.
    parts: Vec<&'a [u8]>,
}

impl Store {
    pub fn read(bytes: &[u8]) -> Self {
        let mut store = Self::default();
        let values = &mut Stream::at(section(bytes, VALUES).unwrap(), 0);
        for record in section(bytes, SEGMENTS).unwrap().chunks(24) {
            let [first, end, offset] = [0, 8, 16].map(|at| integer(&record[at..at + 8]));
            assert!(8 * offset == values.bit as u64 && (1..=1 << 22).contains(&(end - first)));
            store.meet(offset > 0, "several segments");
            for (node, label, value) in store.segment(values) {
                assert!(first + node < end);
                store.meet(store.values.contains_key(&(first + node)), "pieces");
                store.values.entry(first + node).or_insert((label, Vec::new())).1.extend(value);
            }
        }
        assert!(values.is_at_end());
        if let Some(bytes) = section(bytes, SAMPLES) {
            let stream = &mut Stream::at(bytes, 0);
            let (wide, samples) = (stream.varint(), stream.varint());
            let [nodes, counts, firsts, samples] = [wide, wide, wide, samples].map(|count| stream.ramp(count));
            for ((node, count), first) in nodes.into_iter().zip(counts).zip(firsts) {
                store.wide.insert(node, (count, samples[first as usize..][..(count as usize - 1) / 128].to_vec()));
            }
            assert!(stream.is_at_end());
            store.meet(true, "samples");
        }
        store
    }

    fn meet(&mut self, is_met: bool, feature: &'static str) {
        self.met.extend(is_met.then_some(feature));
    }

    fn decode(&mut self, code: &[u8], stream: &mut Stream<'_>) -> u64 {
        let (stride, slot_bits) = (usize::from(code[0] / 16), code[0] % 16);
        let (slots, ranges) = code[1..].split_at(4 << slot_bits);
        let slot = integer(&slots[4 * { *stream }.field(slot_bits.into()) as usize..][..4]);
        let (sum, is_listed) = ((slot / 64 + stream.field(slot % 32)) % (1 << 26), slot & 32 != 0);
        self.meet(true, if is_listed { "listed slot" } else { "direct slot" });
        if !is_listed {
            return sum;
        }
        let range = integer(&ranges[sum as usize * stride..][..stride]);
        (range - (1 << range.trailing_zeros())) / 2 + stream.field(range.trailing_zeros().into())
    }

    fn segment(&mut self, stream: &mut Stream<'_>) -> Vec<(u64, u32, Vec<u8>)> {
        let records: Vec<_> = (0..stream.varint()).map(|_| [4; 3].map(|bytes| stream.integer(bytes))).collect();
        let count = stream.varint();
        let token_width = bits(count.saturating_sub(1)).max(5);
        let rules: Vec<_> = (0..count).map(|_| stream.field(2 * token_width + 1)).collect();
        let tokens: Vec<_> = (0..count).map(|token| self.spell(token, &rules, token_width, 24)).collect();

        let (mut columns, mut before) = (Vec::new(), [0; 3]);
        for record @ [label, entries, bytes] in records {
            let own = &mut Stream::at(stream.take(bytes - before[2]), 0);
            let (count, first, second) = (own.varint(), own.integer(1), own.integer(1));
            let ends: Vec<_> = [0, 0].into_iter().chain((0..14).map(|_| own.integer(second % 32))).collect();
            columns.push(Column {
                label: label as u32,
                count,
                first_entry: before[1],
                entries: entries - before[1],
                block_shift: first / 32,
                run_shift: second / 32,
                gap_width: first % 32,
                parts: ends.windows(2).map(|ends| own.take(ends[1] - ends[0])).collect(),
            });
            assert!(own.is_at_end());
            before = record;
        }
        let entries: Vec<_> = columns.iter().flat_map(|column| self.entries(column, &tokens)).collect();
        let places = columns.iter().flat_map(|column| self.places(column, before[1]));
        places.map(|(node, label, entry)| (node, label, entries[entry as usize].clone())).collect()
    }

    fn spell(&mut self, token: u64, rules: &[u64], token_width: u64, room: u32) -> Vec<u8> {
        let rule = rules[token as usize];
        if rule % 2 == 1 {
            return (rule / 8).to_le_bytes()[..=rule as usize / 2 % 4].to_vec();
        }
        self.meet(true, "pair");
        let halves = [(rule / 2) >> token_width, rule / 2 % (1 << token_width)];
        let text = halves.map(|half| self.spell(half, rules, token_width, room.strict_sub(1))).concat();
        assert!(text.len() <= 255);
        text
    }

    fn places(&mut self, column: &Column<'_>, entries: u64) -> Vec<(u64, u32, i64)> {
        let Column { count, run_shift, gap_width, ref parts, .. } = *column;
        let (index, runs) = (&mut Stream::at(parts[3], 0), count.div_ceil(1 << run_shift));
        let [starts, step_bits, reference_bits, named] = [(); 4].map(|()| index.ramp(runs));
        let (mut places, width) = (Vec::<(u64, u32, i64)>::new(), bits(entries).max(7) + 1);
        self.meet(runs > 1, "several runs");
        for run in 0..runs as usize {
            let (mut steps, mut references) =
                (Stream::at(parts[12], step_bits[run]), Stream::at(parts[13], reference_bits[run]));
            let (mut node, mut fresh, first) = (starts[run], (column.first_entry + named[run]) as i64, places.len());
            let (mut last, mut mark) = (fresh - 1, 0);
            for place in 0..(count - first as u64).min(1 << run_shift) {
                let step = self.decode(parts[1], &mut steps);
                let way = step >> gap_width;
                let reference = if way == 3 { self.decode(parts[2], &mut references) } else { 0 };
                let n = reference % (1 << width);
                let (feature, entry) = match (way, reference >> width) {
                    (0, _) => ("new", fresh),
                    (1, _) => ("same", last),
                    (2, _) => ("next", mark + 1),
                    (3, 0) => ("absolute", n as i64),
                    (3, 1) => ("relative", mark + from_zigzag(n)),
                    (3, 2) => ("back", places[first + place.strict_sub(n + 1) as usize].2),
                    (3, 3) => ("recent", fresh - 1 - n as i64),
                    _ => panic!("no such step"),
                };
                self.meet(true, feature);
                self.meet(entry < column.first_entry as i64, "another column's entry");
                node += step % (1 << gap_width);
                places.push((node, column.label, entry));
                (node, fresh, last) = (node + 1, fresh + i64::from(way == 0), entry);
                mark = if way >= 2 { entry } else { mark };
            }
            assert!(starts.get(run + 1).is_none_or(|&next| node <= next));
        }
        places
    }

    fn entries(&mut self, column: &Column<'_>, tokens: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let (parts, mut entries) = (&column.parts, Vec::new());
        if column.entries == 0 {
            self.meet(true, "no entries");
            return entries;
        }
        let blocks = Stream::at(parts[11], 0).ramp(column.entries.div_ceil(1 << column.block_shift));
        self.meet(blocks.len() > 1, "several blocks");
        for bit in blocks {
            let (stream, mut block, mut number) = (&mut Stream::at(parts[14], bit), Vec::<Vec<u8>>::new(), 0u64);
            for _ in 0..(column.entries - entries.len() as u64).min(1 << column.block_shift) {
                let head = self.decode(parts[4], stream);
                block.push(if (32..256).contains(&head) {
                    self.meet(true, ["number", "difference"][head as usize % 2]);
                    number = match head % 2 {
                        0 => self.decode(parts[8], stream),
                        _ => number.strict_add_signed(from_zigzag(self.decode(parts[9], stream))),
                    };
                    self.number(parts[10], (head as usize - 32) / 2, number, stream)
                } else {
                    self.text(parts, head, &block, tokens, stream)
                });
            }
            entries.extend(block);
        }
        entries
    }

    fn text(
        &mut self,
        parts: &[&[u8]],
        head: u64,
        block: &[Vec<u8>],
        tokens: &[Vec<u8>],
        stream: &mut Stream<'_>,
    ) -> Vec<u8> {
        let prefix = if parts[5].is_empty() { 0 } else { self.decode(parts[5], stream) as usize };
        let mut text = match prefix % 256 {
            0 => Vec::new(),
            length => block[block.len() - (prefix / 256 + 1)][..length].to_vec(),
        };
        self.meet(!text.is_empty(), if prefix < 256 { "near prefix" } else { "far prefix" });
        self.meet(true, if head < 32 { "counted tokens" } else { "measured tokens" });
        let (mut count, start) = (0, stream.bit);
        while if head < 32 { count < head } else { stream.bit - start < head as usize - 256 } {
            let is_first = text.is_empty() && !parts[6].is_empty();
            self.meet(is_first, "first token");
            text.extend(&tokens[self.decode(parts[if is_first { 6 } else { 7 }], stream) as usize]);
            count += 1;
        }
        assert!(text.len() <= 2 << 20);
        text
    }

    fn number(&mut self, templates: &[u8], index: usize, number: u64, stream: &mut Stream<'_>) -> Vec<u8> {
        let (kind, template) = (usize::from(templates[0]), &templates[2 + index * usize::from(templates[1])..]);
        let (text, placeholders) = (&template[2..][..template[0].into()], usize::from(template[1]));
        let show = |number: u64, width: usize| match kind {
            0 => format!("{number:0width$}"),
            1 => format!("{number:0width$x}"),
            _ => format!("{number:0width$X}"),
        };
        let leading = placeholders.min(if kind == 0 { 15 } else { 12 });
        let mut digits = show(number, leading);
        for done in (leading..placeholders).step_by(3) {
            let count = (placeholders - done).min(3);
            digits += &show(stream.field(if kind == 0 { [4, 7, 10] } else { [4, 8, 12] }[count - 1]), count);
        }
        self.meet(true, ["decimal", "lowercase", "uppercase"][kind]);
        self.meet(leading < placeholders, if kind == 0 { "plain decimal digits" } else { "plain hexadecimal digits" });
        self.meet(digits.len() > placeholders, "digits left over");
        let (mut shown, mut digits) = (1 + digits.len() - placeholders, digits.bytes());
        let fill = |&byte: &u8| match byte {
            255 => digits.by_ref().take(std::mem::replace(&mut shown, 1)).collect(),
            _ => vec![byte],
        };
        text.iter().flat_map(fill).collect()
    }
}
