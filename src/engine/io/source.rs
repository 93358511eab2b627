//! What the engine asks of a source. Offsets are the text that the offset log holds, one line each.

use super::conform::Fit;
use crate::data::{Error, Field, Lineage, Micros, Result, Rows, Schema, Table, Value};
use crate::engine::Session;
use crate::engine::fact::{Fact, Input, SourceInfo, Trigger};
use crate::plan::ReadSpec;

/// A part this long stays in the processor's cache on its way through a plan.
const PART_ROWS: usize = 4096;

/// Takes the rows of a read, a part at a time.
pub type Emit<'a> = &'a mut dyn FnMut(Rows) -> Result<()>;

/// What a source knows of its query.
#[derive(Clone)]
pub struct SourceSetup {
    /// Its place among the query's sources.
    pub index: usize,
    /// The query's checkpoint folder, as `fs::normalize` gives it.
    pub checkpoint: String,
    /// `Once` ignores rate limits. `AvailableNow` ends at what was there when the source was first asked.
    pub trigger: Trigger,
    /// The columns that `read` gives: any of the read's own, by name.
    pub columns: Schema,
}

/// In every method, `start` is the offset at which the batch before ended, if there was one.
pub trait Source {
    fn info(&self) -> SourceInfo;

    /// When `next_offset` will have something new, or fail: a time that may be past. Cheap, and writes nothing.
    fn ready_at(&mut self, session: &Session, start: Option<&str>) -> Option<Micros>;

    /// Where the next batch ends. There is nothing new if that is `None` or equals `start`.
    fn next_offset(&mut self, session: &Session, start: Option<&str>) -> Result<Option<String>>;

    fn read(&mut self, session: &Session, start: Option<&str>, end: &str, emit: Emit) -> Result<()>;

    /// On a restart, is shown the range of the last committed batch.
    fn resume(&mut self, _session: &Session, _start: Option<&str>, _end: &str) -> Result<()> {
        Ok(())
    }

    /// No batch will ask again for what lies before `end`. Called once the next batch's offsets are written.
    fn release(&mut self, _session: &Session, _end: &str) -> Result<()> {
        Ok(())
    }

    /// Whether Spark filters rows as it parses them, so that `numInputRows` leaves out those that a filter drops.
    fn filters_rows(&self) -> bool {
        false
    }

    /// Whether it makes rows for as long as time passes.
    fn is_endless(&self) -> bool {
        false
    }
}

impl SourceSetup {
    /// What the keys of the source's own folder in the checkpoint start with.
    pub(super) fn log_folder(&self) -> String {
        format!("{}sources/{}/", super::fs::inside(&self.checkpoint), self.index)
    }

    /// What entry 0 of that folder holds, which `first` decides on the first run.
    pub(super) fn beginning(&self, session: &Session, first: &dyn Fn() -> Result<String>) -> Result<String> {
        let (store, key) = (&session.world.store, self.log_folder() + "0");
        if let Some(text) = store.get(&key).as_ref().and_then(|record| record.as_text()?.strip_prefix("v1\n")) {
            return Ok(text.to_owned());
        }
        let text = first()?;
        store.put(&key, crate::storage::Record::text(&format!("v1\n{text}")));
        Ok(text)
    }

    pub(super) fn report_lost(&self, session: &Session, what: String) {
        session.world.report(Fact::InputLost { source: self.index, what });
    }
}

pub(super) fn describe(spec: &ReadSpec, place: String, inputs: Vec<Input>) -> SourceInfo {
    let (format, schema) = (spec.format.clone().unwrap_or_default(), spec.schema.clone().unwrap_or_default());
    SourceInfo { replayable: format != "socket", format, place, inputs, schema, line: None }
}

pub(super) fn foreign_offset(offset: &str) -> Error {
    let message = format!(
        "The checkpoint holds the offset {offset}, which this kind of source did not write. Use a new checkpoint."
    );
    Error::spark("INVALID_OFFSET", message)
}

/// Gathers whole rows of a source into parts that have only the columns asked for.
pub(super) struct Parts<'a> {
    fit: Fit<'a>,
    rows: Rows,
    emit: Emit<'a>,
}

impl<'a> Parts<'a> {
    pub fn new(from: &'a [Field], columns: &'a [Field], emit: Emit<'a>) -> Self {
        Self { fit: Fit::new(from, columns), rows: Rows::new(columns.len()), emit }
    }

    /// Emits all of `table`.
    pub fn of(table: &'a Table, columns: &'a [Field], emit: Emit<'a>) -> Result<()> {
        let mut parts = Self::new(&table.schema, columns, emit);
        for (index, row) in table.rows.iter().enumerate() {
            parts.push(row, table.rows.lineage(index).clone())?;
        }
        parts.flush()
    }

    pub fn push(&mut self, row: &[Value], lineage: Lineage) -> Result<()> {
        self.fit.push_values(row, &mut self.rows)?;
        self.rows.end_row(lineage);
        if self.rows.len() == PART_ROWS { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        let next = Rows::with_capacity(self.rows.width(), if self.rows.len() == PART_ROWS { PART_ROWS } else { 0 });
        let rows = std::mem::replace(&mut self.rows, next);
        if rows.is_empty() { Ok(()) } else { (self.emit)(rows) }
    }
}
