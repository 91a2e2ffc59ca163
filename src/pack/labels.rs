//! Gives a label to each node of a segment.
//!
//! Names are labels, and so are the keys that recur. A value goes to the column of its *setting*: the
//! element, attribute or key that it stands under. It is a label instead if it is frequent there and
//! follows the structure.

use super::inline::{self, Candidate};
use super::part::{KINDS, Part};
use super::shape::{CLOSE, Shape};
use crate::hash::{Map, hasher, out_of_memory};
use crate::kind::{RECORDS, STORED};
use crate::memory::{self, TryPush};
use crate::values::{StringId, Strings, Values};
use crate::{Kind, Label, Result};

/// The most keys, values and columns that are labels, and the longest text of one. These bound the
/// memory that labels take, whatever the document.
const MAX_KEYS: usize = 1 << 14;
const MAX_VALUES: usize = 1 << 15;
const MAX_COLUMNS: usize = 1 << 12;
const MAX_TEXT: usize = 256;

/// Up to this many keys in a segment are all labels. Among more, those that occur this often are.
const FEW_KEYS: usize = 256;
const MIN_KEY_USES: u32 = 32;

/// A setting with fewer values in a segment has no column of its own, whose tables would outweigh them.
const MIN_COLUMN: usize = 48;

const NONE: u32 = u32::MAX;

/// The labels of what a node stands under: an element and its attribute, or the nearest key.
type Setting = [Label; 2];

/// The values of one kind and setting in a segment.
struct Group {
    kind: Kind,
    setting: Setting,
    /// The label, where the kind or the name settles it.
    label: Label,
    /// The node of each value, and its text.
    values: Values,
    /// The index of each one's event.
    events: Vec<u32>,
}

pub(super) struct Labeller {
    /// The setting below each open node.
    open: Vec<Setting>,
    /// The name of each label that can be part of a setting.
    titles: Map<Label, StringId>,
    names: Strings,
    name: Vec<u8>,
    /// How many keys, values and columns have labels.
    keys: usize,
    values: usize,
    columns: usize,
}

/// What is found out about one segment.
struct Survey<'a> {
    strings: &'a Strings,
    /// For each string: its label as an element or key, and as an attribute.
    labels: Vec<[Label; 2]>,
    fixed: [Label; KINDS.len()],
    groups: Vec<Group>,
    group_of: Map<(Setting, u8), u32>,
}

impl Survey<'_> {
    #[inline]
    fn add(&mut self, kind: Kind, setting: Setting, label: Label, value: (u32, StringId), event: usize) -> Result<()> {
        let group = match self.group_of.get(&(setting, kind as u8)) {
            Some(&group) => group as usize,
            None => {
                self.group_of.try_reserve(1).map_err(out_of_memory)?;
                self.group_of.insert((setting, kind as u8), self.groups.len() as u32);
                self.groups.try_push(Group { kind, setting, label, values: Vec::new(), events: Vec::new() })?;
                self.groups.len() - 1
            }
        };
        self.groups[group].values.try_push(value)?;
        self.groups[group].events.try_push(event as u32)
    }
}

impl Labeller {
    pub fn new() -> Self {
        let (open, names, name) = Default::default();
        Self { open, titles: Map::with_hasher(hasher()), names, name, keys: 0, values: 0, columns: 0 }
    }

    /// Gives `shape` the events of a segment, and gives back the columns of what is left to store.
    pub fn label(&mut self, parts: &[Part], strings: &Strings, shape: &mut Shape) -> Result<Vec<(Label, Values)>> {
        let labels = memory::filled(strings.count(), [NONE; 2])?;
        let mut survey = Survey {
            strings,
            labels,
            fixed: [NONE; KINDS.len()],
            groups: Vec::new(),
            group_of: Map::with_hasher(hasher()),
        };
        self.label_keys(parts, &mut survey, shape)?;
        let first_event = shape.events.len();
        self.label_structure(parts, &mut survey, shape)?;

        let may_inline = |group: &Group| group.label == NONE;
        let candidates = survey.groups.iter().filter(|group| may_inline(group));
        let candidates =
            memory::collected(candidates.map(|group| Candidate { values: &group.values, events: &group.events }))?;
        let mut verdicts = inline::choose(&candidates, strings, &shape.events[first_event..], first_event)?.into_iter();
        drop(candidates);

        let mut columns: Vec<(Label, Values)> = Vec::new();
        let mut inlined = memory::filled(strings.count(), NONE)?;
        for mut group in survey.groups {
            let frequent = if may_inline(&group) { verdicts.next().unwrap_or_default() } else { Vec::new() };
            for &id in frequent.iter().filter(|&&id| strings.get(id).len() <= MAX_TEXT) {
                self.spell(&[group.kind.mark(), strings.get(id)])?;
                inlined[id as usize] = limited(&self.name, &mut self.values, MAX_VALUES, shape)?.unwrap_or(NONE);
            }
            let stored = group.values.iter().filter(|&&(_, id)| inlined[id as usize] == NONE).count();
            if group.label == NONE && stored > 0 {
                group.label = self.column(group.kind, Some(group.setting).filter(|_| stored >= MIN_COLUMN), shape)?;
            }
            for (&(_, id), &event) in group.values.iter().zip(&group.events) {
                let own = inlined[id as usize];
                shape.events[event as usize] = if own == NONE { group.label } else { own };
            }
            group.values.retain(|&(_, id)| inlined[id as usize] == NONE);
            frequent.iter().for_each(|&id| inlined[id as usize] = NONE);
            if stored > 0 {
                columns.try_push((group.label, group.values))?;
            }
        }
        merge(columns)
    }

    /// Gives `shape` a node whose text is too long for a segment, and gives back its label.
    pub fn label_alone(&mut self, kind: Kind, name: &[u8], shape: &mut Shape) -> Result<Label> {
        let label = match kind {
            Kind::Element | Kind::Attribute | Kind::Instruction => {
                shape.builder.intern(self.spell(&[kind.mark(), name])?)?
            }
            _ => self.column(kind, None, shape)?,
        };
        shape.events.try_push(label)?;
        match kind {
            Kind::Element | Kind::Attribute | Kind::Key | Kind::File => self.open.try_push([NONE; 2]),
            _ => shape.events.try_push(CLOSE),
        }
        .map(|()| label)
    }

    /// Follows a root that was put above the first record.
    pub fn enter_records(&mut self) -> Result<()> {
        self.open.try_push([NONE; 2])
    }

    fn spell(&mut self, pieces: &[&[u8]]) -> Result<&[u8]> {
        self.name.clear();
        self.name.try_reserve(pieces.iter().map(|piece| piece.len()).sum())?;
        pieces.iter().for_each(|piece| self.name.extend_from_slice(piece));
        Ok(&self.name)
    }

    /// Keeps a label's name, for the titles of columns.
    fn remember(&mut self, label: Label, kind: Kind, text: &[u8]) -> Result<Label> {
        if text.len() <= MAX_TEXT && self.titles.len() < MAX_KEYS && !self.titles.contains_key(&label) {
            self.spell(&[kind.mark(), text])?;
            self.titles.try_reserve(1).map_err(out_of_memory)?;
            self.titles.insert(label, self.names.intern(&self.name)?);
        }
        Ok(label)
    }

    /// The label of the column for a setting, or for all settings that have none.
    fn column(&mut self, kind: Kind, setting: Option<Setting>, shape: &mut Shape) -> Result<Label> {
        if kind.mark().is_empty() {
            return shape.builder.intern(kind.fixed_name());
        }
        let [outer, inner] =
            setting.unwrap_or([NONE; 2]).map(|label| self.titles.get(&label).map_or(&[][..], |&id| self.names.get(id)));
        let between: &[u8] = if inner.first() == Some(&crate::kind::ATTRIBUTE) { b"/" } else { b"" };
        let name = memory::collected([&[STORED], kind.mark(), outer, between, inner].into_iter().flatten().copied())?;
        match limited(&name, &mut self.columns, MAX_COLUMNS, shape)? {
            Some(label) => Ok(label),
            None => shape.builder.intern(&name[..2]),
        }
    }

    /// Finds the keys that are labels. The others are data.
    fn label_keys(&mut self, parts: &[Part], survey: &mut Survey<'_>, shape: &mut Shape) -> Result<()> {
        let mut uses = memory::filled(survey.strings.count(), 0u32)?;
        parts.iter().filter(|part| part.kind() == Some(Kind::Key)).for_each(|part| uses[part.text() as usize] += 1);
        let least = if uses.iter().filter(|&&count| count > 0).count() <= FEW_KEYS { 1 } else { MIN_KEY_USES };
        for (id, &count) in (0..).zip(&uses).filter(|(_, count)| **count > 0) {
            let key = survey.strings.get(id);
            if key.len() <= MAX_TEXT {
                self.spell(&[Kind::Key.mark(), key])?;
                if let Some(label) =
                    limited(&self.name, &mut self.keys, if count >= least { MAX_KEYS } else { 0 }, shape)?
                {
                    survey.labels[id as usize][0] = self.remember(label, Kind::Key, key)?;
                }
            }
        }
        Ok(())
    }

    /// Writes the events, with a gap for each value's label, and sorts the values into groups.
    fn label_structure(&mut self, parts: &[Part], survey: &mut Survey<'_>, shape: &mut Shape) -> Result<()> {
        let (mut node, mut target) = (0, NONE);
        for &part in parts {
            let (setting, event) = (self.open.last().copied().unwrap_or([NONE; 2]), shape.events.len());
            let value = (node, part.text());
            let (label, below) = match part.kind() {
                None if part == Part::CLOSE => {
                    self.open.pop();
                    shape.events.try_push(CLOSE)?;
                    continue;
                }
                None if part == Part::RECORDS => (shape.builder.intern(RECORDS)?, Some(setting)),
                None => {
                    target = shape
                        .builder
                        .intern(self.spell(&[Kind::Instruction.mark(), survey.strings.get(part.text())])?)?;
                    continue;
                }
                Some(kind @ (Kind::Element | Kind::Attribute | Kind::Boolean | Kind::Null)) => {
                    let known = &mut survey.labels[part.text() as usize][usize::from(kind != Kind::Element)];
                    if *known == NONE {
                        let text = survey.strings.get(part.text());
                        let label = shape.builder.intern(self.spell(&[kind.mark(), text])?)?;
                        *known = self.remember(label, kind, text)?;
                    }
                    let outer = if kind == Kind::Element { NONE } else { setting[1] };
                    (*known, matches!(kind, Kind::Element | Kind::Attribute).then_some([outer, *known]))
                }
                Some(Kind::Key) => match survey.labels[part.text() as usize][0] {
                    NONE => {
                        if survey.fixed[Kind::Key as usize] == NONE {
                            survey.fixed[Kind::Key as usize] = self.column(Kind::Key, None, shape)?;
                        }
                        survey.add(Kind::Key, [NONE; 2], survey.fixed[Kind::Key as usize], value, event)?;
                        (NONE, Some(setting))
                    }
                    label => (label, Some([NONE, label])),
                },
                Some(kind @ (Kind::Text | Kind::String | Kind::Number)) => {
                    survey.add(kind, setting, NONE, value, event)?;
                    (NONE, None)
                }
                Some(Kind::Instruction) => {
                    survey.add(Kind::Instruction, [NONE, target], target, value, event)?;
                    (target, None)
                }
                Some(kind) => {
                    if survey.fixed[kind as usize] == NONE {
                        survey.fixed[kind as usize] = shape.builder.intern(kind.fixed_name())?;
                    }
                    let label = survey.fixed[kind as usize];
                    if matches!(kind, Kind::Comment | Kind::Doctype | Kind::Declaration | Kind::File) {
                        survey.add(kind, [NONE; 2], label, value, event)?;
                    }
                    (label, (!matches!(kind, Kind::Comment | Kind::Doctype | Kind::Declaration)).then_some(setting))
                }
            };
            // A gap must not look like the end of a node.
            shape.events.try_push(label.min(CLOSE - 1))?;
            match below {
                Some(below) => self.open.try_push(below)?,
                None => shape.events.try_push(CLOSE)?,
            }
            node += 1;
        }
        Ok(())
    }
}

/// The label of a name. It gets a new one only while `count` is below `most`.
fn limited(name: &[u8], count: &mut usize, most: usize, shape: &mut Shape) -> Result<Option<Label>> {
    let known = shape.builder.label(name);
    if known.is_some() || *count >= most {
        return Ok(known);
    }
    *count += 1;
    shape.builder.intern(name).map(Some)
}

/// Sorts the columns by label, and joins those that share one.
fn merge(mut columns: Vec<(Label, Values)>) -> Result<Vec<(Label, Values)>> {
    columns.sort_unstable_by_key(|(label, values)| (*label, values[0].0));
    let mut merged: Vec<(Label, Values)> = memory::with_capacity(columns.len())?;
    for (label, values) in columns {
        match merged.last_mut() {
            Some((last, all)) if *last == label => {
                all.try_reserve(values.len())?;
                all.extend(values);
            }
            _ => merged.push((label, values)),
        }
    }
    merged.iter_mut().for_each(|(_, values)| values.sort_unstable());
    Ok(merged)
}
