//! Turns rows into files, and the batch write of a folder, which is not atomic.

use std::rc::Rc;

use super::{FileFormat, pairs, partitions};
use crate::data::formats::Writer;
use crate::data::{Error, Map, Result, Rows, Schema, Table, numbered};
use crate::engine::fact::WriteKind;
use crate::engine::io::conform::{conform, partition_positions, repeated_name};
use crate::engine::io::delivery::Delivery;
use crate::engine::io::fs::{self, File};
use crate::engine::io::limits::MOST_FILES_PER_WRITE;
use crate::engine::io::place::Place;
use crate::engine::io::{SaveMode, WriteSpec, settings};
use crate::engine::{Session, World};
use crate::plan::Plan;
use crate::storage::Record;

/// A file that is ready to be written.
pub struct Draft {
    /// Its partition's folders, each with a slash after it.
    folders: String,
    rows: Rc<Table>,
    text: Option<String>,
}

/// The files for the first `count` rows of `table`.
pub fn draft(format: FileFormat, spec: &WriteSpec, table: &Rc<Table>, count: usize) -> Result<Vec<Draft>> {
    let folders = partition_positions(&table.schema, &spec.partition_by)?;
    let kept: Vec<usize> = (0..table.schema.len()).filter(|column| !folders.contains(column)).collect();
    if kept.is_empty() {
        let message = "No column is left to put in the files. Write a column that is not in partitionBy.";
        return Err(Error::spark("ALL_PARTITION_COLUMNS_NOT_ALLOWED", message));
    }
    let schema: Schema = kept.iter().map(|&column| table.schema[column].clone()).collect();
    format.check(&schema)?;
    let most_rows = settings::count(&spec.options, "maxRecordsPerFile", i64::MIN)?.filter(|&most| most > 0);
    if folders.is_empty() && count == table.rows.len() && most_rows.is_none_or(|most| count <= most) {
        return Ok(vec![encode(format, spec, String::new(), table.clone())?]);
    }
    let mut groups: Map<String, Vec<usize>> = Map::default();
    for (index, row) in table.rows.iter().enumerate().take(count) {
        let path = folders.iter().map(|&column| partitions::folder(&table.schema[column], &row[column]) + "/");
        groups.entry(path.collect()).or_default().push(index);
    }
    let mut drafts = Vec::new();
    for (path, members) in &groups {
        for members in members.chunks(most_rows.unwrap_or(usize::MAX)) {
            if drafts.len() == MOST_FILES_PER_WRITE {
                return Err(Error::limit("files in one write", MOST_FILES_PER_WRITE));
            }
            let mut rows = Rows::new(kept.len());
            for &index in members {
                kept.iter().for_each(|&column| rows.push_value(table.rows.row(index)[column].clone()));
                rows.end_row(table.rows.lineage(index).clone());
            }
            drafts.push(encode(format, spec, path.clone(), Rc::new(Table { schema: schema.clone(), rows }))?);
        }
    }
    Ok(drafts)
}

fn encode(format: FileFormat, spec: &WriteSpec, folders: String, rows: Rc<Table>) -> Result<Draft> {
    let text = match format.parsed() {
        Some(format) => Some(Writer::new(format, &rows.schema, &pairs(&spec.options))?.write(&rows.rows)?),
        None if format == FileFormat::Text => {
            let end = spec.options.get("lineSep").unwrap_or("\n");
            Some(rows.rows.iter().flat_map(|row| [row[0].as_str().unwrap_or_default(), end]).collect())
        }
        None => None,
    };
    Ok(Draft { folders, rows, text })
}

pub fn put(world: &World, format: FileFormat, folder: &str, drafts: Vec<Draft>) -> Vec<File> {
    let extension = if format == FileFormat::Text { "txt" } else { format.name() };
    let put_one = |draft: Draft| {
        let number = fs::next_number(&world.store);
        let key = numbered(&[&fs::inside(folder), &draft.folders, "part-"], number, 8, "-c000.") + extension;
        match draft.text {
            Some(text) => fs::put(world, &key, Record::text(&text), Some(Record::Table(draft.rows))),
            None => fs::put(world, &key, Record::Table(draft.rows), None),
        }
        File { key: key.into(), modified: world.clock.get() }
    };
    drafts.into_iter().map(put_one).collect()
}

pub fn write(session: &Session, format: FileFormat, spec: &WriteSpec, place: &Place, plan: &Rc<Plan>) -> Result<()> {
    let (store, folder) = (&session.world.store, &*place.folder);
    if let Some(name) = repeated_name(&plan.schema()) {
        return Err(Error::spark(
            "COLUMN_ALREADY_EXISTS",
            format!("Two columns are named {name}. Rename one of them."),
        ));
    }
    let overwrites = spec.mode == SaveMode::Overwrite;
    let by_partition = spec.overwrites_by_partition()? && !spec.partition_by.is_empty();
    match spec.mode {
        SaveMode::ErrorIfExists if fs::exists(store, folder) => return Err(fs::already_exists(folder)),
        SaveMode::Ignore if fs::exists(store, folder) => return Ok(()),
        // Spark empties the folder before it computes a row, so a plan that reads the folder fails.
        SaveMode::Overwrite if !by_partition => drop(fs::remove(store, folder)),
        _ => {}
    }
    fs::make_folder(store, folder);
    let table = Rc::new(session.execute(plan)?);
    let table = conform(&table, place.schema.as_ref().unwrap_or(&table.schema))?;
    let delivery = Delivery { session, target: place.target.clone(), table, line: spec.line.clone() };
    let cut = delivery.rows_before_crash();
    let drafts = draft(format, spec, &delivery.table, cut.unwrap_or(delivery.table.rows.len()))?;
    for draft in drafts.iter().filter(|_| overwrites && by_partition) {
        fs::remove(store, &format!("{folder}/{}", draft.folders));
    }
    put(&session.world, format, folder, drafts);
    if cut.is_none() {
        store.put(&(fs::inside(folder) + "_SUCCESS"), Record::text(""));
    }
    delivery.finish(cut, if overwrites { WriteKind::Overwrite } else { WriteKind::Append })
}
