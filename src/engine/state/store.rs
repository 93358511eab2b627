//! One state store. A batch costs by the rows that it changes or evicts, however many there are in all.

use std::mem::take;

use super::files::{StateFiles, add_row};
use super::queue::{ExpiryQueue, Ticket};
use super::{RowTable, Slot, hash_key};
use crate::data::{Error, Field, Lineage, Micros, Result, Rows, Schema, Value, sorted_order};
use crate::engine::World;
use crate::engine::context::Context;
use crate::engine::fact::{Fact, Span, StateChange, StateRow};
use crate::engine::limits::MOST_STATE_CELLS;
use crate::engine::optimizer::{Band, Cutoff};

/// Turns a stored row into the values that the page shows.
pub type Show = Box<dyn Fn(&[Value]) -> Vec<Value>>;

/// What the rows of a store are like. Each is its key, then its value.
pub struct Layout {
    pub key: Vec<Field>,
    pub value: Vec<Field>,
    pub expiry: Option<Expiry>,
    /// The column that holds a window or a session.
    pub window: Option<usize>,
    /// A join files its rows by the time in this column too.
    pub band: Option<(usize, Band)>,
    pub shown: Schema,
    pub show: Show,
}

/// The watermark evicts a row once `cutoff` reaches the event time in `column`.
#[derive(Clone, Copy)]
pub struct Expiry {
    pub column: usize,
    pub cutoff: Cutoff,
}

impl Expiry {
    pub fn at_watermark(column: usize) -> Self {
        Self { column, cutoff: Cutoff::AT_WATERMARK }
    }

    /// The least watermark that evicts a row with this value in the column.
    pub fn of(self, time: &Value) -> Option<Micros> {
        self.cutoff.reaches(event_time(time)?)
    }
}

/// A timestamp, or the end of a window.
#[inline]
pub fn event_time(value: &Value) -> Option<Micros> {
    value.items().get(1).unwrap_or(value).as_int()
}

pub fn span(window: &Value) -> Option<Span> {
    let [start, end] = window.items() else { return None };
    Some(Span { start: start.as_int()?, end: end.as_int()? })
}

impl Layout {
    /// For an operator that keeps its rows as they are shown.
    pub fn plain(key: Vec<Field>, value: Vec<Field>) -> Self {
        let shown = [&key[..], &value].concat().into();
        Self { key, value, expiry: None, window: None, band: None, shown, show: Box::new(<[Value]>::to_vec) }
    }

    fn hash(&self, row: &[Value]) -> u32 {
        let bucket = self.band.and_then(|(column, band)| Some(band.bucket(row[column].as_int()?)));
        hash_key(&row[..self.key.len()], bucket.unwrap_or(0))
    }

    fn expires(&self, row: &[Value]) -> Option<Micros> {
        self.expiry.and_then(|expiry| expiry.of(&row[expiry.column]))
    }
}

/// A row's id is the version that added it, then its place among that version's rows. So ids grow with age, and a
/// replay gives the same ones. Whatever emits state goes by them, so that no order depends on a restart.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// Zero in a free slot.
    id: u64,
    is_changed: bool,
}

pub struct StateStore {
    pub layout: Layout,
    pub(super) files: StateFiles,
    operator: usize,
    side: usize,
    /// What is in memory. `None` from the start of a batch until its changes are committed.
    version: Option<u64>,
    contents: Contents,
    /// The version that the running batch makes.
    next_version: u64,
    next_id: u64,
    changed: Vec<(Slot, u64)>,
    delta: Rows,
    pub rows_updated: usize,
    pub rows_removed: usize,
}

#[derive(Default)]
struct Contents {
    rows: RowTable,
    entries: Vec<Entry>,
    /// A row that has gone or moved since it was added is skipped when it comes up.
    queue: ExpiryQueue,
}

impl StateStore {
    pub(super) fn new(layout: Layout, folder: String, operator: usize, side: usize) -> Self {
        Self {
            files: StateFiles::new(folder, &layout),
            layout,
            operator,
            side,
            version: None,
            contents: Contents::default(),
            next_version: 0,
            next_id: 0,
            changed: Vec::new(),
            delta: Rows::default(),
            rows_updated: 0,
            rows_removed: 0,
        }
    }

    pub fn rows(&self) -> &RowTable {
        &self.contents.rows
    }

    /// Every row, oldest first.
    pub fn slots(&self) -> Vec<Slot> {
        let entries = &self.contents.entries;
        let mut slots = sorted_order(entries.len(), &mut |a, b| entries[a].id.cmp(&entries[b].id));
        slots.retain(|&slot| entries[slot].id != 0);
        slots
    }

    /// Starts a batch from `version`, and says whether that had to be read from the checkpoint.
    pub(super) fn begin(&mut self, world: &World, version: u64) -> Result<bool> {
        let must_load = self.version.take() != Some(version);
        if must_load {
            self.contents = Contents { rows: RowTable::new(self.files.width()), ..Contents::default() };
            for (id, table, index) in self.files.load(&world.store, version)? {
                let row = StateFiles::values(table.rows.row(index));
                self.place(id, self.layout.hash(row), &[row], table.rows.lineage(index));
            }
        }
        self.next_version = version + 1;
        self.next_id = self.next_version << 32;
        self.changed.clear();
        self.delta = self.files.no_rows();
        (self.rows_updated, self.rows_removed) = (0, 0);
        Ok(must_load)
    }

    /// Writes the batch's changes as the next version.
    pub(super) fn commit(&mut self, world: &World, versions_kept: u64) {
        let Contents { rows, entries, .. } = &mut self.contents;
        for (slot, id) in self.changed.drain(..) {
            if entries[slot].id == id {
                entries[slot].is_changed = false;
                add_row(&mut self.delta, id, Some(rows.lineage(slot)), rows.row(slot));
            }
        }
        self.files.write_delta(&world.store, self.next_version, take(&mut self.delta));
        if self.files.is_snapshot_due(self.rows().len()) {
            let mut all = self.files.no_rows();
            for slot in self.slots() {
                add_row(
                    &mut all,
                    self.contents.entries[slot].id,
                    Some(self.rows().lineage(slot)),
                    self.rows().row(slot),
                );
            }
            self.files.write_snapshot(&world.store, self.next_version, all, versions_kept);
        }
        self.version = Some(self.next_version);
    }

    /// Adds the row that `parts` make up together. `hash` is that of its key, and of its bucket if it has one.
    pub fn insert(&mut self, hash: u32, parts: &[&[Value]], lineage: &Lineage, context: &Context) -> Result<Slot> {
        if self.rows().len() * self.rows().width() >= MOST_STATE_CELLS {
            return Err(Error::limit("cells in one state store", MOST_STATE_CELLS));
        }
        let slot = self.place(self.next_id, hash, parts, lineage);
        self.next_id += 1;
        self.edit(slot);
        self.rows_updated += 1;
        self.report(slot, StateChange::Added, context);
        Ok(slot)
    }

    /// The row's value, to be changed in a way that is not worth showing. Its key and its expiry must stay.
    pub fn edit(&mut self, slot: Slot) -> &mut [Value] {
        let entry = &mut self.contents.entries[slot];
        if !entry.is_changed {
            entry.is_changed = true;
            self.changed.push((slot, entry.id));
        }
        &mut self.contents.rows.row_mut(slot)[self.layout.key.len()..]
    }

    /// Changes the row's value to take in the events of `lineage`.
    pub fn update(
        &mut self,
        slot: Slot,
        lineage: &Lineage,
        context: &Context,
        change: &mut dyn FnMut(&mut [Value]) -> Result<()>,
    ) -> Result<()> {
        let expired = self.layout.expires(self.rows().row(slot));
        change(self.edit(slot))?;
        if self.layout.expires(self.rows().row(slot)) != expired {
            self.enqueue(slot);
        }
        let lineage = self.rows().lineage(slot).union(lineage);
        self.contents.rows.set_lineage(slot, &lineage);
        self.rows_updated += 1;
        self.report(slot, StateChange::Changed, context);
        Ok(())
    }

    pub fn remove(&mut self, slot: Slot, change: StateChange, context: &Context) {
        self.report(slot, change, context);
        let Entry { id, .. } = take(&mut self.contents.entries[slot]);
        if id >> 32 != self.next_version {
            add_row(&mut self.delta, id, None, &self.contents.rows.row(slot)[..self.layout.key.len()]);
        }
        self.contents.rows.remove(slot);
        self.rows_removed += 1;
    }

    /// The next row that `watermark` evicts. The caller removes it.
    pub fn next_expired(&mut self, watermark: Micros) -> Option<Slot> {
        let Contents { rows, entries, queue } = &mut self.contents;
        while let Some(Ticket { expires, id, slot }) = queue.pop_until(watermark) {
            if entries[slot].id == id && self.layout.expires(rows.row(slot)) == Some(expires) {
                return Some(slot);
            }
        }
        None
    }

    pub fn evict(&mut self, watermark: Micros, context: &Context) {
        while let Some(slot) = self.next_expired(watermark) {
            self.remove(slot, StateChange::Evicted, context);
        }
    }

    fn place(&mut self, id: u64, hash: u32, parts: &[&[Value]], lineage: &Lineage) -> Slot {
        let Contents { rows, entries, .. } = &mut self.contents;
        let slot = rows.insert(hash, parts, lineage);
        if slot == entries.len() {
            entries.push(Entry::default());
        }
        entries[slot].id = id;
        self.enqueue(slot);
        slot
    }

    fn enqueue(&mut self, slot: Slot) {
        if let Some(expires) = self.layout.expires(self.rows().row(slot)) {
            self.contents.queue.push(Ticket { expires, id: self.contents.entries[slot].id, slot });
        }
    }

    fn report(&self, slot: Slot, change: StateChange, context: &Context) {
        if context.wants_fact() {
            context.report(Fact::State { operator: self.operator, change, row: self.shown(slot) });
        }
    }

    pub(super) fn shown(&self, slot: Slot) -> StateRow {
        let row = self.rows().row(slot);
        StateRow {
            id: self.contents.entries[slot].id,
            side: self.side,
            values: (self.layout.show)(row).into(),
            window: self.layout.window.and_then(|column| span(&row[column])),
            expires: self.layout.expires(row),
            lineage: self.rows().lineage(slot).clone(),
        }
    }
}
