//! Any sequence of builder calls does what a plain model of the builder does.
//!
//! The input is a byte of choices, and then a byte for each call, most with a byte of argument.

use std::collections::BTreeMap;

use fastrand::Rng;
use tdag::{Builder, Error, Result};

use super::{ORDERS, answers, label_of, options, verified};
use crate::common::Plain;

const MOST_CALLS: usize = 4000;

#[derive(Clone, Copy)]
enum Call {
    Open(u32),
    OpenNamed(u8),
    Intern(u8),
    Close,
    Finish,
}

pub fn check(input: &[u8]) {
    let Some((&choices, program)) = input.split_first() else { return };
    let (mut options, mut model) = (options(ORDERS[usize::from(choices & 1)]), Model::default());
    if choices & 2 != 0 {
        options.set_name(label_of(choices), name(1)).unwrap();
        model.names.insert(name(1), label_of(choices));
        model.next_label = u64::from(label_of(choices)) + 1;
    }
    let mut builder = Builder::new(&options).unwrap();
    for call in decode(program) {
        model.call(&mut builder, call);
    }
    while model.depth > 0 {
        model.call(&mut builder, Call::Close);
    }
    model.call(&mut builder, Call::Finish);
}

/// Names of several lengths, the empty one among them.
fn name(byte: u8) -> Vec<u8> {
    vec![byte / 4; usize::from(byte % 4)]
}

fn decode(program: &[u8]) -> Vec<Call> {
    let (mut calls, mut bytes) = (Vec::new(), program.iter().copied());
    while let Some(byte) = bytes.next().filter(|_| calls.len() < MOST_CALLS) {
        let mut argument = || bytes.next().unwrap_or(0);
        match byte {
            0..100 => calls.push(Call::Close),
            100..190 => calls.push(Call::Open(u32::from(byte % 3))),
            190..210 => calls.push(Call::Open(label_of(argument()))),
            210..225 => calls.push(Call::OpenNamed(argument())),
            225..230 => calls.push(Call::Intern(argument())),
            230 => calls.push(Call::Finish),
            231.. => {
                let run = calls.len().saturating_sub(argument().into())..calls.len();
                (230..byte).for_each(|_| calls.extend_from_within(run.clone()));
            }
        }
    }
    calls.truncate(MOST_CALLS);
    calls
}

#[derive(Default)]
struct Model {
    /// Each node's depth and label.
    nodes: Vec<(u64, u32)>,
    names: BTreeMap<Vec<u8>, u32>,
    next_label: u64,
    depth: u64,
    events: u64,
    finished: bool,
}

impl Model {
    /// Makes a call on both the builder and the model.
    fn call(&mut self, builder: &mut Builder, call: Call) {
        let actual = match call {
            Call::Open(label) => builder.open(label).map(|()| None),
            Call::OpenNamed(byte) => builder.open_named(name(byte)).map(|()| None),
            Call::Intern(byte) => builder.intern(name(byte)).map(Some),
            Call::Close => builder.close().map(|()| None),
            Call::Finish => builder.finish().map(|tree| self.compare(&tree)).map(|()| None),
        };
        let summary = |error: Error| (std::mem::discriminant(&error), error.position());
        assert_eq!(actual.map_err(summary), self.apply(call).map_err(summary));
    }

    /// Gives the label for `Intern`.
    fn apply(&mut self, call: Call) -> Result<Option<u32>> {
        let event = self.events;
        match call {
            _ if self.finished => return Err(Error::Finished { event }),
            Call::Open(_) | Call::OpenNamed(_) if self.depth == 0 && event > 0 => {
                return Err(Error::MultipleRoots { position: event });
            }
            Call::Close if self.depth == 0 => return Err(Error::UnbalancedClose { event }),
            Call::Finish if event == 0 => return Err(Error::EmptyTree),
            Call::Finish if self.depth > 0 => return Err(Error::Unfinished { event, open: self.depth }),
            Call::Intern(byte) => return self.intern(byte).map(Some),
            Call::OpenNamed(byte) => return self.intern(byte).and_then(|label| self.apply(Call::Open(label))),
            Call::Open(label) => {
                self.nodes.push((self.depth, label));
                self.next_label = self.next_label.max(u64::from(label) + 1);
                (self.depth, self.events) = (self.depth + 1, event + 1);
            }
            Call::Close => (self.depth, self.events) = (self.depth - 1, event + 1),
            Call::Finish => self.finished = true,
        }
        Ok(None)
    }

    fn intern(&mut self, byte: u8) -> Result<u32> {
        if !self.names.contains_key(&name(byte)) {
            let label = self.next_label.try_into().map_err(|_| Error::InvalidArgument { cause: "no label is left" })?;
            self.names.insert(name(byte), label);
            self.next_label += 1;
        }
        Ok(self.names[&name(byte)])
    }

    fn compare(&self, built: &tdag::Tree) {
        let tree = verified(built);
        answers::check(&tree, &Plain::from_depths(self.nodes.iter().copied()), 6, &mut Rng::with_seed(self.events));
        assert_eq!(tree.stats().names, self.names.len() as u64);
        for (name, &label) in &self.names {
            assert_eq!((tree.name(label), tree.label(name)), (Some(&name[..]), Some(label)));
        }
    }
}
