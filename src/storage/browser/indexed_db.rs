//! The IndexedDB backend: one object store, whose keys are text and whose values are bytes.

use std::cell::Cell;
use std::rc::Rc;

use idb::{
    Database, DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, Query, Request, TransactionMode,
};
use js_sys::{Array, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;

use super::signal::Signal;
use super::torn_log;
use crate::storage::{Backend, Change, Entry, FORMAT_VERSION, Fault, Pending, Transaction};

const STORE: &str = "records";
/// A request that waits behind a blocked deletion gets no event to say so.
const OPEN_WITHIN_MS: u32 = 8_000;

pub struct IndexedDb {
    database: Database,
    /// Nothing is written before this.
    log_retired: Signal,
    /// The browser found its files damaged, and began the database afresh.
    pub was_wiped: bool,
}

impl IndexedDb {
    /// `on_closed` hears if the database is deleted, or is upgraded by a newer version in another tab.
    pub async fn open(name: &str, on_closed: Rc<dyn Fn(Fault)>) -> Result<Self, Fault> {
        let opening =
            Factory::new().and_then(|factory| factory.open(&format!("tideline:{name}"), Some(FORMAT_VERSION.into())));
        let mut request = opening.map_err(|_| Fault::Unavailable)?;
        let was_wiped = Rc::new(Cell::new(false));
        let wiped = was_wiped.clone();
        request.on_upgrade_needed(move |event| {
            let loss = Reflect::get(&event.clone().into(), &"dataLoss".into());
            wiped.set(loss.is_ok_and(|loss| loss == "total"));
            drop(event.database().and_then(|database| database.create_object_store(STORE, ObjectStoreParams::new())));
        });
        let (settled, in_time, log_retired) = (Signal::settling(&mut request), Signal::new(), torn_log::retire());
        let request = Rc::new(request);
        let (kept, told) = (request.clone(), in_time.clone());
        // The request outlives a timeout, since its handlers must, and a connection that nobody wants must be closed.
        spawn_local(async move {
            settled.answer().await;
            told.give(true);
            if !told.answer().await {
                kept.result().and_then(Database::try_from).iter().for_each(Database::close);
            }
        });
        in_time.expire(OPEN_WITHIN_MS);
        if !in_time.answer().await {
            return Err(Fault::Blocked);
        }
        match (request.result().and_then(Database::try_from), request.error()) {
            (Ok(database), _) => {
                Ok(Self { database: Self::watch(database, on_closed), log_retired, was_wiped: was_wiped.get() })
            }
            (_, Ok(Some(error))) if error.name() != "SecurityError" => Err(fault_of(&error)),
            _ => Err(Fault::Unavailable),
        }
    }

    fn watch(mut database: Database, on_closed: Rc<dyn Fn(Fault)>) -> Database {
        let (connection, on_change) = (web_sys::IdbDatabase::from(database), on_closed.clone());
        database = connection.clone().into();
        database.on_version_change(move |event| {
            connection.close();
            let is_deletion = Reflect::get(&event, &"newVersion".into()).is_ok_and(|version| version.is_null());
            on_change(if is_deletion { Fault::Deleted } else { Fault::Newer });
        });
        database.on_close(move |_| on_closed(Fault::Deleted));
        database
    }

    /// A transaction, its object store, and the answer to whether it committed.
    fn begin(&self, mode: TransactionMode) -> Result<(idb::Transaction, ObjectStore, Signal), Fault> {
        let mut transaction = self.database.transaction(&[STORE], mode).map_err(fault)?;
        let (store, committed) = (transaction.object_store(STORE).map_err(fault)?, Signal::new());
        transaction.on_complete(committed.handler(true));
        transaction.on_abort(committed.handler(false));
        Ok((transaction, store, committed))
    }

    async fn read_all(&self, prefixes: &[String]) -> Result<Vec<Entry>, Fault> {
        let (transaction, store, committed) = self.begin(TransactionMode::ReadOnly)?;
        let ask = |prefix: &String| {
            Ok((store.get_all_keys(Some(starting(prefix)?), None)?, store.get_all(Some(starting(prefix)?), None)?))
        };
        let requests: Result<Vec<_>, idb::Error> = prefixes.iter().map(ask).collect();
        if !committed.answer().await {
            return Err(abortion(&transaction));
        }
        let mut entries = Vec::new();
        for (keys, values) in requests.map_err(fault)? {
            let [keys, values] =
                [keys.result(), values.result()].map(|list| list.unwrap_or_default().unchecked_into::<Array>());
            entries.extend(
                keys.iter().zip(values.iter()).map(|(key, value)| (key.as_string().unwrap_or_default(), bytes(&value))),
            );
        }
        Ok(entries)
    }

    /// Makes all its requests at once, since a transaction commits as soon as it has none to wait for.
    async fn write(&self, Transaction { guard, changes }: Transaction) -> Result<(), Fault> {
        self.log_retired.answer().await;
        let (transaction, store, committed) = self.begin(TransactionMode::ReadWrite)?;
        let (refusal, handle) = (Rc::new(Cell::new(None)), store.transaction());
        let abort = {
            let (refusal, handle) = (refusal.clone(), web_sys::IdbTransaction::from(handle));
            move |fault| {
                refusal.set(Some(fault));
                drop(handle.abort());
            }
        };
        let check = guard.map(|guard| {
            let (mut request, abort) = (store.get(JsValue::from(&guard.key))?, abort.clone());
            request.on_success(move |event| {
                let found = idb::Event::target(&event).and_then(|request| request.result()).unwrap_or_default();
                guard.check((!found.is_undefined()).then(|| bytes(&found)).as_deref()).unwrap_or_else(abort);
            });
            Ok(request)
        });
        let (check, failure) = match check.transpose() {
            Ok(check) => (check, changes.iter().try_for_each(|change| request(&store, change)).err()),
            Err(error) => (None, Some(error)),
        };
        failure.map(fault).into_iter().for_each(abort);
        let is_committed = committed.answer().await;
        drop(check);
        if is_committed { Ok(()) } else { Err(refusal.take().unwrap_or_else(|| abortion(&transaction))) }
    }
}

impl Drop for IndexedDb {
    fn drop(&mut self) {
        self.database.close();
    }
}

impl Backend for IndexedDb {
    fn read(&self, prefixes: Vec<String>) -> Pending<'_, Vec<Entry>> {
        Box::pin(async move { self.read_all(&prefixes).await })
    }

    fn commit(&self, transaction: Transaction) -> Pending<'_, ()> {
        Box::pin(self.write(transaction))
    }
}

fn request(store: &ObjectStore, change: &Change) -> Result<(), idb::Error> {
    match change {
        Change::Put(key, bytes) => store.put(&Uint8Array::from(&bytes[..]), Some(&key.into())).map(drop),
        Change::Delete(key) => store.delete(JsValue::from(key)).map(drop),
        Change::Clear(prefix) => store.delete(starting(prefix)?).map(drop),
    }
}

/// The keys that start with `prefix`, which is ASCII.
fn starting(prefix: &str) -> Result<Query, idb::Error> {
    let mut beyond = prefix.to_owned();
    let Some(last) = beyond.pop() else { return Ok(KeyRange::lower_bound(&prefix.into(), None)?.into()) };
    beyond.push(char::from(last as u8 + 1));
    Ok(KeyRange::bound(&prefix.into(), &beyond.into(), None, Some(true))?.into())
}

/// A value that is not bytes has none, and so fails its checksum.
fn bytes(value: &JsValue) -> Vec<u8> {
    value.dyn_ref::<Uint8Array>().map(Uint8Array::to_vec).unwrap_or_default()
}

fn abortion(transaction: &idb::Transaction) -> Fault {
    transaction.error().map_or_else(|| Fault::Aborted("AbortError".to_owned()), |error| fault_of(&error))
}

fn fault(error: idb::Error) -> Fault {
    use idb::Error::{DeleteFailed, GetFailed, TransactionOpenFailed, UpdateFailed};
    match error {
        TransactionOpenFailed(thrown) | UpdateFailed(thrown) | DeleteFailed(thrown) | GetFailed(thrown) => {
            fault_of(&thrown)
        }
        _ => fault_of(&JsValue::UNDEFINED),
    }
}

fn fault_of(thrown: &JsValue) -> Fault {
    let name = Reflect::get(thrown, &"name".into()).ok().and_then(|name| name.as_string());
    match name.as_deref().unwrap_or("UnknownError") {
        "QuotaExceededError" => Fault::Full,
        "VersionError" => Fault::Newer,
        // The connection is closed, or the object store is gone.
        "InvalidStateError" | "NotFoundError" => Fault::Deleted,
        name => Fault::Aborted(name.to_owned()),
    }
}
