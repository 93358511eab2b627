//! Hands a batch's result to a sink or to a function.

use std::rc::Rc;

use super::{BatchFunction, StreamSpec};
use crate::data::{Error, Result, Rows, Schema, Table};
use crate::engine::fact::Target;
use crate::engine::io::{self, Checkpointing, Sink, SinkSetup};
use crate::engine::operators::{HandedBatch, Reading};
use crate::engine::{CrashPoint, CurrentBatch, Session};

pub enum Output {
    Sink(Box<dyn Sink>),
    Foreach(Rc<dyn BatchFunction>),
    ForeachBatch(Rc<dyn BatchFunction>),
}

impl Output {
    pub fn open(session: &Session, spec: &StreamSpec, schema: Schema) -> Result<Self> {
        Ok(match spec.function.clone() {
            Some(function) if function.is_per_row() => Self::Foreach(function),
            Some(function) => Self::ForeachBatch(function),
            None => {
                let setup = SinkSetup { name: spec.name.clone(), mode: spec.mode, schema };
                Self::Sink(io::open_sink(session, &spec.write, &setup)?)
            }
        })
    }

    fn sink(&self) -> Option<&dyn Sink> {
        if let Self::Sink(sink) = self { Some(&**sink) } else { None }
    }

    pub fn format(&self) -> &str {
        match self {
            Self::Sink(sink) => sink.format(),
            Self::Foreach(_) => "foreach",
            Self::ForeachBatch(_) => "foreachBatch",
        }
    }

    pub fn target(&self) -> Option<Target> {
        self.sink()?.target()
    }

    pub fn checkpointing(&self) -> Checkpointing {
        self.sink().map_or(Checkpointing::Optional, Sink::checkpointing)
    }

    pub fn start(&self, session: &Session) {
        self.sink().into_iter().for_each(|sink| sink.start(session));
    }

    /// Whether it has this batch already, so that Spark would not compute it.
    pub fn holds(&self, session: &Session, batch: &CurrentBatch) -> bool {
        self.sink().is_some_and(|sink| sink.holds(session, batch))
    }

    /// Whether it runs a copy of the plan. The state is written, but the query learns nothing of what the batch saw.
    pub fn hides_batch(&self, session: &Session) -> bool {
        self.sink().is_some_and(|sink| sink.hides_input_rows(session))
    }

    /// Whether Spark computes a batch only if, and when, this asks for its rows.
    pub fn is_lazy(&self) -> bool {
        matches!(self, Self::ForeachBatch(_))
    }

    /// Says how much of the result was used. Only a lazy output is given a `failure`.
    pub fn write(
        &mut self,
        session: &Session,
        batch: &CurrentBatch,
        table: Rc<Table>,
        failure: Option<Error>,
    ) -> Result<Reading> {
        let tear = session.world.armed_point(&batch.label, batch.id);
        let rows_before_tear =
            if let Some(CrashPoint::DuringSink { after_rows }) = tear { Some(after_rows) } else { None };
        let mut reading = Reading::All;
        match self {
            Self::Sink(sink) => sink.write(session, batch, table)?,
            Self::Foreach(function) => function.call(first_rows(table, rows_before_tear), batch.id)?,
            Self::ForeachBatch(function) => {
                let handed = Rc::new(HandedBatch { table: table.clone(), failure, reading: Reading::Nothing.into() });
                let outer = session.handed.replace(Some(handed.clone()));
                let outcome = function.call(table, batch.id);
                session.handed.replace(outer);
                outcome?;
                reading = handed.reading.get();
            }
        }
        // A write that had no place to tear dies at its end.
        if let Some(after_rows) = rows_before_tear {
            session.world.pass(&batch.label, batch.id, CrashPoint::DuringSink { after_rows })?;
        }
        Ok(reading)
    }
}

fn first_rows(table: Rc<Table>, count: Option<usize>) -> Rc<Table> {
    let Some(count) = count else { return table };
    let mut rows = Rows::new(table.rows.width());
    for (index, row) in table.rows.iter().enumerate().take(count) {
        rows.push(row, table.rows.lineage(index).clone());
    }
    Rc::new(Table { schema: table.schema.clone(), rows })
}
