//! Drops the columns that nothing reads, and joins projections that follow each other.

use std::cell::Cell;
use std::rc::Rc;

use super::predicate::inline;
use super::{Expr, Op, Step, calls_any, ids, position};
use crate::data::work;
use crate::plan::typed::{Attribute, AttributeId};
use crate::plan::{Node, ReadSpec};

/// Functions that may leave an argument unevaluated, and so spare it from failing.
const CONDITIONALS: [&str; 8] = ["case", "if", "coalesce", "nvl", "ifnull", "nvl2", "and", "or"];

/// Narrows `step` toward the `wanted` columns. Where keeping others shows no difference, it may keep them.
/// The `shared` reads keep all theirs, since one source serves each use.
pub fn prune(step: &mut Step, wanted: &[AttributeId], shared: &[Rc<ReadSpec>]) {
    if matches!(&step.op, Op::Other(Node::Read(spec)) if shared.iter().any(|other| Rc::ptr_eq(spec, other))) {
        return;
    }
    let widest = step.inputs.iter().map(|input| input.output.len()).fold(step.output.len(), usize::max);
    if work::spend(widest, widest / 4 + work::PLAN_PART).is_err() {
        return;
    }
    let passed = step.passed_columns().len();
    let needs = narrow(step, wanted);
    let is_exact =
        matches!(step.op, Op::Join(..) | Op::SkippedJoin { .. } | Op::Other(Node::Deduplicate { .. } | Node::Union));
    for (input, needed) in step.inputs.iter_mut().zip(&needs) {
        prune(input, needed, shared);
        if is_exact && ids(&input.output) != *needed {
            let positions: Vec<usize> = needed.iter().filter_map(|&id| position(&input.output, id)).collect();
            input.select(&positions);
            collapse(input);
        }
    }
    if step.passes_columns_on() {
        follow_inputs(step, passed);
    }
    collapse(step);
}

/// Drops what `step` itself computes in vain, and gives the columns that it needs of each input.
#[inline(never)]
fn narrow(step: &mut Step, wanted: &[AttributeId]) -> Vec<Vec<AttributeId>> {
    let mut keep: Vec<bool> = step.output.iter().map(|column| wanted.contains(&column.id)).collect();
    let mut needed = if step.passes_columns_on() { wanted.to_vec() } else { Vec::new() };
    match &mut step.op {
        Op::Project(exprs) => retain(exprs, &keep),
        Op::Other(Node::Aggregate { aggregates, .. }) => {
            let keys = keep.len() - aggregates.len();
            keep[..keys].fill(true);
            retain(aggregates, &keep[keys..]);
        }
        Op::Other(Node::Union) => {
            retain(&mut step.output, &keep);
            let kept_of = |input: &Step| {
                let mut columns = input.output.clone();
                retain(&mut columns, &keep);
                ids(&columns)
            };
            return step.inputs.iter().map(kept_of).collect();
        }
        Op::Other(Node::SetOperation { .. }) => return step.inputs.iter().map(|input| ids(&input.output)).collect(),
        Op::Other(Node::Deduplicate { keys, within_watermark }) => {
            needed.extend_from_slice(keys);
            let event_times = step.inputs[0].output.iter().filter(|column| column.watermark_delay.is_some());
            event_times.filter(|_| *within_watermark).for_each(|column| needed.push(column.id));
        }
        Op::Other(Node::Read(_)) => retain(&mut step.output, &keep),
        Op::Watermark { column, .. } => needed.push(*column),
        _ => {}
    }
    if !step.passes_columns_on() {
        retain(&mut step.output, &keep);
    }
    for typed in step.expressions() {
        typed.references().iter().for_each(|column| needed.push(column.id));
    }
    let needed_of =
        |input: &Step| input.output.iter().map(|column| column.id).filter(|id| needed.contains(id)).collect();
    step.inputs.iter().map(needed_of).collect()
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

/// Makes the first `passed` columns of the output match what the inputs now give.
#[inline(never)]
fn follow_inputs(step: &mut Step, passed: usize) {
    let mut output = step.passed_columns();
    for column in &mut output {
        if let Some(own) = position(&step.output, column.id) {
            *column = step.output[own].clone();
        }
    }
    output.extend_from_slice(&step.output[passed..]);
    step.output = output;
}

/// Merges a projection with the one below it, if that evaluates nothing twice.
#[inline(never)]
fn collapse(step: &mut Step) {
    if let (Op::Project(upper), [Step { op: Op::Project(lower), output, .. }]) = (&mut step.op, &step.inputs[..])
        && can_merge(upper, output, lower)
        && let Some(merged) = upper.iter().map(|expr| inline(expr, output, lower)).collect()
    {
        *upper = merged;
        step.inputs[0].unwrap();
    }
}

fn can_merge(upper: &[Expr], columns: &[Attribute], lower: &[Expr]) -> bool {
    columns.iter().zip(lower).filter(|(_, made)| made.typed.as_call().is_some()).all(|(column, made)| {
        if work::is_exhausted() {
            return false;
        }
        let uses = Cell::new(0);
        let blurs_line = upper.iter().any(|Expr { typed, .. }| {
            let before = uses.get();
            typed.any(&|part| {
                uses.set(uses.get() + usize::from(part.as_column().is_some_and(|read| read.id == column.id)));
                false
            });
            // Apart, each expression is blamed on its own line. Merging shows only under a condition.
            uses.get() > before && typed.as_column().is_none() && !calls_any(typed, &CONDITIONALS)
        });
        !blurs_line && uses.get() <= 1 && made.typed.is_deterministic()
    })
}
