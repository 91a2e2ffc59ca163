//! Finds the candidates of a step such as `//*[@id = 'x']` from the attribute that they must have, which is mostly far
//! rarer than elements of any name.

use super::item::{self, Item};
use super::labels::Labels;
use super::probe::Probe;
use super::run::Run;
use super::scan::Wanted;
use super::sweep::Sweep;
use super::syntax::{Axis, Expr, Id, Step};
use crate::Result;

/// With fewer nodes for each candidate, listing all elements costs less than going up from the attributes.
const LEAST_SPREAD: u64 = 32;

/// The candidates from which their spread is judged.
const SAMPLE: usize = 64;

pub(super) struct Lead<'a> {
    pub attributes: Sweep<'a>,
    /// What their values must pass.
    probe: Option<Probe>,
    labels: Labels<'a>,
}

impl<'a> Lead<'a> {
    /// The step's predicates must read no position.
    pub fn new(run: &Run<'a>, contexts: &[Item], step: &Step) -> Result<Option<Self>> {
        let labels = run.plan.labels[step.test];
        if step.axis != Axis::Descendant || labels.only().is_some() || labels.is_empty() {
            return Ok(None);
        }
        for &predicate in step.predicates.iter().filter(|&&predicate| !run.must_split(predicate)) {
            if let Some((name, probe)) = required_attribute(run, predicate)? {
                let attributes = Sweep::new(run.model, contexts, &[], Axis::AttributeBelow, name)?;
                return Ok(Some(Self { attributes, probe, labels }));
            }
        }
        Ok(None)
    }

    /// The next candidates among those of the step's own sweep, and whether that should go on in place of this.
    pub fn next(&mut self, run: &Run<'a>, sweep: &mut Sweep<'a>, enough: usize) -> Result<(Vec<Item>, bool)> {
        let mut attributes = self.attributes.next(run.model, enough)?;
        if let Some(probe) = self.probe {
            let marks = run.test_values(&attributes, probe)?;
            item::retain(&mut attributes, &marks);
        }
        let mut found = run.model.parents(&attributes)?;
        found.retain(|element| self.labels.has(element.label));
        sweep.keep_within_zones(&mut found, 0)?;
        let are_dense =
            found.len() >= SAMPLE && found[found.len() - 1].node - found[0].node < LEAST_SPREAD * found.len() as u64;
        if are_dense {
            sweep.start_at(found[found.len() - 1].next());
        }
        Ok((found, are_dense))
    }
}

/// An attribute without which a predicate is false, with a test that its value must pass.
fn required_attribute<'a>(run: &Run<'a>, id: Id) -> Result<Option<(Labels<'a>, Option<Probe>)>> {
    if let Expr::And(operands) = run.expr(id) {
        return operands.iter().find_map(|&operand| required_attribute(run, operand).transpose()).transpose();
    }
    let probe = run.probe(id);
    let Some([Step { axis: Axis::Attribute, test, .. }]) = run.relative_steps(probe.map_or(id, Probe::paths)) else {
        return Ok(None);
    };
    let name = run.plan.labels[*test];
    let is_required = (name.only().is_some() || name.is_empty())
        && !probe.map_or(Ok(false), |probe| run.passes_without_node(probe))?;
    Ok(is_required.then_some((name, probe)))
}
