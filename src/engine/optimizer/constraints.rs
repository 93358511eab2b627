//! Adds the filters that follow from others: a compared column is not null, and equal columns obey the same rules.

use super::{Op, Predicate, Step, position};
use crate::data::work;
use crate::engine::limits::MOST_CONSTRAINTS;
use crate::plan::typed::{Attribute, Settings, Typed, call};
use crate::plan::{JoinKind, Node};

/// Adds what can be inferred inside `step`, and gives the conditions that hold for its output.
pub fn infer(step: &mut Step) -> Vec<Predicate> {
    let mut known = Vec::new();
    for input in &mut step.inputs {
        known.push(infer(input));
    }
    if work::is_exhausted() { Vec::new() } else { infer_here(step, known) }
}

#[inline(never)]
fn infer_here(step: &mut Step, mut known: Vec<Vec<Predicate>>) -> Vec<Predicate> {
    let Step { op, inputs, output, .. } = step;
    let mut holding = match op {
        Op::Filter(own) => {
            let mut holding = known.remove(0);
            let given = holding.len();
            holding.extend_from_slice(own);
            close(&mut holding, None);
            // The filter's own conditions come first, so that a removed row is explained by them.
            let inferred = holding[given + own.len()..].to_vec();
            own.extend(inferred);
            holding
        }
        Op::Join(kind, condition) => {
            let mut all = known.concat();
            let given = all.len() + condition.len();
            all.extend_from_slice(condition);
            close(&mut all, Some("a null in a join's condition"));
            let is_matched = matches!(kind, JoinKind::Inner | JoinKind::Semi);
            let receives = [*kind == JoinKind::Right, matches!(kind, JoinKind::Left | JoinKind::Anti)];
            for (input, receives) in inputs.iter_mut().zip(receives) {
                if is_matched || receives {
                    input.filter(restricted(all[given..].to_vec(), &input.output));
                }
            }
            match kind {
                _ if is_matched => all,
                JoinKind::Right => known.remove(1),
                JoinKind::Full => Vec::new(),
                _ => known.remove(0),
            }
        }
        Op::Project(exprs) => renamed(known.remove(0), &exprs.iter().map(|it| &it.typed).collect::<Vec<_>>(), output),
        Op::Other(Node::Aggregate { session, keys, .. }) => {
            renamed(known.remove(0), &keys.iter().collect::<Vec<_>>(), &output[usize::from(session.is_some())..])
        }
        Op::Other(Node::Union) => {
            let mut shared: Option<Vec<Predicate>> = None;
            for (input, known) in inputs.iter().zip(known) {
                let columns: Vec<Typed> = input.output.iter().map(Typed::column).collect();
                let mut holding = renamed(known, &columns.iter().collect::<Vec<_>>(), output);
                holding.retain(|it| shared.as_ref().is_none_or(|shared| it.is_among(shared)));
                shared = Some(holding);
            }
            shared.unwrap_or_default()
        }
        _ => known.into_iter().next().unwrap_or_default(),
    };
    holding.truncate(MOST_CONSTRAINTS);
    restricted(holding, output)
}

fn restricted(mut predicates: Vec<Predicate>, columns: &[Attribute]) -> Vec<Predicate> {
    predicates.retain(|it| {
        it.expr.typed.is_deterministic() && !it.expr.typed.references().is_empty() && it.reads_only(columns)
    });
    predicates
}

/// Restates each condition in terms of the `columns` that `exprs` become.
fn renamed(mut predicates: Vec<Predicate>, exprs: &[&Typed], columns: &[Attribute]) -> Vec<Predicate> {
    for predicate in &mut predicates {
        predicate.expr.typed = predicate.expr.typed.substitute(&mut |part| {
            let is_kept = part.as_column().is_some_and(|column| position(columns, column.id).is_some());
            if is_kept || part.as_literal().is_some() {
                return None;
            }
            Some(Typed::column(&columns[exprs.iter().position(|expr| expr.same_as(part))?]))
        });
    }
    predicates
}

/// Adds what follows from `known`.
fn close(known: &mut Vec<Predicate>, null_reason: Option<&'static str>) {
    let add = |known: &mut Vec<Predicate>, inferred: Predicate| {
        if known.len() < MOST_CONSTRAINTS && !inferred.is_among(known) {
            known.push(inferred);
        }
    };
    let mut given = known.clone();
    given.retain(|predicate| predicate.expr.typed.is_deterministic());
    given.truncate(MOST_CONSTRAINTS);
    for equality in given.iter().take_while(|_| !work::is_exhausted()) {
        let Some(("=", [a, b])) = equality.expr.typed.as_call() else { continue };
        for (from, to) in [(a, b), (b, a)] {
            let is_column = |typed: &Typed| typed.as_column().is_some();
            let is_cast_column = matches!(from.as_call(), Some(("cast", [inner])) if is_column(inner));
            if !is_column(to) || !(is_column(from) || is_cast_column) {
                continue;
            }
            for other in &given {
                let typed = &other.expr.typed;
                let is_null_test = matches!(typed.as_call(), Some(("isnotnull", _)));
                if !is_null_test && !std::ptr::eq(other, equality) && typed.any(&|part| part.same_as(from)) {
                    add(known, other.implying(typed.substitute(&mut |part| part.same_as(from).then(|| to.clone()))));
                }
            }
        }
    }
    for predicate in &given {
        for column in predicate.columns_not_null() {
            if column.field.nullable
                && let Ok(typed) = call("isnotnull", vec![Typed::column(column)], &Settings::default())
            {
                add(known, Predicate { reason: null_reason.unwrap_or(predicate.reason), ..predicate.implying(typed) });
            }
        }
    }
}
