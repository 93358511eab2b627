//! A checkpoint's `metadata`, offset log and commit log, written as Spark writes them.

use super::recovery::Logs;
use crate::data::{Error, Micros, Result, numbered};
use crate::engine::World;
use crate::storage::{Record, Store};

pub const POLICY_SETTING: &str = "spark.sql.streaming.multipleWatermarkPolicy";
/// The line of a source that has had nothing yet.
const NO_OFFSET: &str = "-";

/// All that a batch must repeat if it runs again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OffsetEntry {
    pub watermark: Micros,
    pub time: Micros,
    /// Whether the query follows the fastest of its watermarks. A checkpoint keeps the choice that it began with.
    pub follows_fastest: bool,
    /// Where the batch ends, in each source.
    pub ends: Vec<Option<String>>,
}

impl OffsetEntry {
    fn text(&self) -> String {
        let (watermark, time) = (self.watermark / 1000, self.time / 1000);
        let policy = if self.follows_fastest { "max" } else { "min" };
        let conf = format_args!(r#"{{"{POLICY_SETTING}":"{policy}"}}"#);
        let mut text = format!("v1\n{{\"batchWatermarkMs\":{watermark},\"batchTimestampMs\":{time},\"conf\":{conf}}}");
        for end in &self.ends {
            text.push('\n');
            text.push_str(end.as_deref().unwrap_or(NO_OFFSET));
        }
        text
    }

    fn parse(text: &str) -> Option<Self> {
        let mut lines = body(text)?.lines();
        let header = lines.next()?;
        Some(Self {
            watermark: millis(header, "batchWatermarkMs")?,
            time: millis(header, "batchTimestampMs")?,
            follows_fastest: field(header, POLICY_SETTING) == Some("max"),
            ends: lines.map(|line| (line != NO_OFFSET).then(|| line.to_owned())).collect(),
        })
    }
}

/// What follows the version line.
fn body(text: &str) -> Option<&str> {
    text.strip_prefix("v1\n")
}

/// A number or a plain string in one line of JSON.
fn field<'a>(json: &'a str, name: &str) -> Option<&'a str> {
    let value = json.split_once(&format!("\"{name}\":"))?.1;
    Some(value[..value.find([',', '}'])?].trim().trim_matches('"'))
}

fn millis(json: &str, name: &str) -> Option<Micros> {
    field(json, name)?.parse::<i64>().ok()?.checked_mul(1000)
}

pub struct Checkpoint {
    pub folder: String,
}

impl Checkpoint {
    /// The query's id, which a new checkpoint is given now.
    pub fn query_id(&self, world: &World) -> Result<String> {
        let path = format!("{}/metadata", self.folder);
        if let Some(record) = world.store.get(&path) {
            return record
                .as_text()
                .and_then(|text| field(text, "id"))
                .map(str::to_owned)
                .ok_or_else(|| damaged(&path));
        }
        if self.has(&world.store, "offsets") || self.has(&world.store, "commits") {
            let message = format!("The checkpoint has batches, but {path} is gone. Start with a new checkpoint.");
            return Err(Error::spark("STREAMING_CHECKPOINT_MISSING_METADATA_FILE", message));
        }
        let id = world.uuid();
        world.store.put(&path, Record::text(&format!(r#"{{"id":"{id}"}}"#)));
        Ok(id)
    }

    /// Whether one of its folders has any file.
    pub fn has(&self, store: &Store, folder: &str) -> bool {
        store.has_prefix(&format!("{}/{folder}/", self.folder))
    }

    pub fn read(&self, store: &Store) -> Result<Logs> {
        let mut logs = Logs { has_state: self.has(store, "state"), ..Logs::default() };
        if let Some(batch) = self.batches(store, "offsets").into_iter().max() {
            logs.latest = self.offsets(store, batch)?.map(|entry| (batch, entry));
            logs.previous = batch.checked_sub(1).map_or(Ok(None), |before| self.offsets(store, before))?;
        }
        if let Some(batch) = self.batches(store, "commits").into_iter().max() {
            let path = self.path("commits", batch);
            let watermark = store.get(&path).and_then(|it| millis(body(it.as_text()?)?, "nextBatchWatermarkMs"));
            logs.commit = Some((batch, watermark.ok_or_else(|| damaged(&path))?));
        }
        Ok(logs)
    }

    pub fn write_offsets(&self, store: &Store, batch: u64, entry: &OffsetEntry) -> Result<()> {
        if let Some(before) = batch.checked_sub(1).filter(|&before| store.get(&self.path("offsets", before)).is_none())
        {
            return Err(super::recovery::missing_offsets(before));
        }
        self.add(store, "offsets", batch, &entry.text())
    }

    pub fn write_commit(&self, store: &Store, batch: u64, next_watermark: Micros) -> Result<()> {
        self.add(store, "commits", batch, &numbered(&["v1\n{\"nextBatchWatermarkMs\":"], next_watermark / 1000, 0, "}"))
    }

    /// Deletes the entries of the batches before `first_kept`, back to the first one that is gone already.
    pub fn purge(&self, store: &Store, first_kept: u64) {
        for log in ["offsets", "commits"] {
            let paths = (0..first_kept).rev().map(|batch| self.path(log, batch));
            paths.take_while(|path| store.get(path).is_some()).for_each(|path| store.delete(&path));
        }
    }

    fn path(&self, log: &str, batch: u64) -> String {
        numbered(&[&self.folder, "/", log, "/"], batch as i64, 0, "")
    }

    fn batches(&self, store: &Store, log: &str) -> Vec<u64> {
        let prefix = format!("{}/{log}/", self.folder);
        let batch = |key: &str| key[prefix.len()..].parse::<u32>().ok().map(u64::from);
        store.list(&prefix).iter().filter_map(|(key, _)| batch(key)).collect()
    }

    fn offsets(&self, store: &Store, batch: u64) -> Result<Option<OffsetEntry>> {
        let path = self.path("offsets", batch);
        let Some(record) = store.get(&path) else { return Ok(None) };
        record.as_text().and_then(|text| OffsetEntry::parse(text)).map(Some).ok_or_else(|| damaged(&path))
    }

    fn add(&self, store: &Store, log: &str, batch: u64, text: &str) -> Result<()> {
        let path = self.path(log, batch);
        if store.get(&path).is_some() {
            let message = format!(
                "{path} exists already, as if another query used this checkpoint. Delete it, or start with a new one."
            );
            return Err(Error::spark("CONCURRENT_STREAM_LOG_UPDATE", message));
        }
        store.put(&path, Record::text(text));
        Ok(())
    }
}

fn damaged(path: &str) -> Error {
    let message = format!("{path} is damaged, or is from a newer version. Restore it, or start with a new checkpoint.");
    Error::spark("DAMAGED_CHECKPOINT", message)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry() -> OffsetEntry {
        OffsetEntry {
            watermark: 5000,
            time: 9000,
            follows_fastest: true,
            ends: vec![None, Some(r#"{"logOffset":3}"#.into())],
        }
    }

    #[test]
    fn an_offset_entry_reads_back() {
        assert_eq!(OffsetEntry::parse(&entry().text()), Some(entry()));
    }

    #[test]
    fn an_entry_cut_inside_its_times_is_damaged() {
        let text = entry().text();
        for end in 0..=text.find(r#","conf""#).unwrap() {
            assert_eq!(OffsetEntry::parse(&text[..end]), None, "{}", &text[..end]);
        }
    }
}
