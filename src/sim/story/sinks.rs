//! What was written where, and which rows a sink holds twice.

use std::hash::BuildHasher;
use std::rc::Rc;

use super::{Story, Tick};
use crate::data::{DataType, EventId, Field, Line, Map, Rows, Table, Value};
use crate::engine::fact::{OutputMode, Target, WriteKind};
use crate::engine::io;
use crate::storage::Store;

pub struct Sink {
    pub target: Target,
    /// When a query first named it, or something first wrote to it.
    pub since: Tick,
    pub writes: Vec<Written>,
    /// When the process that held a memory table ended.
    forgotten: Vec<Tick>,
    /// The writes that no later batch has run again.
    standing: Vec<usize>,
    /// Rows that were written by batches that are now running again, with how many of each.
    expected: Map<u64, usize>,
}

pub struct Written {
    pub tick: Tick,
    /// The index of the query and of its batch, unless the program itself wrote.
    pub by: Option<(usize, usize)>,
    pub kind: WriteKind,
    /// What the write was given.
    pub table: Rc<Table>,
    pub line: Option<Line>,
    /// The indexes of the rows that an earlier attempt had written too.
    pub repeats: Vec<usize>,
}

/// What a sink holds.
pub struct SinkView {
    pub table: Rc<Table>,
    /// Sorted by row.
    pub repeats: Vec<(usize, Repeat)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    /// The sink has another row made from the same events.
    Duplicate,
    /// A MERGE added the same events to this row again.
    AddedTwice,
}

impl SinkView {
    pub fn repeat(&self, row: usize) -> Option<Repeat> {
        let found = self.repeats.get(self.repeats.partition_point(|(index, _)| *index < row));
        found.filter(|(index, _)| *index == row).map(|(_, repeat)| *repeat)
    }
}

/// As a sentence names it: "table totals".
pub fn target_name(target: &Target) -> String {
    match target {
        Target::Console => "the console".to_owned(),
        Target::Memory(name) => format!("memory table {name}"),
        Target::Path(path) => format!("folder {path}"),
        Target::Table(name) => format!("table {name}"),
        Target::Topic(name) => format!("topic {name}"),
    }
}

/// The same for two rows made from the same events, even if a replay computed other values from them.
fn identity(rows: &Rows, index: usize) -> u64 {
    let hasher = foldhash::fast::FixedState::default();
    match rows.lineage(index).events() {
        [] => hasher.hash_one(rows.row(index)),
        events => hasher.hash_one(events),
    }
}

impl Written {
    pub(super) fn new(
        tick: Tick,
        by: Option<(usize, usize)>,
        kind: WriteKind,
        table: Rc<Table>,
        line: Option<Line>,
    ) -> Self {
        Self { tick, by, kind, table, line, repeats: Vec::new() }
    }

    /// How many of the table's rows, from the first, the sink took.
    pub fn taken(&self) -> usize {
        match self.kind {
            WriteKind::Skipped(_) | WriteKind::Update | WriteKind::Delete => 0,
            WriteKind::Torn { kept } => kept.min(self.table.rows.len()),
            _ => self.table.rows.len(),
        }
    }

    /// The first row that `event` helped to make.
    pub fn row_of(&self, event: EventId) -> Option<usize> {
        (0..self.table.rows.len()).find(|index| self.table.rows.lineage(*index).events().binary_search(&event).is_ok())
    }
}

impl Sink {
    pub fn writes_until(&self, at: Tick) -> &[Written] {
        &self.writes[..self.writes.partition_point(|write| write.tick <= at)]
    }

    pub(super) fn add(&mut self, mut write: Written) {
        if !self.expected.is_empty() {
            for index in 0..write.taken() {
                if let Some(left @ 1..) = self.expected.get_mut(&identity(&write.table.rows, index)) {
                    *left -= 1;
                    write.repeats.push(index);
                }
            }
        }
        self.standing.push(self.writes.len());
        self.writes.push(write);
    }

    /// The rows with the repeated ones among them marked.
    fn mark(&self, table: Rc<Table>, at: Tick) -> SinkView {
        let writes = self.writes_until(at);
        // For each row that was written again, how many of it there should be.
        let mut allowed: Map<u64, usize> = Map::default();
        let mut added_twice: Map<u64, usize> = Map::default();
        for write in writes {
            for index in &write.repeats {
                allowed.insert(identity(&write.table.rows, *index), 0);
                if let WriteKind::Merge { adds: true, .. } = write.kind {
                    added_twice
                        .extend(write.table.rows.lineage(*index).events().iter().map(|event| (u64::from(*event), 0)));
                }
            }
        }
        if allowed.is_empty() {
            return SinkView { table, repeats: Vec::new() };
        }
        for write in writes {
            for index in (0..write.taken()).filter(|index| write.repeats.binary_search(index).is_err()) {
                if let Some(count) = allowed.get_mut(&identity(&write.table.rows, index)) {
                    *count += 1;
                }
            }
        }
        let repeats = (0..table.rows.len()).filter_map(|index| {
            match allowed.get_mut(&identity(&table.rows, index)) {
                Some(0) => return Some((index, Repeat::Duplicate)),
                Some(left) => *left -= 1,
                None => {}
            }
            let lineage = table.rows.lineage(index);
            let is_twice = lineage.events().iter().any(|event| added_twice.contains_key(&u64::from(*event)));
            is_twice.then_some((index, Repeat::AddedTwice))
        });
        SinkView { repeats: repeats.collect(), table }
    }
}

impl Story {
    /// What `sink` held at `at`, given the store of that tick. `None` if it did not exist.
    pub fn sink_at(&self, sink: &Sink, store: &Store, at: Tick) -> Option<SinkView> {
        let table = match sink.target {
            Target::Console | Target::Memory(_) => self.logged_rows(sink, at),
            _ => io::read_target(store, &sink.target),
        };
        Some(sink.mark(Rc::new(table?), at))
    }

    /// The rows of a sink that keeps nothing in the store. The console's begin with their batch.
    fn logged_rows(&self, sink: &Sink, at: Tick) -> Option<Table> {
        let writes = sink.writes_until(at);
        let schema = &writes.last()?.table.schema;
        let is_console = sink.target == Target::Console;
        let forgotten = sink.forgotten.iter().rfind(|tick| **tick <= at).copied().unwrap_or(0);
        let overwritten = writes.iter().rposition(|write| !is_console && write.kind == WriteKind::Overwrite);
        let batch_column = is_console.then(|| Field::new("batch", DataType::Long));
        let mut rows = Rows::new(schema.len() + usize::from(is_console));
        for write in &writes[overwritten.unwrap_or(0)..] {
            if write.tick <= forgotten || write.table.schema != *schema {
                continue;
            }
            let id = write.by.map(|(query, batch)| self.queries[query].batches[batch].plan.id as i64);
            for index in 0..write.taken() {
                if is_console {
                    rows.push_value(Value::from(id));
                }
                rows.push(write.table.rows.row(index), write.table.rows.lineage(index).clone());
            }
        }
        Some(Table { schema: batch_column.into_iter().chain(schema.iter().cloned()).collect(), rows })
    }

    pub(super) fn sink_index(&mut self, target: &Target, since: Tick) -> usize {
        self.sinks.iter().position(|sink| sink.target == *target).unwrap_or_else(|| {
            let (writes, forgotten, standing, expected) = Default::default();
            self.sinks.push(Sink { target: target.clone(), since, writes, forgotten, standing, expected });
            self.sinks.len() - 1
        })
    }

    pub(super) fn forget_memory_tables(&mut self, tick: Tick) {
        for sink in self.sinks.iter_mut().filter(|sink| matches!(sink.target, Target::Memory(_))) {
            sink.forgotten.push(tick);
            sink.standing.clear();
        }
    }

    /// `query` is about to run batch `id`, so whatever its batches wrote from that id on may come again. In complete
    /// mode, so may all that it has appended.
    pub(super) fn expect_repeats(&mut self, query: usize, id: u64) {
        let batches = &self.queries[query].batches;
        let Some(last) = batches.last() else { return };
        let is_complete = last.query.mode == OutputMode::Complete;
        if last.plan.id < id && !is_complete {
            return;
        }
        for Sink { target, writes, standing, expected, .. } in &mut self.sinks {
            standing.retain(|index| {
                let write = &writes[*index];
                let Some((_, batch)) = write.by.filter(|(by, _)| *by == query) else { return write.by.is_some() };
                let piles_up = is_complete && write.kind == WriteKind::Append && *target != Target::Console;
                let comes_again = piles_up || batches[batch].plan.id >= id;
                for row in 0..if comes_again { write.taken() } else { 0 } {
                    *expected.entry(identity(&write.table.rows, row)).or_insert(0) += 1;
                }
                !comes_again
            });
        }
    }
}
