//! The schema of a read of files, and a batch read.

use super::decode::{METADATA, decode, not_parquet};
use super::listing::Listing;
use super::{FileFormat, pairs, partitions};
use crate::data::formats::infer_schema;
use crate::data::time::parse_timestamp;
use crate::data::{DataType, Error, Field, Map, Result, Rows, Schema, Table, Value, nullable_schema, sort_by};
use crate::engine::Session;
use crate::engine::fact::{Fact, Input};
use crate::engine::io::conform::{Fit, merge_schemas, position, repeated_name};
use crate::engine::io::fs::{self, File};
use crate::engine::io::settings;
use crate::engine::io::source::Emit;
use crate::plan::{Options, ReadSpec};
use crate::storage::{Key, Record, Store};

const INHERITED: [(&str, &str); 5] = [
    ("ignoreMissingFiles", "spark.sql.files.ignoreMissingFiles"),
    ("ignoreCorruptFiles", "spark.sql.files.ignoreCorruptFiles"),
    ("columnNameOfCorruptRecord", "spark.sql.columnNameOfCorruptRecord"),
    ("mergeSchema", "spark.sql.parquet.mergeSchema"),
    ("partitionColumnTypeInference", "spark.sql.sources.partitionColumnTypeInference.enabled"),
];

pub fn metadata_field() -> Field {
    let field = |name, data_type| Field::with(name, data_type, false);
    let fields = [
        field("file_path", DataType::String),
        field("file_name", DataType::String),
        field("file_size", DataType::Long),
        field("file_block_start", DataType::Long),
        field("file_block_length", DataType::Long),
        field("file_modification_time", DataType::Timestamp),
    ];
    field(METADATA, DataType::Struct(fields.into()))
}

/// Lists the files, and gives the schema: the files' own columns, then the partition columns.
pub fn open(session: &Session, format: FileFormat, spec: &mut ReadSpec, more_paths: &[String]) -> Result<Schema> {
    settings::inherit(&mut spec.options, session, &INHERITED);
    let store = &session.world.store;
    let mut files = Vec::new();
    for path in std::iter::once(settings::required(&spec.options, "path")?).chain(more_paths.iter().map(String::as_str))
    {
        files.extend(list(session, path, spec)?);
    }
    let may_infer = !spec.is_streaming
        || format == FileFormat::Text
        || settings::flag(&session.conf.borrow(), "spark.sql.streaming.schemaInference")?;
    let schema = match &spec.schema {
        Some(schema) => schema.clone(),
        None if may_infer => infer(store, format, &files, &spec.options)?,
        None => {
            let message =
                "A stream of files needs a schema, since more files will come. Add .schema(...) to the reader.";
            return Err(Error::spark("STREAMING_SCHEMA_REQUIRED", message));
        }
    };
    if let Some(name) = repeated_name(&schema) {
        return Err(Error::spark("COLUMN_ALREADY_EXISTS", format!("The schema has two columns named {name}.")));
    }
    let folders = partitions::infer(&files, &spec.options, spec.schema.as_deref().unwrap_or_default())?;
    let mut fields = schema.to_vec();
    fields.retain(|field| position(&folders, &field.name).is_none());
    fields.extend(folders);
    if !spec.is_streaming {
        spec.files = files;
    }
    Ok(nullable_schema(&fields))
}

fn list(session: &Session, path: &str, spec: &ReadSpec) -> Result<Vec<Key>> {
    let (store, listing) = (&session.world.store, Listing::new(path, &spec.options)?);
    if spec.is_streaming && spec.table.is_none() {
        session.world.report(Fact::InputOpened(Input::Folder(listing.path.fixed.clone())));
    }
    let exists = match listing.path.is_wild() {
        true => spec.is_streaming || !fs::glob(store, path)?.is_empty(),
        false => spec.table.is_some() || fs::exists(store, path),
    };
    if !exists {
        return Err(fs::not_found(path));
    }
    let mut files = listing.files(store)?;
    for (name, is_after) in [("modifiedAfter", true), ("modifiedBefore", false)] {
        let Some(text) = spec.options.get(name) else { continue };
        let bound = parse_timestamp(text)?.filter(|_| !spec.is_streaming);
        let bound = bound.ok_or_else(|| settings::invalid(name, text, "a time, and only in a batch read"))?;
        let times = fs::modification_times(store);
        files.retain(|key| times.get(key).is_some_and(|&time| if is_after { time > bound } else { time < bound }));
    }
    Ok(files)
}

fn infer(store: &Store, format: FileFormat, files: &[Key], options: &Options) -> Result<Schema> {
    if format == FileFormat::Text {
        return Ok([Field::new("value", DataType::String)].into());
    }
    let records: Vec<(&Key, Record)> = files.iter().filter_map(|key| Some((key, store.get(key)?))).collect();
    if records.is_empty() {
        let message = format!("There is no {} file here to take a schema from. Add .schema(...).", format.name());
        return Err(Error::spark("UNABLE_TO_INFER_SCHEMA", message));
    }
    if let Some(format) = format.parsed() {
        let mut texts: Vec<&str> = records.iter().filter_map(|(_, record)| Some(&**record.as_text()?)).collect();
        sort_by(&mut texts, |a, b| b.len().cmp(&a.len()));
        return infer_schema(format, &texts, &pairs(options));
    }
    let wanted = if settings::flag(options, "mergeSchema")? { records.len() } else { 1 };
    records[..wanted].iter().try_fold(Schema::default(), |schema, (key, record)| {
        let merged = merge_schemas(&schema, &record.as_table().ok_or_else(|| not_parquet(key))?.schema, &|_, _| None);
        merged.map_err(|clash| Error::spark("CANNOT_MERGE_SCHEMAS", format!("The files disagree: {clash}.")))
    })
}

pub fn read(session: &Session, format: FileFormat, spec: &ReadSpec, columns: &Schema, emit: Emit) -> Result<()> {
    let store = &session.world.store;
    let keys = match spec.table {
        Some(_) => list(session, settings::required(&spec.options, "path")?, spec)?,
        None => spec.files.clone(),
    };
    let times = if position(columns, METADATA).is_some() { fs::modification_times(store) } else { Map::default() };
    let mut files = Vec::new();
    for key in keys {
        if let Some(record) = store.get(&key) {
            files.push((File { modified: times.get(&key).copied().unwrap_or_default(), key }, record));
        } else if !settings::flag(&spec.options, "ignoreMissingFiles")? {
            let message = format!("The file {key} was there when this DataFrame was made, and is gone. Read it again.");
            return Err(Error::spark("FAILED_READ_FILE.FILE_NOT_EXIST", message));
        }
    }
    decode(&session.world, format, spec, files, columns, emit)
}

/// The rows that the job has written to a folder, as it wrote them, oldest first.
pub fn contents(store: &Store, folder: &str) -> Option<Table> {
    let mut options = Options::default();
    options.set("path", folder);
    let mut keys = Listing::new(folder, &options).ok()?.files(store).ok()?;
    sort_by(&mut keys, |a, b| fs::file_name(a).cmp(fs::file_name(b)));
    let written = |key: &str| fs::original(store, key).or_else(|| store.get(key))?.as_table().cloned();
    let files: Vec<(&Key, _)> = keys.iter().filter_map(|key| Some((key, written(key)?))).collect();
    let mut stored = files.first()?.1.schema.clone();
    for (_, table) in files.iter().filter(|(_, table)| table.schema != files[0].1.schema) {
        stored = merge_schemas(&stored, &table.schema, &|_, _| Some(DataType::String)).ok()?;
    }
    let folders = partitions::infer(&keys, &options, &[]).ok()?;
    let mut rows = Rows::new(stored.len() + folders.len());
    for (key, table) in &files {
        let (fit, named) = (Fit::new(&table.schema, &stored), partitions::of(key, &options));
        let value = |field: &Field| {
            let (_, text) = named.iter().find(|(name, _)| **name == *field.name)?;
            partitions::typed(text, &field.data_type).ok()
        };
        let constants: Vec<Value> = folders.iter().map(|field| value(field).into()).collect();
        for (index, row) in table.rows.iter().enumerate() {
            fit.push_values(row, &mut rows).ok()?;
            rows.push_values(&constants);
            rows.end_row(table.rows.lineage(index).clone());
        }
    }
    Some(Table { schema: [&stored[..], &folders].concat().into(), rows })
}
