//! Turns files into rows.

use std::rc::Rc;

use super::{FileFormat, log, pairs, partitions};
use crate::data::formats::Reader;
use crate::data::{
    DataType, Error, ErrorKind, EventId, Field, Lineage, Result, Rows, Schema, Table, Value, sort_by, work,
};
use crate::engine::World;
use crate::engine::fact::{Fact, Fate};
use crate::engine::io::conform::{is_same, merge_schemas, position};
use crate::engine::io::fs::{self, File};
use crate::engine::io::source::{Emit, Parts};
use crate::engine::io::{events, settings};
use crate::plan::{Options, ReadSpec};
use crate::storage::Record;

pub const METADATA: &str = "_metadata";
/// JSON is parsed this many bytes at a time, so that its rows stay in the processor's cache.
const PIECE_BYTES: usize = 1 << 15;

/// Reads `files`, which must all exist, as `columns`.
pub fn decode(
    world: &World,
    format: FileFormat,
    spec: &ReadSpec,
    files: Vec<(File, Record)>,
    columns: &Schema,
    emit: Emit,
) -> Result<()> {
    let mut files = files;
    // Spark starts with the largest, which decides the row that `first` or `dropDuplicates` keeps.
    sort_by(&mut files, |a, b| b.1.as_text().map(|text| text.len()).cmp(&a.1.as_text().map(|text| text.len())));
    let Some((first, _)) = files.first() else { return Ok(()) };
    let mut decoder = Decoder::new(world, format, spec, first, columns)?;
    let skips_corrupt = settings::flag(&spec.options, "ignoreCorruptFiles")?;
    for (file, record) in &files {
        let holds_format = record.as_table().is_some() == (format == FileFormat::Parquet);
        work::spend(record.as_text().map_or(0, |text| text.len()), work::PARSED_BYTE)?;
        if holds_format || !skips_corrupt || format != FileFormat::Parquet {
            decoder.file(file, record, emit)?;
        }
    }
    Ok(())
}

struct Decoder<'a> {
    world: &'a World,
    options: &'a Options,
    format: FileFormat,
    columns: &'a Schema,
    /// What is read from inside a file.
    stored: Schema,
    /// The columns that are the same for a whole file: its partitions and its metadata.
    constant: Vec<Field>,
    reader: Option<Reader>,
}

impl<'a> Decoder<'a> {
    fn new(
        world: &'a World,
        format: FileFormat,
        spec: &'a ReadSpec,
        first: &File,
        columns: &'a Schema,
    ) -> Result<Self> {
        let (options, schema) = (&spec.options, spec.schema.as_deref().unwrap_or_default());
        let folders = partitions::of(&first.key, options);
        let is_constant = |field: &Field| {
            folders.iter().any(|(name, _)| name.eq_ignore_ascii_case(&field.name))
                || position(schema, &field.name).is_none()
        };
        // CSV and text have no names to find a column by.
        let is_needed = |field: &Field| {
            matches!(format, FileFormat::Csv | FileFormat::Text) || position(columns, &field.name).is_some()
        };
        let stored: Schema = schema.iter().filter(|field| !is_constant(field) && is_needed(field)).cloned().collect();
        format.check(&stored)?;
        let reader = format.parsed().map(|format| Reader::new(format, &stored, &pairs(options))).transpose()?;
        let constant = columns.iter().filter(|field| is_constant(field)).cloned().collect();
        Ok(Self { world, options, format, columns, stored, constant, reader })
    }

    fn file(&mut self, file: &File, record: &Record, emit: Emit) -> Result<()> {
        // A text file that the job wrote has the lineage of the rows that it was made from.
        let original = self.world.traced.then(|| fs::original(&self.world.store, &file.key)).flatten();
        if original.is_none() && is_same(&self.stored, self.columns) {
            return self.stored_rows(file, record, emit);
        }
        let constants = self.constants(file, record)?;
        let fields = [&self.stored[..], &self.constant].concat();
        let (mut parts, mut row, mut count) = (Parts::new(&fields, self.columns, emit), Vec::new(), 0);
        self.stored_rows(file, record, &mut |rows| {
            for (index, values) in rows.iter().enumerate() {
                row.clear();
                row.extend(values.iter().chain(&constants).cloned());
                let written = original.as_ref().and_then(Record::as_table).map(|table| table.rows.lineage(count));
                parts.push(&row, written.unwrap_or_else(|| rows.lineage(index)).clone())?;
                count += 1;
            }
            Ok(())
        })?;
        parts.flush()
    }

    fn constants(&self, file: &File, record: &Record) -> Result<Vec<Value>> {
        let folders = partitions::of(&file.key, self.options);
        let value = |field: &Field| match folders.iter().find(|(name, _)| name.eq_ignore_ascii_case(&field.name)) {
            Some((_, text)) => partitions::typed(text, &field.data_type),
            None if &*field.name == METADATA => {
                let (path, name) = (log::uri(&file.key).into(), fs::file_name(&file.key).into());
                let size = Value::from(fs::size(record));
                Ok(vec![path, name, size.clone(), Value::Int(0), size, file.modified.into()].into())
            }
            None => Ok(Value::Null),
        };
        self.constant.iter().map(value).collect()
    }

    fn stored_rows(&mut self, file: &File, record: &Record, emit: Emit) -> Result<()> {
        match (self.format, record) {
            (FileFormat::Parquet, Record::Table(table)) => self.parquet(file, table, emit),
            (FileFormat::Parquet, _) => Err(not_parquet(&file.key)),
            (_, Record::Table(_)) => {
                Err(Error::not_simulated(&format!("reading the binary file {} as text", file.key)))
            }
            (format, Record::Text { text, first_event }) => {
                let first_event = first_event.filter(|_| self.world.traced);
                if format == FileFormat::Text {
                    return self.lines(text, first_event, emit);
                }
                self.parse(file, text, first_event, emit)
            }
        }
    }

    fn parquet(&self, file: &File, table: &Rc<Table>, emit: Emit) -> Result<()> {
        if let Err(clash) =
            merge_schemas(&self.stored, &table.schema, &|read, held| widens(held, read).then(|| read.clone()))
        {
            let message = format!("The schema does not fit the file {}: {clash}.", file.key);
            return Err(Error::spark("FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH", message));
        }
        Parts::of(table, &self.stored, emit)
    }

    fn lines(&self, text: &str, first_event: Option<EventId>, emit: Emit) -> Result<()> {
        let mut parts = Parts::new(&self.stored, &self.stored, emit);
        if settings::flag(self.options, "wholetext")? && !text.is_empty() {
            let events = (0..text.lines().count()).filter_map(|line| events::after(first_event, line));
            parts.push(&[text.into()], Lineage::of(events.collect()))?;
            return parts.flush();
        }
        let (mut rest, mut line) = (text.strip_prefix('\u{feff}').unwrap_or(text), 0);
        let separator = self.options.get("lineSep");
        if separator == Some("") {
            return Err(settings::invalid("lineSep", "", "at least one character"));
        }
        while !rest.is_empty() {
            let (end, next) = line_end(rest, separator).unwrap_or((rest.len(), rest.len()));
            parts.push(&[rest[..end].into()], events::lineage(first_event, line))?;
            line += first_event.map_or(0, |_| events::count_line_ends(&rest[..next]));
            rest = &rest[next..];
        }
        parts.flush()
    }

    fn parse(&mut self, file: &File, text: &str, first_event: Option<EventId>, emit: Emit) -> Result<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let splits = self.format == FileFormat::Json
            && self.options.get("lineSep").is_none()
            && settings::flag(self.options, "multiLine") == Ok(false);
        let (mut rest, mut first_event, mut most_rows) = (text, first_event, 0);
        while !rest.is_empty() {
            let beyond = rest.as_bytes().get(PIECE_BYTES..).filter(|_| splits);
            let end =
                beyond.and_then(|bytes| memchr::memchr(b'\n', bytes)).map_or(rest.len(), |at| PIECE_BYTES + at + 1);
            let mut rows = Rows::with_capacity(self.stored.len(), most_rows);
            let unparsable =
                reader.read(&rest[..end], first_event, &mut rows).map_err(|error| unreadable(file, error))?;
            for (event, reason) in unparsable {
                self.world.report(Fact::Row { lineage: Lineage::One(event), fate: Fate::Unparsable(reason) });
            }
            most_rows = rows.len() + rows.len() / 8;
            emit(rows)?;
            first_event = first_event.and_then(|_| events::after(first_event, events::count_line_ends(&rest[..end])));
            rest = &rest[end..];
        }
        Ok(())
    }
}

/// Where the first line ends, and where the next begins.
fn line_end(text: &str, separator: Option<&str>) -> Option<(usize, usize)> {
    if let Some(separator) = separator {
        return text.find(separator).map(|end| (end, end + separator.len()));
    }
    let end = memchr::memchr2(b'\n', b'\r', text.as_bytes())?;
    Some((end, end + if text[end..].starts_with("\r\n") { 2 } else { 1 }))
}

/// Whether Spark's Parquet reader gives a column that is `held` as `read`.
fn widens(held: &DataType, read: &DataType) -> bool {
    use DataType::{Binary, Byte, Date, Decimal, Double, Float, Int, Long, Short, String, Timestamp, TimestampNtz};
    match (held, read) {
        (Decimal { precision, scale }, Decimal { precision: wider, scale: finer }) => {
            finer >= scale && wider.saturating_sub(*finer) >= precision.saturating_sub(*scale)
        }
        (Byte | Short | Int, Byte | Short | Int | Long | Double) | (Float, Double) => true,
        (Date, TimestampNtz) | (TimestampNtz, Timestamp) | (String, Binary) | (Binary, String) => true,
        _ => false,
    }
}

pub fn not_parquet(key: &str) -> Error {
    let message = format!("The file {key} is text, not Parquet. Read it as json, csv or text.");
    Error::spark("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", message)
}

fn unreadable(file: &File, error: Error) -> Error {
    if error.kind() != ErrorKind::Spark {
        return error;
    }
    Error::spark("FAILED_READ_FILE.NO_HINT", format!("The file {} cannot be read. {}", file.key, error.message()))
}
