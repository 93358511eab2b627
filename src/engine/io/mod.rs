//! Sources, sinks and tables, all kept in the `World`'s store. `docs/connectors.md` says where they depart from Spark's.

pub mod catalog;
mod conform;
mod connector;
mod delivery;
pub mod delta;
mod events;
mod files;
pub mod fs;
mod json;
mod kafka;
pub mod limits;
mod place;
mod rate;
mod read;
mod settings;
mod sink;
mod socket;
mod source;
mod transient;
mod write;

use std::cell::RefCell;
use std::rc::Rc;

pub use catalog::TableRef;
pub use kafka::{create_topic, expire, send_records};
pub use read::{OpenedRead, open_read, open_source, read, read_target};
pub use sink::{Checkpointing, SaveMode, Sink, SinkSetup, WriteSpec};
pub use socket::send_socket;
pub use source::{Emit, Source, SourceSetup};
pub use write::{open_sink, write};

use super::World;
use crate::data::numbered;

/// What a process holds of its connectors.
#[derive(Default)]
pub struct IoState {
    database: RefCell<Option<String>>,
    memory: transient::MemoryTables,
    sockets: socket::Connections,
    snapshots: delta::Snapshots,
}

pub fn create_folder(world: &World, path: &str) {
    fs::make_folder(&world.store, path);
}

/// Puts one new file in a folder.
pub fn send_file(world: &World, dir: &str, name: Option<&str>, text: Rc<str>) {
    let by_number = || numbered(&[dir, "/part-"], fs::next_number(&world.store), 5, "");
    fs::write_text(world, &name.map_or_else(by_number, |name| format!("{dir}/{name}")), text);
}

pub fn delete_path(world: &World, path: &str) {
    fs::remove(&world.store, path);
}
