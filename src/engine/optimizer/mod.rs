//! The rules of Spark's optimiser that change what a job shows.
//!
//! Where a filter ends up decides which rows move the watermark, enter the state and count as input. Which columns
//! survive decides whether an operator sees the event time, and whether a failing expression runs at all. Rules that
//! only make Spark faster are left out.

mod constraints;
mod joins;
mod predicate;
mod prune;
mod pushdown;
mod reuse;
mod time_range;

use std::cell::RefCell;
use std::rc::Rc;

pub use predicate::{JoinKey, Predicate, is_data_source_filter, split_join_keys};
pub use time_range::{Band, Cutoff};

use crate::data::{Error, Line, Micros, Result, Schema, work};
use crate::engine::fact::Fact;
use crate::plan::typed::{Attribute, AttributeId, Settings, Typed, call};
use crate::plan::{JoinKind, Node, Plan, SetOperation, WindowCall};

const CLOCKS: [&str; 4] = ["current_timestamp", "now", "localtimestamp", "current_date"];

/// A node of the plan that the rules rewrite.
pub struct Step {
    pub op: Op,
    pub inputs: Vec<Step>,
    pub output: Vec<Attribute>,
    pub is_streaming: bool,
    pub line: Option<Line>,
}

#[allow(clippy::large_enum_variant, reason = "a plan is short-lived, and a boxed node could not be matched")]
pub enum Op {
    Project(Vec<Expr>),
    Filter(Vec<Predicate>),
    Join(JoinKind, Vec<Predicate>),
    /// Only the `kept` input runs. The other's sources still have offsets, and its watermark stays at the epoch.
    SkippedJoin {
        kept: usize,
    },
    /// Copies of one `withWatermark` call share an `identity`, and so a watermark.
    Watermark {
        column: AttributeId,
        delay: Micros,
        identity: (usize, Micros),
    },
    Other(Node),
}

/// An expression, and the line to blame if it fails.
#[derive(Clone)]
pub struct Expr {
    pub typed: Typed,
    pub line: Option<Line>,
}

pub fn optimize(plan: &Rc<Plan>, settings: &Settings) -> Result<Step> {
    let mut step = convert(plan, settings)?;
    pushdown::push(&mut step, Vec::new());
    joins::lower_semi_joins(&mut step)?;
    constraints::infer(&mut step);
    pushdown::push(&mut step, Vec::new());
    let (all, shared) = (ids(&step.output), step.shared_reads());
    prune::prune(&mut step, &all, &shared);
    if joins::skip_needless_joins(&mut step) {
        prune::prune(&mut step, &all, &shared);
    }
    // The rules stop short when the work runs out, so their result must not be used then.
    work::spend(1, work::PLAN_STEP).map(|()| step)
}

fn convert(plan: &Rc<Plan>, settings: &Settings) -> Result<Step> {
    let mut inputs = Vec::new();
    for input in &plan.inputs {
        inputs.push(convert(input, settings)?);
    }
    convert_node(plan, inputs, settings)
}

/// Kept out of `convert`, so that the recursion has a small frame.
#[inline(never)]
fn convert_node(plan: &Plan, mut inputs: Vec<Step>, settings: &Settings) -> Result<Step> {
    work::spend(plan.output.len(), work::PLAN_PART)?;
    let line = &plan.line;
    let mut implied = Vec::new();
    let mut imply = |typed, reason| Predicate::split(&typed, reason, line, &mut implied);
    let not_null = |typed: &Typed| call("isnotnull", vec![typed.clone()], settings);
    let op = match &plan.node {
        Node::Project(exprs) => {
            Op::Project(exprs.iter().map(|typed| Expr { typed: typed.clone(), line: line.clone() }).collect())
        }
        Node::Filter(condition) => {
            let mut predicates = Vec::new();
            Predicate::split(condition, "a filter", line, &mut predicates);
            Op::Filter(predicates)
        }
        Node::Join { kind, condition } => {
            let mut predicates = Vec::new();
            if let Some(condition) = condition {
                Predicate::split(condition, "a join's condition", line, &mut predicates);
            }
            Op::Join(*kind, predicates)
        }
        &Node::Watermark { column, delay } => {
            Op::Watermark { column, delay, identity: (Rc::as_ptr(&plan.inputs[0]).addr(), delay) }
        }
        Node::SetOperation { operation: SetOperation::Except, all: true } if plan.is_streaming => {
            return Err(Error::not_simulated("exceptAll on a stream").at(line.as_ref()));
        }
        node => {
            match node {
                Node::TimeWindow { time, .. } => imply(not_null(time)?, "a null event time"),
                Node::Aggregate { session: Some(session), .. } => imply(not_null(&session.time)?, "a null event time"),
                Node::Generate { args, outer, .. } => {
                    if let (false, [items]) = (outer, &args[..])
                        && items.as_column().is_some()
                    {
                        let size = call("size", vec![items.clone()], settings)?;
                        let zero = Typed::literal(0_i64.into(), size.data_type.clone());
                        imply(call(">", vec![size, zero], settings)?, "having nothing to explode");
                    }
                }
                _ => {}
            }
            Op::Other(node.clone())
        }
    };
    if let Some(input) = inputs.first_mut() {
        input.filter(implied);
    }
    let mut step =
        Step { op, inputs, output: plan.output.clone(), is_streaming: plan.is_streaming, line: line.clone() };
    step.reuse_input_ids(plan);
    if plan.is_streaming && matches!(plan.node, Node::SetOperation { .. }) {
        // Spark removes the duplicates of an EXCEPT with an aggregate, which has state.
        let keys = step.output.iter().map(Typed::column).collect();
        step.wrap(Op::Other(Node::Aggregate { session: None, keys, aggregates: Vec::new() }), line.clone());
    }
    Ok(step)
}

impl Step {
    pub fn schema(&self) -> Schema {
        self.output.iter().map(|column| column.field.clone()).collect()
    }

    pub fn is_source(&self) -> bool {
        self.is_streaming && matches!(self.op, Op::Other(Node::Read(_)))
    }

    /// The streaming reads at or below it, from left to right.
    pub fn sources(&self) -> Vec<&Self> {
        let mut sources = Vec::new();
        self.walk(&mut |step| sources.extend(step.is_source().then_some(step)));
        sources
    }

    /// Whether its output starts with the columns of its inputs.
    fn passes_columns_on(&self) -> bool {
        !matches!(self.op, Op::Project(_) | Op::Other(Node::Aggregate { .. } | Node::Union | Node::SetOperation { .. }))
    }

    /// The columns of its inputs that start its output.
    fn passed_columns(&self) -> Vec<Attribute> {
        let count = if matches!(self.op, Op::Join(JoinKind::Semi | JoinKind::Anti, _)) { 1 } else { 2 };
        let mut columns = Vec::new();
        for input in self.inputs.iter().take(count) {
            columns.extend_from_slice(&input.output);
        }
        columns
    }

    /// Makes a column that is only passed on keep its id, so that the rules can follow it.
    fn reuse_input_ids(&mut self, plan: &Plan) {
        if !self.passes_columns_on() {
            return;
        }
        let mut is_renamed = false;
        for (passed, column) in self.passed_columns().iter().zip(&mut self.output) {
            is_renamed |= std::mem::replace(&mut column.id, passed.id) != passed.id;
        }
        if is_renamed {
            self.select(&(0..self.output.len()).collect::<Vec<_>>());
            self.output.clone_from(&plan.output);
        }
    }

    /// Puts a step with the same columns on top of this one.
    fn wrap(&mut self, op: Op, line: Option<Line>) {
        let top = Self { op, inputs: Vec::new(), output: self.output.clone(), is_streaming: self.is_streaming, line };
        let below = std::mem::replace(self, top);
        self.inputs.push(below);
    }

    /// Puts its only input in its place.
    fn unwrap(&mut self) {
        if let Some(input) = self.inputs.pop() {
            *self = input;
        }
    }

    fn filter(&mut self, predicates: Vec<Predicate>) {
        let mut distinct: Vec<Predicate> = Vec::new();
        for predicate in predicates {
            if !predicate.is_among(&distinct) {
                distinct.push(predicate);
            }
        }
        if !distinct.is_empty() {
            self.wrap(Op::Filter(distinct), None);
        }
    }

    /// Keeps only the columns at these positions.
    fn select(&mut self, positions: &[usize]) {
        let kept: Vec<Attribute> = positions.iter().map(|&position| self.output[position].clone()).collect();
        let exprs = kept.iter().map(|column| Expr { typed: Typed::column(column), line: None }).collect();
        self.wrap(Op::Project(exprs), None);
        self.output = kept;
    }

    /// Every expression that it evaluates.
    pub fn expressions(&self) -> Vec<&Typed> {
        match &self.op {
            Op::Project(exprs) => exprs.iter().map(|expr| &expr.typed).collect(),
            Op::Filter(predicates) | Op::Join(_, predicates) => predicates.iter().map(|it| &it.expr.typed).collect(),
            Op::Watermark { .. } | Op::SkippedJoin { .. } => Vec::new(),
            Op::Other(node) => expressions(node),
        }
    }

    /// Each use of chance in it or below it, and of the clock if that counts too.
    pub fn unrepeatable(&self, counts_clock: bool) -> Vec<Fact> {
        let found = RefCell::new(Vec::new());
        let look = |typed: &Typed, line: &Option<Line>| {
            typed.any(&|part| {
                let Some((name, args)) = part.as_call() else { return false };
                let is_chance = !part.is_deterministic() && args.iter().all(Typed::is_deterministic);
                let is_found = is_chance || (counts_clock && CLOCKS.contains(&name));
                found
                    .borrow_mut()
                    .extend(is_found.then(|| Fact::Nondeterministic { what: format!("{name}()"), line: line.clone() }));
                is_found
            });
        };
        self.walk(&mut |step| match &step.op {
            Op::Project(exprs) => exprs.iter().for_each(|expr| look(&expr.typed, &expr.line)),
            Op::Filter(predicates) => predicates.iter().for_each(|it| look(&it.expr.typed, &it.expr.line)),
            _ => step.expressions().iter().for_each(|typed| look(typed, &step.line)),
        });
        found.take()
    }

    /// Visits this step and all below it, each before its inputs.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.inputs.iter().for_each(|input| input.walk(visit));
    }

    /// Whether `test` holds here or anywhere below.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.inputs.iter().any(|input| input.any(test))
    }
}

/// Every expression that a node of the plan evaluates.
pub fn expressions(node: &Node) -> Vec<&Typed> {
    let mut all: Vec<&Typed> = Vec::new();
    match node {
        Node::Project(exprs) | Node::Generate { args: exprs, .. } => all.extend(exprs),
        Node::Filter(typed) | Node::TimeWindow { time: typed, .. } | Node::Join { condition: Some(typed), .. } => {
            all.push(typed);
        }
        Node::Aggregate { session, keys, aggregates } => {
            if let Some(session) = session {
                all.push(&session.time);
                all.push(&session.gap);
            }
            all.extend(keys);
            for aggregate in aggregates {
                all.extend(&aggregate.args);
                all.extend(&aggregate.filter);
            }
        }
        Node::Sort(order) => order.iter().for_each(|key| all.push(&key.expr)),
        Node::Over { partition, order, calls } => {
            all.extend(partition);
            order.iter().for_each(|key| all.push(&key.expr));
            for window_call in calls {
                match window_call {
                    WindowCall::Ranking { args, .. } => all.extend(args),
                    WindowCall::Aggregate { call, .. } => {
                        all.extend(&call.args);
                        all.extend(&call.filter);
                    }
                }
            }
        }
        _ => {}
    }
    all
}

fn ids(columns: &[Attribute]) -> Vec<AttributeId> {
    columns.iter().map(|column| column.id).collect()
}

pub fn position(columns: &[Attribute], id: AttributeId) -> Option<usize> {
    let found = columns.iter().position(|column| column.id == id);
    work::add(1 + found.unwrap_or(columns.len()) / 2, work::PART_SEEN);
    found
}

/// Whether `typed` reads nothing but these columns.
pub fn reads_only(typed: &Typed, columns: &[Attribute]) -> bool {
    typed.references().iter().all(|column| position(columns, column.id).is_some())
}

/// Whether `typed` calls one of these functions, at any depth.
pub fn calls_any(typed: &Typed, names: &[&str]) -> bool {
    typed.any(&|part| part.as_call().is_some_and(|(name, _)| names.contains(&name)))
}
