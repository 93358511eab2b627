//! The simulated disk. A file is a key of the store, and nothing here reaches a real one.

mod path;

use std::rc::Rc;

pub use path::normalize;
pub(super) use path::{Pattern, depth, file_name, inside};

use super::events;
use crate::data::{Error, Map, Micros, Result, numbered};
use crate::engine::World;
use crate::engine::fact::Input;
use crate::storage::{Key, Record, Store};

/// A folder that may be empty has a key under this one.
const FOLDERS: &str = "/folders/";
/// Numbers the files in the order they were written, so that a source finds the new ones without listing the old.
const ARRIVALS: &str = "/arrivals/";
/// The rows that the job wrote into a text file, with their types and lineage.
const ORIGINALS: &str = "/originals/";

pub struct Entry {
    pub name: String,
    pub is_folder: bool,
    pub size: usize,
    pub modified: Micros,
}

#[derive(Clone)]
pub(super) struct File {
    pub key: Key,
    pub modified: Micros,
}

pub fn is_file(store: &Store, path: &str) -> bool {
    store.get(&normalize(path)).is_some()
}

pub fn is_folder(store: &Store, path: &str) -> bool {
    is_folder_at(store, &inside(&normalize(path)))
}

/// `prefix` is what `inside` gives.
pub(super) fn is_folder_at(store: &Store, prefix: &str) -> bool {
    prefix.is_empty() || store.has_prefix(prefix) || store.has_prefix(&[FOLDERS, prefix].concat())
}

pub(super) fn exists(store: &Store, path: &str) -> bool {
    is_file(store, path) || is_folder(store, path)
}

/// The file `key`, or all the files below that folder, in key order.
pub(super) fn walk(store: &Store, key: &str) -> Vec<(Key, Record)> {
    let mut files = store.list(&inside(key));
    files.retain(|(key, _)| !key.starts_with('/'));
    files.extend(store.get(key).map(|record| (key.into(), record)));
    files
}

/// The files below a folder, and the folders that may be empty, which end with a slash.
fn keys_below(store: &Store, folder: &str) -> Vec<Key> {
    let mut keys: Vec<Key> = walk(store, folder).into_iter().map(|(key, _)| key).collect();
    keys.extend(store.list(&format!("{FOLDERS}{}", inside(folder))).iter().map(|(key, _)| key[FOLDERS.len()..].into()));
    crate::data::sort_by(&mut keys, Ord::cmp);
    keys
}

/// What is directly inside a folder, by name.
pub fn list(store: &Store, path: &str) -> Option<Vec<Entry>> {
    let (folder, times) = (normalize(path), modification_times(store));
    let (prefix, mut entries) = (inside(&folder), Vec::<Entry>::new());
    for key in keys_below(store, &folder) {
        let rest = key.strip_prefix(&prefix).unwrap_or_default();
        let name = rest.split('/').next().unwrap_or_default();
        if !name.is_empty() && entries.last().is_none_or(|last| last.name != name) {
            let is_folder = name != rest;
            let size = store.get(&key).filter(|_| !is_folder).map_or(0, |record| size(&record));
            let modified = times.get(&key).copied().unwrap_or_default();
            entries.push(Entry { name: name.to_owned(), is_folder, size, modified });
        }
    }
    is_folder(store, path).then_some(entries)
}

/// The paths that match a pattern with `*`, `?`, `[]` or `{}`.
pub fn glob(store: &Store, pattern: &str) -> Result<Vec<String>> {
    let pattern = Pattern::new(&normalize(pattern))?;
    let mut found: Vec<String> = Vec::new();
    for key in keys_below(store, &pattern.fixed) {
        let path = pattern.below(&key).map(|below| key[..key.len() - below.len()].trim_end_matches('/'));
        found.extend(path.filter(|path| found.last().is_none_or(|last| last != path)).map(str::to_owned));
    }
    Ok(found)
}

/// `None` if there is no such file.
pub fn read_text(store: &Store, path: &str) -> Result<Option<Rc<str>>> {
    let binary = || Error::not_simulated(&format!("the bytes of the binary file {path}"));
    store.get(&normalize(path)).map(|record| record.as_text().cloned().ok_or_else(binary)).transpose()
}

/// Writes a whole file. Its lines are events, as those of a `send` are.
pub fn write_text(world: &World, path: &str, text: Rc<str>) {
    let key = normalize(path);
    let folder = key.rsplit_once('/').unwrap_or_default().0;
    let first_event = Some(events::announce(world, Input::Folder(folder.to_owned()), &text, false));
    put(world, &key, Record::Text { text, first_event }, None);
}

/// Writes a file that sources can find. `original` holds the rows that its text was made from.
pub(super) fn put(world: &World, key: &str, record: Record, original: Option<Record>) {
    let (store, original_key) = (&world.store, [ORIGINALS, key].concat());
    let arrival = numbered(&[], world.clock.get(), 0, " ") + key;
    store.put(&arrival_key(next_number(store)), Record::text(&arrival));
    store.put(key, record);
    match original {
        Some(original) => store.put(&original_key, original),
        None if store.get(&original_key).is_some() => store.delete(&original_key),
        None => {}
    }
}

pub(super) fn original(store: &Store, key: &str) -> Option<Record> {
    store.get(&[ORIGINALS, key].concat())
}

fn arrival_key(number: i64) -> String {
    numbered(&[ARRIVALS], number, 10, "")
}

/// A number that no file has had, counted from 1.
pub(super) fn next_number(store: &Store) -> i64 {
    store.last(ARRIVALS).and_then(|(key, _)| key[ARRIVALS.len()..].parse::<i64>().ok()).unwrap_or(0) + 1
}

/// The files written from number `first` on, oldest first. Some may since have been removed.
pub(super) fn arrivals(store: &Store, first: i64) -> Vec<File> {
    let mut files = Vec::new();
    store.scan(ARRIVALS, &arrival_key(first), &mut |_, record| {
        let arrival = record.as_text().and_then(|text| text.split_once(' '));
        files.extend(arrival.map(|(time, key)| File { key: key.into(), modified: time.parse().unwrap_or_default() }));
        true
    });
    files
}

pub(super) fn modification_times(store: &Store) -> Map<Key, Micros> {
    arrivals(store, 0).into_iter().map(|file| (file.key, file.modified)).collect()
}

/// In bytes. That of a binary file is an estimate.
pub(super) fn size(record: &Record) -> usize {
    match record {
        Record::Text { text, .. } => text.len(),
        Record::Table(table) => 400 + 8 * table.rows.len() * table.rows.width(),
    }
}

pub fn make_folder(store: &Store, path: &str) {
    if !is_folder(store, path) {
        store.put(&format!("{FOLDERS}{}/", normalize(path)), Record::text(""));
    }
}

/// Copies a file or folder to exactly `to`. False if there is nothing at `from`, here and below.
pub fn copy(world: &World, from: &str, to: &str) -> bool {
    transfer(world, from, to, false)
}

pub fn rename(world: &World, from: &str, to: &str) -> bool {
    transfer(world, from, to, true)
}

fn transfer(world: &World, from: &str, to: &str, removes: bool) -> bool {
    let (store, from, to) = (&world.store, normalize(from), normalize(to));
    let (existed, was_folder) = (exists(store, &from), is_folder(store, &from));
    let files: Vec<_> = walk(store, &from).into_iter().map(|file| (original(store, &file.0), file)).collect();
    if removes {
        remove(store, &from);
    }
    for (original, (key, record)) in files {
        let key = normalize(&format!("{to}/{}", &key[from.len()..]));
        match record {
            // A second copy of events is new events, and the page shows them where they arrive.
            Record::Text { text, first_event: Some(_) } if !removes => write_text(world, &key, text),
            record => put(world, &key, record, original),
        }
    }
    if was_folder {
        make_folder(store, &to);
    }
    existed
}

pub fn remove(store: &Store, path: &str) -> bool {
    let key = normalize(path);
    if !exists(store, &key) {
        return false;
    }
    for (key, _) in walk(store, &key) {
        store.delete(&key);
        if original(store, &key).is_some() {
            store.delete(&[ORIGINALS, &key].concat());
        }
    }
    store.delete_all(&format!("{FOLDERS}{}", inside(&key)));
    make_folder(store, key.rsplit_once('/').unwrap_or_default().0);
    true
}

pub(super) fn not_found(path: &str) -> Error {
    Error::spark(
        "PATH_NOT_FOUND",
        format!("There is no file or folder {path}. Create it, or send a file to it, first."),
    )
}

pub(super) fn already_exists(path: &str) -> Error {
    Error::spark("PATH_ALREADY_EXISTS", format!("{path} already exists. Write with the mode append or overwrite."))
}
