//! The saved runs in one backend. A run is its scenario, a record for each step, and the files of its store.

use std::cell::Cell;
use std::rc::Rc;

use super::codec::{decode, encode};
use super::{Backend, Change, Fault, Guard, Journal, Key, Record, Transaction};
use crate::data::sort_by;

/// Under `runs/<id>/`, the little that a list of runs needs: `name`, and `revision`.
const INDEX: &str = "runs/";

pub struct Library {
    pub(super) backend: Rc<dyn Backend>,
    /// Milliseconds since 1970.
    clock: fn() -> u64,
    /// Tells this tab's writes from another's.
    writer: u32,
    last_time: Cell<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunInfo {
    pub id: String,
    pub name: String,
    /// In milliseconds since 1970.
    pub saved: u64,
}

/// All of a run that can be read.
#[derive(Default)]
pub struct StoredRun {
    /// The scenario with no steps, as JSON.
    pub head: Option<Rc<str>>,
    /// For a lesson, the scenario that its part began as.
    pub origin: Option<Rc<str>>,
    /// As JSON, up to the first that is damaged.
    pub steps: Vec<Rc<str>>,
    pub records: Vec<(Key, Record)>,
    /// Why this is not the whole run.
    pub fault: Option<Fault>,
}

/// Every transaction of a run writes this anew, and applies only if it is as its writer last saw it.
struct Revision {
    saved: u64,
    steps: usize,
}

impl RunInfo {
    /// What is known of a run whose index is damaged. An id starts with the time at which the run was made.
    fn of_id(id: &str) -> Self {
        let made = id.split('-').next().and_then(|time| u64::from_str_radix(time, 16).ok());
        Self { id: id.to_owned(), name: "Damaged run".to_owned(), saved: made.unwrap_or(0) }
    }
}

impl Revision {
    fn parse(text: &str) -> Option<Self> {
        let mut words = text.split(' ');
        Some(Self { saved: words.next()?.parse().ok()?, steps: words.next()?.parse().ok()? })
    }
}

pub(super) fn index_key(id: &str, name: &str) -> String {
    format!("{INDEX}{id}/{name}")
}

pub(super) fn content_key(id: &str, name: &str) -> String {
    format!("run/{id}/{name}")
}

pub(super) fn step_key(id: &str, index: usize) -> String {
    content_key(id, &format!("steps/{index:08}"))
}

pub(super) fn put(key: String, record: &Record) -> Change {
    let bytes = encode(&key, record);
    Change::Put(key, bytes)
}

impl Library {
    pub fn new(backend: Rc<dyn Backend>, clock: fn() -> u64, writer: u32) -> Rc<Self> {
        Rc::new(Self { backend, clock, writer, last_time: Cell::new(0) })
    }

    /// The time, but never the same twice.
    fn stamp(&self) -> u64 {
        self.last_time.set((self.clock)().max(self.last_time.get() + 1));
        self.last_time.get()
    }

    pub(super) fn next_revision(&self, steps: usize) -> Record {
        Record::text(&format!("{} {steps} {:x}", self.stamp(), self.writer))
    }

    /// The one saved last comes first. A damaged run is listed too, so that it can be opened or deleted.
    pub async fn list(&self) -> Result<Vec<RunInfo>, Fault> {
        let mut runs: Vec<RunInfo> = Vec::new();
        for (key, bytes) in self.backend.read(vec![INDEX.to_owned()]).await? {
            let Some((id, part)) = key[INDEX.len()..].split_once('/') else { continue };
            let mut run = runs.pop_if(|run| run.id == id).unwrap_or_else(|| RunInfo::of_id(id));
            let text = match decode(&key, &bytes) {
                Err(Fault::Newer) => return Err(Fault::Newer),
                record => record.ok().and_then(|record| record.as_text().cloned()),
            };
            match (part, text) {
                ("name", Some(name)) => run.name = name.to_string(),
                ("revision", Some(text)) => run.saved = Revision::parse(&text).map_or(run.saved, |it| it.saved),
                _ => {}
            }
            runs.push(run);
        }
        sort_by(&mut runs, |a, b| b.saved.cmp(&a.saved));
        Ok(runs)
    }

    /// A run that is not stored until its first update.
    pub fn create(self: &Rc<Self>) -> Journal {
        Journal::new(self, format!("{:x}-{:x}", self.stamp(), self.writer), None, None)
    }

    /// Reads a run, and writes nothing. The journal goes on from what was read.
    pub async fn load(self: &Rc<Self>, id: &str) -> Result<(StoredRun, Journal), Fault> {
        let revision_key = index_key(id, "revision");
        let entries = self.backend.read(vec![content_key(id, ""), revision_key.clone()]).await?;
        if entries.is_empty() {
            return Err(Fault::Deleted);
        }
        let (mut run, mut steps) = (StoredRun::default(), None);
        for (key, bytes) in &entries {
            match decode(key, bytes) {
                Err(Fault::Newer) => return Err(Fault::Newer),
                Err(fault) => run.fault = run.fault.or(Some(fault)),
                Ok(record) if *key == revision_key => steps = record.as_text().and_then(|text| Revision::parse(text)),
                Ok(record) => run.take_in(id, key, record),
            }
        }
        let missing = match steps {
            None => Some(revision_key),
            Some(_) if run.head.is_none() => Some(content_key(id, "scenario")),
            Some(Revision { steps, .. }) => (steps != run.steps.len()).then(|| step_key(id, run.steps.len())),
        };
        run.fault = run.fault.or(missing.map(Fault::Damaged));
        let journal = Journal::new(self, id.to_owned(), entries.into_iter().next_back(), run.fault.clone());
        Ok((run, journal))
    }

    pub async fn rename(&self, id: &str, name: &str) -> Result<(), Fault> {
        let key = index_key(id, "name");
        let (_, expected) = self.backend.read(vec![key.clone()]).await?.pop().ok_or(Fault::Deleted)?;
        let changes = vec![put(key.clone(), &Record::text(name))];
        self.backend.commit(Transaction { guard: Some(Guard { key, expected }), changes }).await
    }

    pub async fn delete(&self, id: &str) -> Result<(), Fault> {
        let changes = vec![Change::Clear(index_key(id, "")), Change::Clear(content_key(id, ""))];
        self.backend.commit(Transaction { guard: None, changes }).await
    }
}

impl StoredRun {
    fn take_in(&mut self, id: &str, key: &str, record: Record) {
        if let Some(path) = key.strip_prefix(&content_key(id, "files/")) {
            self.records.push((path.into(), record));
        } else if key == step_key(id, self.steps.len()) {
            self.steps.extend(record.as_text().cloned());
        } else if key == content_key(id, "scenario") {
            self.head = record.as_text().cloned();
        } else if key == content_key(id, "origin") {
            self.origin = record.as_text().cloned();
        }
    }
}
