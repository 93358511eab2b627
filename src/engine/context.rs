//! What the operators share while one plan runs: the time, the limits, and the way to explain a row.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Session;
use super::fact::{Fact, Fate};
use super::limits::{CELLS_HELD_PER_CELL_READ, MOST_CELLS_HELD, MOST_COMPARISONS, MOST_ROW_FACTS, MOST_ROWS_MADE};
use crate::data::{Error, Lineage, Micros, Result, Value, work};
use crate::plan::typed::EvalContext;

pub struct Context<'a> {
    pub session: &'a Session,
    pub eval: EvalContext<'a>,
    pub traced: bool,
    /// The source whose rows are passing through.
    pub source: Cell<usize>,
    parse_failures: &'a RefCell<Vec<String>>,
    rows_left: Cell<usize>,
    comparisons_left: Cell<usize>,
    cells_left: Cell<usize>,
    facts_left: Cell<usize>,
}

impl Context<'_> {
    /// Runs `body` with fresh limits, and with `now` as the current timestamp.
    pub fn enter(session: &Session, now: Micros, body: &mut dyn FnMut(&Context) -> Result<()>) -> Result<()> {
        let traced = session.world.traced;
        let parse_failures = RefCell::default();
        let note: &dyn Fn(String) = &|reason| RefCell::<Vec<String>>::borrow_mut(&parse_failures).push(reason);
        body(&Context {
            session,
            eval: EvalContext { now, random: &|| session.world.random(), on_unparsable: traced.then_some(note) },
            traced,
            source: Cell::new(0),
            parse_failures: &parse_failures,
            rows_left: MOST_ROWS_MADE.into(),
            comparisons_left: MOST_COMPARISONS.into(),
            cells_left: MOST_CELLS_HELD.into(),
            facts_left: if traced { MOST_ROW_FACTS } else { 0 }.into(),
        })
    }

    /// Counts a row that a join, an explode or a sliding window made.
    #[inline]
    pub fn count_row_made(&self) -> Result<()> {
        work::spend(1, work::ROW_MADE)?;
        spend(&self.rows_left, 1, "rows out of the joins, explodes and windows of one batch", MOST_ROWS_MADE)
    }

    #[inline]
    pub fn count_comparisons(&self, count: usize) -> Result<()> {
        work::spend(count, work::ROW_MADE)?;
        spend(&self.comparisons_left, count, "pairs of rows compared in one batch", MOST_COMPARISONS)
    }

    pub fn count_cells_read(&self, count: usize) {
        work::add(count, work::CELL);
        self.cells_left.set(self.cells_left.get().saturating_add(count.saturating_mul(CELLS_HELD_PER_CELL_READ)));
    }

    /// Counts values that are about to be kept.
    pub fn hold(&self, values: &[Value]) -> Result<()> {
        work::keep(values)?;
        spend(&self.cells_left, weight(values).max(1), "cells made and held by one batch", MOST_CELLS_HELD)
    }

    /// Whether there is anyone to tell about one more row.
    #[inline]
    pub fn wants_fact(&self) -> bool {
        self.facts_left.get() > 0
    }

    pub fn report(&self, fact: Fact) {
        self.facts_left.set(self.facts_left.get().saturating_sub(1));
        self.session.world.report(fact);
    }

    #[inline]
    pub fn explain(&self, lineage: &Lineage, fate: impl FnOnce() -> Fate) {
        if self.wants_fact() && !lineage.events().is_empty() {
            self.report(Fact::Row { lineage: lineage.clone(), fate: fate() });
        }
    }

    /// Blames this row for whatever has failed to parse since the last call.
    #[inline]
    pub fn explain_parsing(&self, lineage: &Lineage) {
        if self.traced {
            for reason in self.parse_failures.take() {
                self.explain(lineage, || Fate::Unparsable(reason));
            }
        }
    }
}

#[inline]
fn spend(left: &Cell<usize>, amount: usize, what: &str, most: usize) -> Result<()> {
    left.set(left.get().checked_sub(amount).ok_or_else(|| Error::limit(what, most))?);
    Ok(())
}

/// The memory that keeping a copy takes, in cells. What is shared already costs nothing more.
fn weight(values: &[Value]) -> usize {
    let own = |value: &Value| match value {
        Value::Str(text) if Rc::strong_count(text) == 1 => text.len() / work::BYTES_PER_CELL,
        Value::Binary(bytes) if Rc::strong_count(bytes) == 1 => bytes.len() / work::BYTES_PER_CELL,
        Value::List(items) if Rc::strong_count(items) == 1 => weight(items),
        _ => 0,
    };
    values.len() + values.iter().map(own).sum::<usize>()
}
