//! The numbered lists of files that the file source and the file sink each keep.

use std::fmt::Write;

use crate::data::formats::json::each_member;
use crate::data::{Error, Result, numbered, quote_json};
use crate::engine::io::fs::{self, File};
use crate::storage::{Record, Store};

/// What the keys of a file sink's log start with. A reader takes only the files that this log names.
pub fn of_sink(folder: &str) -> String {
    fs::inside(folder) + "_spark_metadata/"
}

pub fn entry(files: &[File], batch: i64) -> Record {
    let mut text = "v1".to_owned();
    for file in files {
        let (path, time) = (quote_json(&uri(&file.key)), file.modified / 1000);
        let _ = write!(text, "\n{{\"path\":{path},\"timestamp\":{time},\"batchId\":{batch}}}");
    }
    Record::text(&text)
}

pub fn uri(key: &str) -> String {
    ["file:///", key].concat()
}

/// The key of an entry.
pub fn key(prefix: &str, number: i64) -> String {
    numbered(&[prefix], number, 0, "")
}

pub fn read(store: &Store, key: &str) -> Result<Vec<File>> {
    let file = |line| {
        let (mut path, mut time) = (None, None);
        each_member(line, &mut |name, value| match name {
            "path" => path = Some(fs::normalize(value)),
            "timestamp" => time = value.parse::<i64>().ok(),
            _ => {}
        })?;
        Some(File { key: path?.into(), modified: time?.saturating_mul(1000) })
    };
    let record = store.get(key);
    let files = record.as_ref().and_then(|record| record.as_text()?.lines().skip(1).map(file).collect());
    files.ok_or_else(|| {
        let message = format!(
            "The log entry {key} is missing or damaged, so its files are unknown. Use a new folder and a new checkpoint."
        );
        Error::spark("BATCH_METADATA_NOT_FOUND", message)
    })
}

/// The number of the last entry, or -1.
pub fn latest(store: &Store, prefix: &str) -> i64 {
    store.list(prefix).iter().filter_map(|(key, _)| key[prefix.len()..].parse().ok()).max().unwrap_or(-1)
}

/// The files of the entries from `first` to `last`.
pub fn read_range(store: &Store, prefix: &str, first: i64, last: i64) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for number in first..=last {
        files.extend(read(store, &key(prefix, number))?);
    }
    Ok(files)
}
