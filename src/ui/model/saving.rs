//! Keeps the run in the browser's storage.

use std::cell::Cell;
use std::rc::Rc;

use gloo_timers::future::TimeoutFuture;
use wasm_bindgen_futures::spawn_local;
use yew::Callback;

use super::{Action, Alarm, Model, Sequel};
use crate::sim::Scenario;
use crate::storage::browser::{self, IndexedDb, Lock};
use crate::storage::{Fault, Journal, Key, Library, MemoryBackend, Record, RunInfo, Update};

/// A whole run is written once no other has come for this long, so that dragging a knob writes only where it ends.
const SETTLE_MS: u32 = 120;
const REDRAW_AFTER_MS: u32 = 80;

/// What to do with the model once storage has answered.
type Answer = Box<dyn FnOnce(&mut Model)>;
/// What to do once connected, given the id of the run that was saved last.
type Connected = dyn FnOnce(&mut Model, Option<String>);

#[derive(Clone)]
pub enum StorageAction {
    /// Fills `Saving::runs`.
    List,
    /// Opens the saved run with this id.
    Open(String),
    Rename(String, String),
    Delete(String),
    /// Sets `Saving::was_wiped`.
    Wiped(bool),
    /// Opens the run as the other tab has saved it, and becomes its writer.
    TakeOver,
    /// Saves all of the run again after a fault: in its place if that is still its own, and otherwise as a new run.
    SaveAgain,
    /// The database was closed from outside.
    Closed(Fault),
    /// Another tab took over the run with this id.
    Stolen(String),
    Answered(Rc<Cell<Option<Answer>>>),
}

pub struct Saving {
    /// The saved runs, newest first, as of the last `List`, `Rename` or `Delete`.
    pub runs: Vec<RunInfo>,
    /// Why the last of those, or `Open`, failed.
    pub mishap: Option<Fault>,
    /// The browser has lost what was saved, and the person has yet to dismiss that news.
    pub was_wiped: bool,
    library: Rc<Library>,
    /// Why the library is only in memory.
    outage: Option<Fault>,
    /// `None` until the run on screen is first stored.
    journal: Option<Rc<Journal>>,
    lock: Option<Lock>,
    /// The page's own first run is stored only once the person changes it.
    awaits_change: bool,
    unanswered: usize,
}

/// A stored run that is being played back.
pub struct Resumed {
    /// `None` if some are damaged, so that those which the steps give must do.
    records: Option<Vec<(Key, Record)>>,
    origin: Option<Scenario>,
    journal: Journal,
    lock: Option<Lock>,
}

impl Default for Saving {
    fn default() -> Self {
        let (runs, mishap, was_wiped, outage, journal, lock) = Default::default();
        Self {
            runs,
            mishap,
            was_wiped,
            library: in_memory(),
            outage,
            journal,
            lock,
            awaits_change: false,
            unanswered: 0,
        }
    }
}

impl Saving {
    /// Whether no write is under way.
    pub fn is_settled(&self) -> bool {
        self.unanswered == 0
    }

    /// The id of the run on screen, once it is stored.
    pub fn current(&self) -> Option<&str> {
        self.journal.as_ref().map(|journal| journal.id())
    }

    /// Why the run on screen is not being saved.
    pub fn fault(&self) -> Option<Fault> {
        self.outage.clone().or_else(|| self.journal.as_ref()?.fault())
    }

    fn use_library(&mut self, library: Result<Rc<Library>, Fault>) {
        (self.outage, self.journal, self.lock) = (library.as_ref().err().cloned(), None, None);
        self.library = library.unwrap_or_else(|_| in_memory());
    }
}

fn in_memory() -> Rc<Library> {
    browser::library(Rc::new(MemoryBackend::default()))
}

fn lock(dispatch: &Callback<Action>, id: &str, steal: bool) -> Lock {
    let (dispatch, stolen) = (dispatch.clone(), StorageAction::Stolen(id.to_owned()));
    Lock::request(id, steal, Box::new(move || dispatch.emit(Action::Storage(stolen))))
}

/// The library, and the id of the run that was saved last.
async fn connect(name: Option<String>, dispatch: Callback<Action>) -> Result<(Rc<Library>, Option<String>), Fault> {
    let Some(name) = name else { return Ok((in_memory(), None)) };
    let tell = move |action| dispatch.emit(Action::Storage(action));
    let on_closed = tell.clone();
    let database = IndexedDb::open(&name, Rc::new(move |fault| on_closed(StorageAction::Closed(fault)))).await?;
    if database.was_wiped {
        tell(StorageAction::Wiped(true));
    }
    let library = browser::library(Rc::new(database));
    let latest = library.list().await?.into_iter().next().map(|run| run.id);
    Ok((library, latest))
}

async fn resume(library: Rc<Library>, id: &str, lock: Lock) -> Result<(Option<Scenario>, Resumed), Fault> {
    let lock = lock.is_granted().await.then_some(lock);
    let (stored, journal) = library.load(id).await?;
    let scenario = Scenario::of_stored(&stored)?;
    if lock.is_none() {
        journal.fail(Fault::Taken);
    }
    let origin = stored.origin.and_then(|json| Scenario::parse(&json).ok());
    Ok((scenario, Resumed { origin, records: stored.fault.is_none().then_some(stored.records), journal, lock }))
}

impl Model {
    fn ask(&mut self, question: std::pin::Pin<Box<dyn Future<Output = Answer>>>) {
        self.saving.unanswered += 1;
        let dispatch = self.dispatch.clone();
        spawn_local(async move {
            let answer = Rc::new(Cell::new(Some(question.await)));
            dispatch.emit(Action::Storage(StorageAction::Answered(answer)));
        });
    }

    /// Connects, and then opens the first run: if it `resumes`, the one that was saved last.
    pub(super) fn open_storage(&mut self, resumes: bool) {
        self.connect(Box::new(move |model, latest| match latest.filter(|_| resumes) {
            Some(id) => model.open_saved(id, false),
            None => {
                model.saving.awaits_change = resumes;
                model.start_replay(model.origin.clone(), Sequel::Open, None);
            }
        }));
    }

    fn connect(&mut self, then: Box<Connected>) {
        let connecting = connect(self.config.storage.clone(), self.dispatch.clone());
        self.ask(Box::pin(async move {
            let connected = connecting.await;
            Box::new(move |model: &mut Model| {
                let latest = connected.as_ref().ok().and_then(|(_, latest)| latest.clone());
                model.saving.use_library(connected.map(|(library, _)| library));
                then(model, latest);
            }) as Answer
        }));
    }

    fn open_saved(&mut self, id: String, steal: bool) {
        let (library, lock) = (self.saving.library.clone(), lock(&self.dispatch, &id, steal));
        self.ask(Box::pin(async move {
            let resumed = resume(library, &id, lock).await;
            Box::new(move |model: &mut Model| match resumed {
                Ok((scenario, resumed)) => {
                    let scenario = scenario.unwrap_or_else(|| model.origin.clone());
                    model.start_replay(scenario, Sequel::Reopen(Box::new(resumed)), None);
                }
                Err(fault) if model.is_ready => model.saving.mishap = Some(fault),
                Err(fault) => {
                    model.saving.use_library(Err(fault));
                    model.start_replay(model.origin.clone(), Sequel::Open, None);
                }
            }) as Answer
        }));
    }

    pub(super) fn reduce_storage(&mut self, action: StorageAction) {
        let saving = &mut self.saving;
        let is_current = |id: &str| saving.current() == Some(id);
        match action {
            StorageAction::Open(id) if is_current(&id) => {}
            StorageAction::Open(id) => self.open_saved(id, false),
            StorageAction::TakeOver => {
                if let Some(id) = saving.current().map(str::to_owned) {
                    self.open_saved(id, true);
                }
            }
            StorageAction::Wiped(was_wiped) => saving.was_wiped = was_wiped,
            StorageAction::SaveAgain => self.save_again(),
            StorageAction::Closed(fault) => saving.use_library(Err(fault)),
            StorageAction::Stolen(id) if is_current(&id) => saving.journal.iter().for_each(|it| it.fail(Fault::Taken)),
            StorageAction::Stolen(_) => {}
            StorageAction::Answered(answer) => {
                saving.unanswered -= 1;
                answer.take().into_iter().for_each(|answer| answer(self));
            }
            StorageAction::Delete(ref id) if is_current(id) => {
                // Whatever it has queued must not bring the run back.
                saving.journal.take().iter().for_each(|journal| journal.fail(Fault::Deleted));
                self.change_list(action);
            }
            StorageAction::List | StorageAction::Rename(..) | StorageAction::Delete(_) => self.change_list(action),
        }
    }

    fn change_list(&mut self, action: StorageAction) {
        let library = self.saving.library.clone();
        self.ask(Box::pin(async move {
            let changed = match &action {
                StorageAction::Rename(id, name) => library.rename(id, name).await,
                StorageAction::Delete(id) => library.delete(id).await,
                _ => Ok(()),
            };
            let runs = library.list().await;
            Box::new(move |model: &mut Model| {
                model.saving.mishap = changed.err().or(runs.as_ref().err().cloned());
                model.saving.runs = runs.unwrap_or_default();
            }) as Answer
        }));
    }

    fn save_again(&mut self) {
        match (&self.saving.journal, self.saving.fault()) {
            _ if self.saving.outage.is_some() => self.connect(Box::new(|model, _| model.save_whole())),
            (Some(journal), Some(Fault::Full | Fault::Aborted(_))) => {
                journal.clear_fault();
                self.save_whole();
            }
            _ => self.save_as_new(),
        }
    }

    /// The run on screen is now the stored one, played back.
    pub(super) fn resume_saving(&mut self, Resumed { records, origin, journal, lock }: Resumed) {
        self.origin = origin.unwrap_or_else(|| self.home.clone());
        let records = records.unwrap_or_else(|| self.run.store_at(self.story().last_tick()).list(""));
        self.run.adopt(records);
        (self.saving.journal, self.saving.lock) = (Some(journal.into()), lock);
        // Even with nothing new, this makes it the run that a reload opens.
        let update = self.run.take_update();
        self.write(update);
    }

    pub(super) fn save_as_new(&mut self) {
        (self.saving.journal, self.saving.lock) = (None, None);
        if std::mem::take(&mut self.saving.awaits_change) {
            self.run.take_unsaved();
        } else {
            self.save_whole();
        }
    }

    pub(super) fn save_whole(&mut self) {
        let mut update = self.run.take_whole_update();
        update.origin = self.origin.lesson.is_some().then(|| self.origin.to_json());
        let journal = self.saving.journal.get_or_insert_with(|| {
            let journal = self.saving.library.create();
            self.saving.lock = Some(lock(&self.dispatch, journal.id(), false));
            journal.into()
        });
        if !journal.is_stored() {
            let title = self.run.scenario().title.trim();
            update.name = Some(if title.is_empty() { "Untitled run" } else { title }.to_owned());
        }
        self.write_after(update, SETTLE_MS);
    }

    pub(super) fn save(&mut self) {
        let update = self.run.take_update();
        match self.saving.journal {
            _ if update.steps.is_empty() && update.writes.is_empty() => {}
            Some(_) => self.write(update),
            None => self.save_whole(),
        }
    }

    fn write(&mut self, update: Update) {
        self.write_after(update, 0);
    }

    fn write_after(&mut self, update: Update, milliseconds: u32) {
        let Some(journal) = self.saving.journal.clone() else { return };
        let place = journal.queue(update);
        self.saving.unanswered += 1;
        let dispatch = self.dispatch.clone();
        spawn_local(async move {
            if milliseconds > 0 {
                TimeoutFuture::new(milliseconds).await;
            }
            // The journal keeps its fault, which the next drawing shows.
            if milliseconds == 0 || journal.is_last_queued(place) {
                drop(journal.flush().await);
            }
            dispatch.emit(Action::Written);
        });
    }

    /// Leaves the drawing for later, so that a drag is drawn once for each change and not twice.
    pub(super) fn note_written(&mut self) {
        self.saving.unanswered -= 1;
        if self.saving.is_settled() || self.saving.fault().is_some() {
            self.set_alarm(Alarm::Redraw, REDRAW_AFTER_MS);
        }
    }
}
