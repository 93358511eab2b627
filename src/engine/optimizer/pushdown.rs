//! Moves each filter as far toward the sources as Spark does.

use std::mem::take;

use super::predicate::inline;
use super::{Expr, Op, Predicate, Step, calls_any};
use crate::data::{DataType, work};
use crate::plan::typed::{Attribute, Typed};
use crate::plan::{JoinKind, Node};

const PARSERS: [&str; 2] = ["from_json", "from_csv"];

/// Applies the deterministic `predicates` to the output of `step`, and pushes down every filter inside it.
pub fn push(step: &mut Step, predicates: Vec<Predicate>) {
    if work::is_exhausted() {
        return;
    }
    let mut staying = predicates;
    let mut passing = route(step, &mut staying).into_iter();
    for input in &mut step.inputs {
        push(input, passing.next().unwrap_or_default());
    }
    if matches!(&step.op, Op::Filter(own) if own.is_empty()) {
        step.unwrap();
    }
    step.filter(staying);
}

/// Takes out of `above` what can go below `step`, and gives the predicates for each input.
#[inline(never)]
fn route(step: &mut Step, above: &mut Vec<Predicate>) -> Vec<Vec<Predicate>> {
    let Step { op, inputs, output, line, .. } = step;
    let passing = match op {
        Op::Filter(own) => {
            let mut passing = extract(own, &mut |it| it.expr.typed.is_deterministic().then(|| it.clone()));
            if own.is_empty() {
                passing.append(above);
            }
            passing
        }
        Op::Join(kind, condition) => return route_join(kind, condition, inputs, above),
        _ if above.is_empty() => Vec::new(),
        Op::Project(exprs) if exprs.iter().all(|expr| expr.typed.is_deterministic()) => {
            // Below a parser the filter would parse each row again, for no visible difference.
            let only_parses = only_parses(exprs) && !inputs[0].any(&does_more_than_parse);
            extract(above, &mut |predicate| {
                let inlined = rewrite(predicate, output, exprs)?;
                (!(only_parses && calls_any(&inlined.expr.typed, &PARSERS))).then_some(inlined)
            })
        }
        Op::Watermark { column, .. } => extract(above, &mut |predicate| {
            predicate.expr.typed.references().iter().all(|read| read.id != *column).then(|| predicate.clone())
        }),
        Op::Other(Node::Aggregate { session, keys, .. }) if keys.iter().all(Typed::is_deterministic) => {
            let columns = &output[usize::from(session.is_some())..][..keys.len()];
            let keys: Vec<Expr> = keys.iter().map(|key| Expr { typed: key.clone(), line: line.clone() }).collect();
            extract(above, &mut |predicate| {
                let is_on_keys = !predicate.expr.typed.references().is_empty() && predicate.reads_only(columns);
                rewrite(predicate, columns, &keys).filter(|_| is_on_keys)
            })
        }
        Op::Other(Node::Union) => {
            let above = take(above);
            let for_input = |input: &Step| {
                let columns: Vec<Expr> =
                    input.output.iter().map(|column| Expr { typed: Typed::column(column), line: None }).collect();
                extract(&mut above.clone(), &mut |predicate| rewrite(predicate, output, &columns))
            };
            return inputs.iter().map(for_input).collect();
        }
        Op::Other(Node::Generate { .. } | Node::TimeWindow { .. } | Node::Sort(_)) => on_side(above, &inputs[0]),
        _ => Vec::new(),
    };
    vec![passing]
}

fn route_join(
    kind: &mut JoinKind,
    condition: &mut Vec<Predicate>,
    inputs: &[Step],
    above: &mut Vec<Predicate>,
) -> Vec<Vec<Predicate>> {
    use JoinKind::{Anti, Full, Inner, Left, Right, Semi};
    let rejects = |side: usize| above.iter().any(|predicate| predicate.rejects_nulls(&inputs[side].output));
    if matches!(kind, Left | Right | Full) {
        let pads_left = *kind != Left && !rejects(0);
        let pads_right = *kind != Right && !rejects(1);
        *kind = [[Inner, Left], [Right, Full]][usize::from(pads_left)][usize::from(pads_right)];
    }
    let takes_filters = [matches!(kind, Inner | Left | Semi | Anti), matches!(kind, Inner | Right)];
    let takes_condition = [matches!(kind, Inner | Semi | Right), matches!(kind, Inner | Semi | Left | Anti)];
    let mut passing = vec![Vec::new(), Vec::new()];
    for (side, input) in inputs.iter().enumerate() {
        if takes_condition[side] {
            passing[side] = on_side(condition, input);
        }
        if takes_filters[side] {
            passing[side].append(&mut on_side(above, input));
        }
    }
    if *kind == Inner {
        condition.append(above);
    }
    passing
}

/// Takes out the predicates that read only `input`.
fn on_side(predicates: &mut Vec<Predicate>, input: &Step) -> Vec<Predicate> {
    extract(predicates, &mut |it| {
        (it.expr.typed.is_deterministic() && it.reads_only(&input.output)).then(|| it.clone())
    })
}

/// Takes out the predicates that `lower` can rewrite.
fn extract(predicates: &mut Vec<Predicate>, lower: &mut dyn FnMut(&Predicate) -> Option<Predicate>) -> Vec<Predicate> {
    let mut lowered = Vec::new();
    for predicate in take(predicates) {
        match lower(&predicate) {
            Some(rewritten) => lowered.push(rewritten),
            None => predicates.push(predicate),
        }
    }
    lowered
}

fn rewrite(predicate: &Predicate, columns: &[Attribute], made_from: &[Expr]) -> Option<Predicate> {
    Some(Predicate { expr: inline(&predicate.expr, columns, made_from)?, ..predicate.clone() })
}

fn only_parses(exprs: &[Expr]) -> bool {
    exprs.iter().all(|Expr { typed, .. }| match typed.as_call() {
        Some(("cast", [inner])) => typed.data_type == DataType::String && inner.as_column().is_some(),
        Some((name, _)) => PARSERS.contains(&name),
        None => true,
    })
}

fn does_more_than_parse(step: &Step) -> bool {
    match &step.op {
        Op::Project(exprs) => !only_parses(exprs),
        Op::Filter(_) | Op::Other(Node::Read(_) | Node::Local(_)) => false,
        _ => true,
    }
}
