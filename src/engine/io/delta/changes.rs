//! The change data feed: each commit as the rows that it inserted, deleted and updated.

use super::log::{Commit, Metadata, Version};
use super::snapshot::Snapshot;
use crate::data::{DataType, Error, Field, Lineage, Result, Rows, Schema, Table, Value};
use crate::engine::io::conform::Fit;
use crate::engine::io::settings;
use crate::plan::Options;

pub fn is_wanted(options: &Options) -> Result<bool> {
    Ok(settings::flag(options, "readChangeFeed")? || settings::flag(options, "readChangeData")?)
}

pub fn schema(table: &[Field]) -> Schema {
    let added = [
        Field::new("_change_type", DataType::String),
        Field::new("_commit_version", DataType::Long),
        Field::new("_commit_timestamp", DataType::Timestamp),
    ];
    [table, &added].concat().into()
}

pub fn require_enabled(metadata: &Metadata, version: Version) -> Result<()> {
    if !metadata.has("delta.enableChangeDataFeed") {
        let message =
            format!("Version {version} has no change data. Set the table property delta.enableChangeDataFeed.");
        return Err(Error::spark("DELTA_MISSING_CHANGE_DATA", message));
    }
    Ok(())
}

/// Rows under the feed's schema, all of one commit.
struct Feed {
    table: Table,
    stamp: [Value; 2],
}

impl Feed {
    fn new(fields: &[Field], version: Version, time: i64) -> Self {
        Self {
            table: Table { schema: schema(fields), rows: Rows::new(fields.len() + 3) },
            stamp: [version.into(), time.into()],
        }
    }

    fn push(&mut self, row: &[Value], kind: &str, lineage: Lineage) {
        self.table.rows.push_values(row);
        self.table.rows.push_value(kind.into());
        self.table.rows.push(&self.stamp, lineage);
    }
}

/// A file of a snapshot, as if that version had inserted it.
pub fn of_file(snapshot: &Snapshot, file: &Table) -> Table {
    let mut feed = Feed::new(&file.schema, snapshot.version, snapshot.time);
    file.rows.iter().enumerate().for_each(|(index, row)| feed.push(row, "insert", file.rows.lineage(index).clone()));
    feed.table
}

/// What `commit` does to the version `before` it.
pub fn of_commit(before: &Snapshot, commit: &Commit) -> Result<Table> {
    let metadata = commit.metadata.as_ref().unwrap_or(&before.metadata);
    require_enabled(metadata, before.version + 1)?;
    let mut feed = Feed::new(&metadata.schema, before.version + 1, commit.time);
    let (old, cleared) =
        (Fit::new(&before.metadata.schema, &metadata.schema), if commit.clears { before.id_count() } else { 0 });
    let deleted = (0..cleared).chain(commit.deleted.iter().copied()).map(|id| (id, "delete"));
    for (id, kind) in deleted.chain(commit.updated.iter().map(|&id| (id, "update_preimage"))) {
        if let Some((row, lineage)) = before.row(id) {
            feed.push(&old.values(row)?, kind, lineage);
        }
    }
    if let Some(table) = &commit.rows {
        let new = Fit::new(&table.schema, &metadata.schema);
        for (index, row) in table.rows.iter().enumerate() {
            let kind = if index < commit.updated.len() { "update_postimage" } else { "insert" };
            feed.push(&new.values(row)?, kind, table.rows.lineage(index).clone());
        }
    }
    Ok(feed.table)
}
