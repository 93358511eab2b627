//! A commit, as `_delta_log` and one data file hold it.

use std::rc::Rc;

use crate::data::{DataType, Error, Micros, Result, Schema, Table, work};
use crate::engine::World;
use crate::engine::io::fs;
use crate::engine::io::json::{self, Builder, Object};
use crate::plan::Options;
use crate::storage::{Record, Store};

pub type Version = i64;
/// A row's number in its table. An update keeps it, and an overwrite starts the numbers again.
pub type RowId = usize;

#[derive(Clone, Default)]
pub struct Metadata {
    /// Tells a table from an earlier one in the same folder.
    pub id: String,
    pub schema: Schema,
    pub partition_by: Vec<String>,
    pub properties: Options,
}

/// A writer's name for itself, and the number of its write.
#[derive(Clone)]
pub struct TransactionId {
    pub app: String,
    pub version: i64,
}

#[derive(Default)]
pub struct Commit {
    pub operation: String,
    pub time: Micros,
    pub metadata: Option<Metadata>,
    pub transaction: Option<TransactionId>,
    /// Whether it first removes every row.
    pub clears: bool,
    /// The new values of `updated`, in order, and then the inserted rows.
    pub rows: Option<Rc<Table>>,
    pub updated: Vec<RowId>,
    pub deleted: Vec<RowId>,
    /// Rows that stay as they are, in files that Delta rewrites all the same.
    pub copied: Vec<RowId>,
}

fn prefix(folder: &str) -> String {
    format!("{}_delta_log/", fs::inside(folder))
}

pub fn key(folder: &str, version: Version) -> String {
    format!("{}{version:020}.json", prefix(folder))
}

fn data_key(folder: &str, version: Version) -> String {
    format!("{}part-{version:08}-c000.snappy.parquet", fs::inside(folder))
}

/// The last version, or -1 if there is no table.
pub fn latest(store: &Store, folder: &str) -> Version {
    let last = store.last(&format!("{}0", prefix(folder)));
    last.and_then(|(key, _)| fs::file_name(&key).strip_suffix(".json")?.parse().ok()).unwrap_or(-1)
}

pub fn exists(store: &Store, folder: &str) -> bool {
    latest(store, folder) >= 0
}

impl Metadata {
    pub fn has(&self, property: &str) -> bool {
        self.properties.get(property).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }
}

impl Commit {
    pub fn new(operation: &str) -> Self {
        Self { operation: operation.to_owned(), ..Self::default() }
    }

    pub fn row_count(&self) -> usize {
        self.rows.as_ref().map_or(0, |table| table.rows.len())
    }

    pub fn removes_files(&self) -> bool {
        self.clears || !(self.updated.is_empty() && self.deleted.is_empty() && self.copied.is_empty())
    }

    pub fn write(&self, world: &World, folder: &str, version: Version) {
        work::add(1, work::DELTA_COMMIT);
        let mut entry = Builder::default();
        entry.text("operation", &self.operation).raw("timestamp", &(self.time / 1000));
        if let Some(TransactionId { app, version }) = &self.transaction {
            entry.text("txnAppId", app).raw("txnVersion", version);
        }
        if let Some(Metadata { id, schema, partition_by, properties }) = &self.metadata {
            entry.text("tableId", id).text("schema", &DataType::Struct(schema.clone()).json());
            entry.names("partitionColumns", partition_by).options("configuration", properties);
        }
        if self.clears {
            entry.raw("clears", &true);
        }
        for (name, ids) in [("updated", &self.updated), ("deleted", &self.deleted), ("copied", &self.copied)] {
            if !ids.is_empty() {
                entry.numbers(name, ids);
            }
        }
        if let Some(rows) = self.rows.as_ref().filter(|table| !table.rows.is_empty()) {
            fs::put(world, &data_key(folder, version), Record::Table(rows.clone()), None);
            entry.raw("rows", &rows.rows.len());
        }
        world.store.put(&key(folder, version), Record::text(&entry.finish()));
    }

    pub fn read(store: &Store, folder: &str, version: Version) -> Result<Self> {
        Self::decode(store, folder, version).ok_or_else(|| damaged(folder, version))
    }

    fn decode(store: &Store, folder: &str, version: Version) -> Option<Self> {
        let entry = Object::parse(store.get(&key(folder, version))?.as_text()?)?;
        let ids = |name| entry.get(name).map_or(Some(Vec::new()), json::numbers);
        let metadata = entry.get("tableId").zip(entry.schema("schema")).map(|(id, schema)| Metadata {
            id: id.to_owned(),
            schema,
            partition_by: entry.names("partitionColumns"),
            properties: entry.options("configuration"),
        });
        let transaction = entry.get("txnAppId").zip(entry.int("txnVersion"));
        Some(Self {
            operation: entry.get("operation")?.to_owned(),
            time: entry.int("timestamp")?.saturating_mul(1000),
            metadata,
            transaction: transaction.map(|(app, version)| TransactionId { app: app.to_owned(), version }),
            clears: entry.get("clears").is_some(),
            rows: match entry.get("rows") {
                Some(_) => Some(store.get(&data_key(folder, version))?.as_table()?.clone()),
                None => None,
            },
            updated: ids("updated")?,
            deleted: ids("deleted")?,
            copied: ids("copied")?,
        })
    }
}

pub fn damaged(folder: &str, version: Version) -> Error {
    let message =
        format!("Version {version} of the Delta table in {folder} is missing or damaged. Make the table again.");
    Error::spark("DELTA_VERSIONS_NOT_CONTIGUOUS", message)
}
