//! Works around Chromium losing a site's whole IndexedDB two starts after it was killed.
//!
//! A kill can tear the last record of its LevelDB log. The next start ignores that record but appends to the same log,
//! so the start after that fails a checksum and wipes every database. Deleting a database makes it begin a new log.

use idb::{Factory, Request};
use wasm_bindgen_futures::spawn_local;

use super::signal::Signal;

/// Outside the `tideline:` names, which hold runs.
const SCRATCH: &str = "tideline-scratch";
/// A frozen tab could hold up the deletion for ever.
const WITHIN_MS: u32 = 1_000;

/// Makes and deletes an empty database. The signal is given once that is over, however it went.
pub fn retire() -> Signal {
    let retired = Signal::new();
    retired.expire(WITHIN_MS);
    let told = retired.clone();
    spawn_local(async move { told.give(make_and_delete().await.is_ok()) });
    retired
}

async fn make_and_delete() -> Result<(), idb::Error> {
    let factory = Factory::new()?;
    let mut opening = factory.open(SCRATCH, None)?;
    Signal::settling(&mut opening).answer().await;
    idb::Database::try_from(opening.result()?)?.close();
    let mut deleting = factory.delete(SCRATCH)?;
    Signal::settling(&mut deleting).answer().await;
    Ok(())
}
