//! A table at one version, made by playing its log. A process keeps the latest, and plays only the commits since.

use std::cell::RefCell;
use std::rc::Rc;

use super::index::IndexCache;
use super::layout::{FileId, Layout};
use super::log::{self, Commit, Metadata, RowId, Version};
use crate::data::{Error, Lineage, Map, Micros, Result, Rows, Table, Value};
use crate::engine::Session;
use crate::engine::io::conform::{conform, is_same, partition_positions};
use crate::storage::Store;

/// By folder.
pub type Snapshots = RefCell<Map<String, Rc<Snapshot>>>;

#[derive(Clone, Copy)]
struct Location {
    part: usize,
    row: usize,
    file: FileId,
}

#[derive(Clone)]
pub struct Snapshot {
    pub folder: String,
    /// -1 where there is no table.
    pub version: Version,
    pub time: Micros,
    pub metadata: Metadata,
    /// The last number that each writer used.
    pub transactions: Map<String, i64>,
    pub layout: Layout,
    pub index: IndexCache,
    /// The rows of each commit, under the current schema.
    parts: Vec<Rc<Table>>,
    /// By `RowId`. A deleted row leaves a gap.
    rows: Vec<Option<Location>>,
    /// The last commit's entry, by whose address it is known that the table was not made anew.
    entry: Option<Rc<str>>,
}

fn entry(store: &Store, folder: &str, version: Version) -> Option<Rc<str>> {
    store.get(&log::key(folder, version))?.as_text().cloned()
}

impl Snapshot {
    pub fn empty(folder: &str) -> Self {
        Self {
            folder: folder.to_owned(),
            version: -1,
            time: Micros::MIN,
            metadata: Metadata::default(),
            transactions: Map::default(),
            layout: Layout::default(),
            index: IndexCache::default(),
            parts: Vec::new(),
            rows: Vec::new(),
            entry: None,
        }
    }

    pub fn latest(session: &Session, folder: &str) -> Result<Rc<Self>> {
        let (store, mut snapshots) = (&session.world.store, session.io.snapshots.borrow_mut());
        let mut snapshot = snapshots.swap_remove(folder).unwrap_or_else(|| Self::empty(folder).into());
        let version = log::latest(store, folder);
        if snapshot.version != version || !snapshot.is_of(store) {
            Rc::make_mut(&mut snapshot).move_to(store, version)?;
        }
        snapshots.insert(folder.to_owned(), snapshot.clone());
        Ok(snapshot)
    }

    pub fn at(store: &Store, folder: &str, version: Version) -> Result<Self> {
        let mut snapshot = Self::empty(folder);
        snapshot.move_to(store, version)?;
        Ok(snapshot)
    }

    fn is_of(&self, store: &Store) -> bool {
        self.entry.as_ref().map(Rc::as_ptr) == entry(store, &self.folder, self.version).as_ref().map(Rc::as_ptr)
    }

    pub fn move_to(&mut self, store: &Store, version: Version) -> Result<()> {
        if self.version > version || !self.is_of(store) {
            *self = Self::empty(&self.folder);
        }
        while self.version < version {
            self.apply(store, &Commit::read(store, &self.folder, self.version + 1)?)?;
        }
        Ok(())
    }

    pub fn exists(&self) -> bool {
        self.version >= 0
    }

    /// One more than the greatest `RowId`.
    pub fn id_count(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, id: RowId) -> Option<(&[Value], Lineage)> {
        let Location { part, row, .. } = (*self.rows.get(id)?)?;
        Some((self.parts[part].rows.row(row), self.parts[part].rows.lineage(row).clone()))
    }

    pub fn rows(&self) -> impl Iterator<Item = (RowId, &[Value], Lineage)> {
        (0..self.rows.len()).filter_map(|id| self.row(id).map(|(row, lineage)| (id, row, lineage)))
    }

    pub fn file_of(&self, id: RowId) -> Option<FileId> {
        Some(self.layout.current((*self.rows.get(id)?)?.file))
    }

    /// The rows from `first_row` on that are in the files from `first_file` on, as a table for each file.
    pub fn files(&self, first_file: FileId, first_row: RowId) -> Vec<Table> {
        let schema = &self.metadata.schema;
        let mut files = vec![Rows::new(schema.len()); self.layout.count() - first_file];
        for id in first_row..self.rows.len() {
            let file = self.file_of(id).and_then(|file| file.checked_sub(first_file));
            if let Some((file, (row, lineage))) = file.zip(self.row(id)) {
                files[file].push(row, lineage);
            }
        }
        files.into_iter().filter(|rows| !rows.is_empty()).map(|rows| Table { schema: schema.clone(), rows }).collect()
    }

    /// The values of a row's partition columns, which are at `columns`.
    pub fn partition(row: &[Value], columns: &[usize]) -> Value {
        if columns.is_empty() { Value::Null } else { Value::List(columns.iter().map(|&at| row[at].clone()).collect()) }
    }

    /// Plays the next commit.
    pub fn apply(&mut self, store: &Store, commit: &Commit) -> Result<()> {
        self.version += 1;
        // Until this commit is whole, the snapshot is of no table in the store.
        self.entry = Some("".into());
        if commit.clears {
            (self.parts, self.rows, self.layout, self.index) = Default::default();
        }
        if let Some(metadata) = &commit.metadata {
            self.redefine(metadata)?;
        }
        self.layout.begin_commit();
        self.remove_rows(commit).ok_or_else(|| self.damaged())?;
        if let Some(table) = &commit.rows {
            self.add_rows(conform(table, &self.metadata.schema)?, &commit.updated)?;
        }
        self.transactions.extend(commit.transaction.clone().map(|id| (id.app, id.version)));
        (self.time, self.entry) = (commit.time, entry(store, &self.folder, self.version));
        Ok(())
    }

    fn damaged(&self) -> Error {
        log::damaged(&self.folder, self.version)
    }

    fn redefine(&mut self, metadata: &Metadata) -> Result<()> {
        if !is_same(&metadata.schema, &self.metadata.schema) {
            self.index = IndexCache::default();
            for part in &mut self.parts {
                *part = conform(part, &metadata.schema)?;
            }
        }
        self.metadata = metadata.clone();
        Ok(())
    }

    fn remove_rows(&mut self, commit: &Commit) -> Option<()> {
        let mut touched = commit.copied.iter().map(|&id| self.file_of(id)).collect::<Option<Vec<FileId>>>()?;
        for &id in commit.updated.iter().chain(&commit.deleted) {
            touched.push(self.layout.remove_row(self.rows.get_mut(id)?.take()?.file));
            self.index.note_change(id);
        }
        touched.into_iter().for_each(|file| self.layout.rewrite(file));
        Some(())
    }

    fn add_rows(&mut self, table: Rc<Table>, updated: &[RowId]) -> Result<()> {
        let columns = partition_positions(&table.schema, &self.metadata.partition_by)?;
        for (row, values) in table.rows.iter().enumerate() {
            let file = self.layout.add_rows(Self::partition(values, &columns), 1);
            let location = Some(Location { part: self.parts.len(), row, file });
            match updated.get(row) {
                Some(&id) => self.rows[id] = location,
                None => self.rows.push(location),
            }
        }
        self.parts.push(table);
        Ok(())
    }
}
