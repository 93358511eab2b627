//! A state store's files: `N.delta` holds the rows that version N changed, and `N.snapshot` all of its rows.

use std::rc::Rc;

use super::Layout;
use crate::data::{DataType, Error, Field, Lineage, Map, Result, Rows, Schema, Table, Value, numbered};
use crate::storage::{Record, Store};

/// As in Spark, no snapshot follows fewer deltas than this.
const DELTAS_PER_SNAPSHOT: usize = 10;
/// The columns before a row's own: its id, and whether it was removed.
const HEADER: usize = 2;

pub struct StateFiles {
    /// Ends with a slash.
    pub folder: String,
    schema: Schema,
    /// The deltas that a restart would read, and their rows.
    deltas: usize,
    delta_rows: usize,
}

/// Adds a row to a file. One with no lineage was removed, and only its key is given.
pub fn add_row(file: &mut Rows, id: u64, lineage: Option<&Lineage>, values: &[Value]) {
    file.push_value(Value::Int(id as i64));
    file.push_value(lineage.is_none().into());
    file.push_values(values);
    (HEADER + values.len()..file.width()).for_each(|_| file.push_value(Value::Null));
    file.end_row(lineage.cloned().unwrap_or_default());
}

impl StateFiles {
    pub fn new(folder: String, layout: &Layout) -> Self {
        let header = [Field::new("row", DataType::Long), Field::new("removed", DataType::Boolean)];
        Self { folder, schema: [&header[..], &layout.key, &layout.value].concat().into(), deltas: 0, delta_rows: 0 }
    }

    /// The number of a state row's own columns.
    pub fn width(&self) -> usize {
        self.schema.len() - HEADER
    }

    pub fn values(row_of_file: &[Value]) -> &[Value] {
        &row_of_file[HEADER..]
    }

    pub fn no_rows(&self) -> Rows {
        Rows::new(self.schema.len())
    }

    /// The rows of `version`, oldest first: each one's id, and the file and row that hold it.
    pub fn load(&mut self, store: &Store, version: u64) -> Result<Vec<(u64, Rc<Table>, usize)>> {
        (self.deltas, self.delta_rows) = (0, 0);
        let mut files = Vec::new();
        for version in (1..=version).rev() {
            if let Some(snapshot) = self.read(store, version, "snapshot")? {
                files.push(snapshot);
                break;
            }
            let delta = self.read(store, version, "delta")?.ok_or_else(|| {
                unreadable(
                    "CANNOT_READ_DELTA_FILE_NOT_EXISTS",
                    &self.path(version, "delta"),
                    "was deleted or never written",
                )
            })?;
            self.count_delta(&delta.rows);
            files.push(delta);
        }
        let mut latest = Map::default();
        for file in files.iter().rev() {
            for (index, row) in file.rows.iter().enumerate() {
                latest.insert(row[0].as_int().unwrap_or(0) as u64, (!row[1].is_true()).then_some((file, index)));
            }
        }
        Ok(latest.into_iter().filter_map(|(id, place)| place.map(|(file, index)| (id, file.clone(), index))).collect())
    }

    pub fn write_delta(&mut self, store: &Store, version: u64, rows: Rows) {
        self.count_delta(&rows);
        self.write(store, version, "delta", rows);
        // An earlier attempt at this batch may have come to another result.
        let stale = self.path(version, "snapshot");
        if store.get(&stale).is_some() {
            store.delete(&stale);
        }
    }

    /// A snapshot waits until it would halve what a restart reads, so that its cost is spread over the changes.
    pub fn is_snapshot_due(&self, rows: usize) -> bool {
        self.deltas >= DELTAS_PER_SNAPSHOT && (self.deltas + self.delta_rows) / 2 >= rows
    }

    /// Also deletes the files that none of the last `versions_kept` versions needs.
    pub fn write_snapshot(&mut self, store: &Store, version: u64, rows: Rows, versions_kept: u64) {
        self.write(store, version, "snapshot", rows);
        (self.deltas, self.delta_rows) = (0, 0);
        let mut files = Vec::new();
        for (key, _) in store.list(&self.folder) {
            let number = key[self.folder.len()..].split_once('.').and_then(|(number, _)| number.parse::<u64>().ok());
            files.extend(number.map(|number| (number, key.clone())));
        }
        let bases = files
            .iter()
            .filter(|(number, key)| key.ends_with(".snapshot") && version.saturating_sub(*number) >= versions_kept);
        let base = bases.map(|(number, _)| *number).max().unwrap_or(0);
        files.iter().filter(|(number, _)| *number < base).for_each(|(_, key)| store.delete(key));
    }

    fn count_delta(&mut self, rows: &Rows) {
        self.deltas += 1;
        self.delta_rows += rows.len();
    }

    fn path(&self, version: u64, kind: &str) -> String {
        numbered(&[&self.folder], version as i64, 0, ".") + kind
    }

    fn write(&self, store: &Store, version: u64, kind: &str, rows: Rows) {
        store.put(&self.path(version, kind), Record::Table(Rc::new(Table { schema: self.schema.clone(), rows })));
    }

    fn read(&self, store: &Store, version: u64, kind: &str) -> Result<Option<Rc<Table>>> {
        let path = self.path(version, kind);
        let Some(record) = store.get(&path) else { return Ok(None) };
        let has_id = |row: &[Value]| row[0].as_int() > Some(0);
        match record {
            Record::Table(table) if table.rows.width() == self.schema.len() && table.rows.iter().all(has_id) => {
                Ok(Some(table))
            }
            _ => Err(unreadable("UNCATEGORIZED", &path, "is damaged")),
        }
    }
}

fn unreadable(kind: &str, path: &str, problem: &str) -> Error {
    let message = format!("The state cannot be loaded, because {path} {problem}. Start with a new checkpoint.");
    Error::spark(&format!("CANNOT_LOAD_STATE_STORE.{kind}"), message)
}
