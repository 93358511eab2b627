//! How much a scenario may ask for. `docs/limits.md` lists these with the other layers' limits.

pub const EVENTS: usize = 10_000_000;
pub const PARTITIONS: u64 = 1_000;

/// Batches in one step, beyond those that `WORK_PER_EVENT` allows. Only a job that makes its own input gets here.
pub const BATCHES_PER_DRAIN: usize = 5_000;
/// The same, with no processing time passing between them, as when a query reads what it writes.
pub const BATCHES_AT_ONCE: usize = 1_500;
/// Rows read in one step, beyond those that `WORK_PER_EVENT` allows.
pub const ROWS_PER_DRAIN: usize = 2_000_000;
/// Each event from outside pays for this many more batches and rows, so that a large input meets neither limit.
pub const WORK_PER_EVENT: usize = 10;
/// Each event from outside pays for this many more units of `data::work`, enough for a slow UDF.
pub const UNITS_PER_EVENT: u64 = 1_000_000;
/// And so does each of its bytes.
pub const UNITS_PER_BYTE: u64 = 100;
/// Times that a program may sleep or wait in one step.
pub const WAITS_PER_DRAIN: usize = 10_000;

/// Bytes that a link may unpack to.
pub const LINK_BYTES: usize = 16_000_000;

/// Levels of arrays and objects in an imported event.
pub const EVENT_DEPTH: usize = 100;
/// Items of a split line that the importer offers as columns.
pub const SPLIT_COLUMNS: usize = 1_000;
