//! Where rows enter a plan.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::statistics::Statistics;
use super::{Emit, Flow, Operator, Stop};
use crate::data::{Error, Line, Result, Rows, Schema, Table, work};
use crate::engine::context::Context;
use crate::engine::fact::Fact;
use crate::engine::io::{self, Source};
use crate::plan::ReadSpec;

/// One source of a query.
pub struct Feed {
    pub source: RefCell<Box<dyn Source>>,
    /// Its place among the query's sources.
    pub index: usize,
    pub line: Option<Line>,
    /// The offset at which the last committed batch ended.
    pub start: RefCell<Option<String>>,
    /// The offset at which the running batch ends.
    pub end: RefCell<Option<String>>,
    /// The rows that the running batch has read, and those of them that are in files that Spark would skip.
    rows: Cell<usize>,
    rows_skipped: Cell<usize>,
    /// Whether the page has been shown the running batch's rows.
    is_reported: Cell<bool>,
}

impl Feed {
    pub fn new(source: Box<dyn Source>, index: usize, line: Option<Line>) -> Self {
        Self {
            source: source.into(),
            index,
            line,
            start: None.into(),
            end: None.into(),
            rows: 0.into(),
            rows_skipped: 0.into(),
            is_reported: false.into(),
        }
    }

    pub fn begin_batch(&self, end: Option<String>) {
        self.end.replace(end);
        self.rows.set(0);
        self.rows_skipped.set(0);
        self.is_reported.set(false);
    }

    /// Spark's `numInputRows`.
    pub fn input_rows(&self) -> usize {
        self.rows.get().saturating_sub(self.rows_skipped.get())
    }

    pub fn has_data(&self) -> bool {
        self.end.borrow().is_some() && self.end != self.start
    }
}

/// How much of its batch a `foreachBatch` function has used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Nothing,
    Part,
    All,
}

/// The batch that a `foreachBatch` function is given. Spark computes it only when the function uses it.
pub struct HandedBatch {
    pub table: Rc<Table>,
    /// What computing it failed with.
    pub failure: Option<Error>,
    pub reading: Cell<Reading>,
}

fn emit_all(rows: &Rows, context: &Context, emit: Emit) -> Flow {
    context.count_cells_read(rows.len() * rows.width().max(1));
    for (index, row) in rows.iter().enumerate() {
        work::spend(1, work::ROW_READ)?;
        emit(row, rows.lineage(index))?;
    }
    Ok(())
}

/// Pushes on the rows that `read` gives, a part at a time. A failure further on is not blamed on the read.
fn relay(context: &Context, emit: Emit, read: &mut dyn FnMut(io::Emit) -> Result<()>) -> Flow {
    let mut flow: Flow = Ok(());
    let outcome = read(&mut |rows| {
        if flow.is_ok() {
            flow = emit_all(&rows, context, emit);
        }
        if let Err(Stop::Failed(error)) = &flow { Err(error.clone()) } else { Ok(()) }
    });
    flow.and(outcome.map_err(Stop::Failed))
}

pub fn local(table: Rc<Table>) -> Operator {
    Box::new(move |context, emit| emit_all(&table.rows, context, emit))
}

pub fn handed(batch: Rc<HandedBatch>) -> Operator {
    Box::new(move |context, emit| {
        if let Some(error) = &batch.failure {
            return Err(error.clone().into());
        }
        let flow = emit_all(&batch.table.rows, context, emit);
        batch.reading.update(|reading| reading.max(if flow.is_ok() { Reading::All } else { Reading::Part }));
        flow
    })
}

pub fn read(spec: Rc<ReadSpec>, columns: Schema, line: Option<Line>) -> Operator {
    Box::new(move |context, emit| {
        relay(context, emit, &mut |take| {
            io::read(context.session, &spec, &columns, take).map_err(|error| error.at(line.as_ref()))
        })
    })
}

pub fn stream(feed: Rc<Feed>, columns: Schema, statistics: Option<Statistics>) -> Operator {
    Box::new(move |context, emit| {
        let (start, end) = (feed.start.borrow(), feed.end.borrow());
        let Some(end) = end.as_deref().filter(|_| feed.has_data()) else { return Ok(()) };
        let read = |take: io::Emit| {
            let outcome = feed.source.borrow_mut().read(context.session, start.as_deref(), end, &mut |part| {
                if statistics.as_ref().is_some_and(|statistics| !statistics.admit(&part, context)) {
                    feed.rows_skipped.update(|count| count + part.len());
                }
                take(part)
            });
            outcome.map_err(|error| error.at(feed.line.as_ref()))
        };
        context.source.set(feed.index);
        if !context.traced {
            return relay(context, emit, &mut |take| read(take));
        }
        let mut rows = Rows::new(columns.len());
        read(&mut |part| {
            rows.extend(&part);
            Ok(())
        })?;
        let table = Rc::new(Table { schema: columns.clone(), rows });
        if !feed.is_reported.replace(true) {
            context.report(Fact::Read { source: feed.index, table: table.clone() });
        }
        emit_all(&table.rows, context, emit)
    })
}

/// Counts the rows that pass as the feed's input.
pub fn counted(input: Operator, feed: Rc<Feed>) -> Operator {
    Box::new(move |context, emit| {
        input(context, &mut |row, lineage| {
            feed.rows.update(|count| count + 1);
            emit(row, lineage)
        })
    })
}
