//! What stateful operators remember between batches, and how it is kept in the checkpoint.

mod compatibility;
mod files;
mod operator;
mod queue;
mod store;
mod table;

pub(super) use compatibility::check_compatibility;
pub(super) use operator::{Stateful, Upstream};
pub(super) use store::{Expiry, Layout, Show, StateStore, event_time, span};
pub use table::{RowTable, Slot, hash_key};
