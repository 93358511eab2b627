//! Storage in a browser: IndexedDB, and a lock that says which tab writes a run.

mod indexed_db;
mod lock;
mod signal;
mod torn_log;

use std::rc::Rc;

pub use indexed_db::IndexedDb;
pub use lock::Lock;

use super::{Backend, Library};

/// The library in `backend`, with the browser's clock.
pub fn library(backend: Rc<dyn Backend>) -> Rc<Library> {
    Library::new(backend, || js_sys::Date::now() as u64, (js_sys::Math::random() * f64::from(u32::MAX)) as u32)
}
