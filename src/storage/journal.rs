//! Writes a run as it goes on, each transaction ending at a whole step.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::codec::encode;
use super::library::{Library, content_key, index_key, put, step_key};
use super::{Change, Entry, Fault, Guard, Record, Transaction, Write};
use crate::data::Map;

/// What a run has done since it was last saved.
#[derive(Default)]
pub struct Update {
    /// Whether the steps and the writes are all of the run, and replace what is stored.
    pub is_whole: bool,
    pub name: Option<String>,
    pub head: Option<String>,
    /// Only in a whole update.
    pub origin: Option<String>,
    /// The index of the first of `steps`. A step that is stored under that index is replaced.
    pub first_step: usize,
    pub steps: Vec<String>,
    pub writes: Vec<Write>,
}

impl Update {
    /// Takes in the update that follows it.
    fn extend(&mut self, next: Self) {
        let (name, head) = (next.name.or(self.name.take()), next.head.or(self.head.take()));
        if next.is_whole {
            *self = Self { is_whole: true, origin: next.origin, ..Self::default() };
        }
        self.steps.truncate(next.first_step.saturating_sub(self.first_step));
        self.steps.extend(next.steps);
        self.writes.extend(next.writes);
        (self.name, self.head, self.first_step) = (name, head, self.first_step.min(next.first_step));
    }

    fn changes(&self, id: &str) -> Vec<Change> {
        let mut changes = Vec::from_iter(self.is_whole.then(|| Change::Clear(content_key(id, ""))));
        let mut put_text = |key, text: &str| changes.push(put(key, &Record::text(text)));
        self.name.iter().for_each(|name| put_text(index_key(id, "name"), name));
        self.head.iter().for_each(|head| put_text(content_key(id, "scenario"), head));
        self.origin.iter().for_each(|origin| put_text(content_key(id, "origin"), origin));
        (self.first_step..).zip(&self.steps).for_each(|(index, step)| put_text(step_key(id, index), step));
        let last_writes: Map<&str, &Option<Record>> =
            self.writes.iter().map(|write| (&*write.key, &write.record)).collect();
        for (path, record) in last_writes {
            let key = content_key(id, &format!("files/{path}"));
            match record {
                Some(record) => changes.push(put(key, record)),
                None if self.is_whole => {}
                None => changes.push(Change::Delete(key)),
            }
        }
        changes
    }
}

/// Writes one run. After a fault it writes nothing more, so what is stored always ends at a whole step.
pub struct Journal {
    library: Rc<Library>,
    id: String,
    /// The stored revision, as it was last read or written.
    revision: RefCell<Option<Entry>>,
    /// What came while a transaction was under way. It all goes in the next one.
    queued: RefCell<Option<Update>>,
    /// How many updates have been queued.
    count: Cell<u64>,
    is_flushing: Cell<bool>,
    fault: RefCell<Option<Fault>>,
}

impl Journal {
    pub(super) fn new(library: &Rc<Library>, id: String, revision: Option<Entry>, fault: Option<Fault>) -> Self {
        let (queued, count, is_flushing) = Default::default();
        Self {
            library: library.clone(),
            id,
            revision: revision.into(),
            queued,
            count,
            is_flushing,
            fault: fault.into(),
        }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether any of the run has been written.
    pub fn is_stored(&self) -> bool {
        self.revision.borrow().is_some()
    }

    pub fn fault(&self) -> Option<Fault> {
        self.fault.borrow().clone()
    }

    /// Stops the writing.
    pub fn fail(&self, fault: Fault) {
        self.queued.take();
        self.fault.borrow_mut().get_or_insert(fault);
    }

    /// Starts the writing again, which must then be of the whole run.
    pub fn clear_fault(&self) {
        self.fault.take();
    }

    /// Adds to what `flush` will write, and gives the update's place among all that were queued.
    pub fn queue(&self, update: Update) -> u64 {
        match &mut *self.queued.borrow_mut() {
            _ if self.fault.borrow().is_some() => {}
            Some(queued) => queued.extend(update),
            empty => *empty = Some(update),
        }
        self.count.replace(self.count.get() + 1)
    }

    pub fn is_last_queued(&self, place: u64) -> bool {
        self.count.get() == place + 1
    }

    /// Writes until nothing is queued. It does nothing if an earlier call is still at it.
    pub async fn flush(&self) -> Result<(), Fault> {
        if self.is_flushing.replace(true) {
            return Ok(());
        }
        while let Some(update) = self.queued.take() {
            if let Err(fault) = self.write(&update).await {
                self.fail(fault);
            }
        }
        self.is_flushing.set(false);
        self.fault().map_or(Ok(()), Err)
    }

    async fn write(&self, update: &Update) -> Result<(), Fault> {
        let (library, key) = (&self.library, index_key(&self.id, "revision"));
        let bytes = encode(&key, &library.next_revision(update.first_step + update.steps.len()));
        let mut changes = update.changes(&self.id);
        changes.push(Change::Put(key.clone(), bytes.clone()));
        let guard = self.revision.borrow().clone().map(|(key, expected)| Guard { key, expected });
        library.backend.commit(Transaction { guard, changes }).await?;
        self.revision.replace(Some((key, bytes)));
        Ok(())
    }
}
