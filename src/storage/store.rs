//! The key-value store that the engine reads and writes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use crate::data::{EventId, Table, work};

/// A path with no leading or trailing slash, such as `checkpoint/offsets/3`. What is not a file, such as a Kafka topic
/// or the catalog, has a key that starts with a slash, which no program can name.
pub type Key = Rc<str>;

/// One file. Records are immutable and shared, so a copy of the store costs only its keys.
#[derive(Clone, Debug)]
pub enum Record {
    /// `first_event` numbers the first line, when the lines are events from outside.
    Text { text: Rc<str>, first_event: Option<EventId> },
    /// What Spark keeps in a binary format: Parquet, state, Kafka's log.
    Table(Rc<Table>),
}

/// One change to the store. `None` deletes the key.
#[derive(Clone, Debug)]
pub struct Write {
    pub key: Key,
    pub record: Option<Record>,
}

/// The current records, and the writes that a backend has yet to be given. A clone is an independent fork.
#[derive(Clone, Default)]
pub struct Store {
    records: RefCell<BTreeMap<Key, Record>>,
    pending: RefCell<Vec<Write>>,
    revision: Cell<u64>,
}

impl Record {
    pub fn text(text: &str) -> Self {
        Self::Text { text: text.into(), first_event: None }
    }

    pub fn as_text(&self) -> Option<&Rc<str>> {
        if let Self::Text { text, .. } = self { Some(text) } else { None }
    }

    pub fn as_table(&self) -> Option<&Rc<Table>> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    /// Its memory, apart from the values that it shares with the rows that it was made from.
    fn own_bytes(&self) -> usize {
        match self {
            Self::Text { text, .. } => text.len(),
            Self::Table(table) => table.rows.len() * table.rows.width() * work::BYTES_PER_CELL,
        }
    }
}

impl Store {
    pub fn get(&self, key: &str) -> Option<Record> {
        self.records.borrow().get(key).cloned()
    }

    /// The records whose keys start with `prefix`, in key order.
    pub fn list(&self, prefix: &str) -> Vec<(Key, Record)> {
        let mut found = Vec::new();
        self.scan(prefix, prefix, &mut |key, record| {
            found.push((key.clone(), record.clone()));
            true
        });
        found
    }

    /// Visits the keys that start with `prefix`, from `from` on, for as long as `visit` gives true. It must not write.
    pub fn scan(&self, prefix: &str, from: &str, visit: &mut dyn FnMut(&Key, &Record) -> bool) {
        for (key, record) in self.records.borrow().range::<str, _>((Bound::Included(from), Bound::Unbounded)) {
            work::add(1, work::LOOKUP);
            if !key.starts_with(prefix) || !visit(key, record) {
                break;
            }
        }
    }

    /// Whether any key starts with `prefix`.
    pub fn has_prefix(&self, prefix: &str) -> bool {
        let records = self.records.borrow();
        let mut from = records.range::<str, _>((Bound::Included(prefix), Bound::Unbounded));
        from.next().is_some_and(|(key, _)| key.starts_with(prefix))
    }

    /// The greatest key that starts with `prefix`.
    pub fn last(&self, prefix: &str) -> Option<(Key, Record)> {
        self.last_up_to(prefix, &[prefix, "\u{10ffff}"].concat())
    }

    /// The greatest key that starts with `prefix` and is not after `most`.
    pub fn last_up_to(&self, prefix: &str, most: &str) -> Option<(Key, Record)> {
        let records = self.records.borrow();
        let (key, record) = records.range::<str, _>((Bound::Unbounded, Bound::Included(most))).next_back()?;
        key.starts_with(prefix).then(|| (key.clone(), record.clone()))
    }

    /// Deletes every key that starts with `prefix`.
    pub fn delete_all(&self, prefix: &str) {
        for (key, _) in self.list(prefix) {
            self.write(Write { key, record: None });
        }
    }

    pub fn put(&self, key: &str, record: Record) {
        self.write(Write { key: key.into(), record: Some(record) });
    }

    pub fn delete(&self, key: &str) {
        self.write(Write { key: key.into(), record: None });
    }

    fn write(&self, write: Write) {
        work::add(1, work::STORED_RECORD);
        work::add(write.record.as_ref().map_or(0, Record::own_bytes), work::KEPT_BYTE);
        self.apply(&write);
        self.pending.borrow_mut().push(write);
    }

    /// Takes in a write that is already durable.
    pub fn apply(&self, write: &Write) {
        self.revision.update(|revision| revision + 1);
        let mut records = self.records.borrow_mut();
        match &write.record {
            Some(record) => records.insert(write.key.clone(), record.clone()),
            None => records.remove(&write.key),
        };
    }

    /// Grows with every write.
    pub fn revision(&self) -> u64 {
        self.revision.get()
    }

    /// The writes since the last call, which a backend makes durable as one transaction.
    pub fn take_writes(&self) -> Vec<Write> {
        self.pending.take()
    }
}
