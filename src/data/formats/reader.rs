//! Turns records into rows, and deals with the malformed ones as the mode says.

use super::options::Mode;
use super::strings::SharedStrings;
use super::{Dialect, Format, check_columns, csv, json};
use crate::data::{DataType, Error, EventId, Field, Lineage, Result, Rows, Schema, Value, excerpt, limits};

pub struct Reader {
    parser: Parser,
    /// What a record holds. In a struct, that is all but the corrupt-record column.
    data_type: DataType,
    corrupt_column: Option<usize>,
}

/// What both formats need to read one record, and what they found.
pub(super) struct Parser {
    pub dialect: Dialect,
    pub strings: SharedStrings,
    pub leads: json::Leads,
    /// Whether the text is a file's, and not the argument of a function.
    pub is_file: bool,
    /// The values of the record's rows, one row after another.
    pub cells: Vec<Value>,
    /// Why the record is malformed.
    pub fault: Option<String>,
    /// Why a sound record gave nulls that its author is unlikely to have meant.
    pub hint: Option<String>,
    pub wants_hints: bool,
    values_read: usize,
}

impl Parser {
    /// A short record can stand for a wide row of nulls, so the text's length is no bound on these.
    #[inline]
    pub fn count_values(&mut self, count: usize) -> Result<()> {
        self.values_read += count;
        if self.values_read > limits::FILE_VALUES {
            return Err(Error::limit("values in one file", limits::FILE_VALUES));
        }
        Ok(())
    }

    /// Keeps the first fault of a record.
    pub fn note(&mut self, fault: String) {
        self.fault.get_or_insert(fault);
    }
}

impl Reader {
    /// Refuses options that it cannot honour, and ignores those that are not the format's.
    pub fn new(format: Format, schema: &Schema, options: &[(&str, &str)]) -> Result<Self> {
        check_columns(format, schema)?;
        Self::with(Dialect::for_reading(format, options)?, &DataType::Struct(schema.clone()), true)
    }

    /// For `from_json` and `from_csv`.
    pub fn for_values(format: Format, data_type: &DataType, options: &[(&str, &str)]) -> Result<Self> {
        Self::with(Dialect::for_reading(format, options)?, data_type, false)
    }

    fn with(dialect: Dialect, data_type: &DataType, is_file: bool) -> Result<Self> {
        let mut data_type = data_type.clone();
        let corrupt_column = data_type.fields().iter().position(|field| *field.name == dialect.corrupt_column);
        if let Some(index) = corrupt_column {
            let mut fields: Vec<Field> = data_type.fields().to_vec();
            if fields.remove(index).data_type != DataType::String {
                return Err(Error::spark("INVALID_CORRUPT_RECORD_TYPE", "The corrupt-record column must be a STRING."));
            }
            data_type = DataType::Struct(fields.into());
        }
        let (strings, leads, cells, fault, hint) = Default::default();
        let parser =
            Parser { dialect, strings, leads, is_file, cells, fault, hint, wants_hints: false, values_read: 0 };
        Ok(Self { parser, data_type, corrupt_column })
    }

    /// Appends the rows of one file. Given the event of its first line, rows get a lineage, and the result says why
    /// events gave nulls or no row.
    pub fn read(
        &mut self,
        text: &str,
        first_event: Option<EventId>,
        rows: &mut Rows,
    ) -> Result<Vec<(EventId, String)>> {
        let mut notes = Vec::new();
        (self.parser.wants_hints, self.parser.values_read) = (first_event.is_some(), 0);
        let mut records = Records::new(text, &self.parser.dialect);
        if self.parser.dialect.has_header {
            records.next(&self.parser.dialect);
        }
        while let Some((line, record)) = records.next(&self.parser.dialect) {
            let event = first_event.map(|first| first.saturating_add(line));
            let count = self.parse(record)?;
            let is_dropped = self.parser.fault.is_some() && self.parser.dialect.mode == Mode::DropMalformed;
            if !is_dropped {
                self.emit(count, record, event.map_or(Lineage::Untraced, Lineage::One), rows);
            }
            if let Some(event) = event {
                notes.extend(self.take_note().map(|note| (event, note)));
            }
        }
        Ok(notes)
    }

    /// Reads one value, and tells `listener` why it has nulls.
    pub fn read_value(&mut self, text: &str, listener: Option<&dyn Fn(String)>) -> Result<Value> {
        if self.parser.dialect.mode == Mode::DropMalformed {
            return Err(Error::spark("PARSE_MODE_UNSUPPORTED", "A function cannot drop rows. Filter them afterwards."));
        }
        (self.parser.wants_hints, self.parser.values_read) = (listener.is_some(), 0);
        let count = self.parse(text)?;
        let corrupt = self.corrupt_record(text);
        if let Some((listener, note)) = listener.zip(self.take_note()) {
            listener(note);
        }
        let cells = &mut self.parser.cells;
        if count == 0 || !matches!(self.data_type, DataType::Struct(_)) {
            return Ok(cells.pop().unwrap_or_default());
        }
        if let Some(index) = self.corrupt_column {
            cells.insert(index, corrupt);
        }
        Ok(Value::List(cells.drain(..).collect()))
    }

    /// Fills the parser's cells, and gives the number of rows in them.
    #[inline]
    fn parse(&mut self, record: &str) -> Result<usize> {
        let parser = &mut self.parser;
        parser.cells.clear();
        (parser.fault, parser.hint) = (None, None);
        let count = match parser.dialect.format {
            Format::Json => json::read_record(parser, record, &self.data_type)?,
            Format::Csv => csv::read_record(parser, record, self.data_type.fields()).map(|()| 1)?,
        };
        match &parser.fault {
            Some(fault) if parser.dialect.mode == Mode::FailFast => {
                let condition = if parser.is_file { "FAILED_READ_FILE.NO_HINT" } else { "MALFORMED_RECORD_IN_PARSING" };
                let message = format!("The mode is FAILFAST, and {} is malformed: {fault}.", excerpt(record));
                Err(Error::spark(condition, message))
            }
            _ => Ok(count),
        }
    }

    #[inline]
    fn emit(&mut self, count: usize, record: &str, lineage: Lineage, rows: &mut Rows) {
        if count == 1 && self.corrupt_column.is_none() {
            rows.take_values(&mut self.parser.cells);
            return rows.end_row(lineage);
        }
        let width = self.data_type.fields().len();
        for row in 0..count {
            for column in 0..=width {
                if self.corrupt_column == Some(column) {
                    rows.push_value(self.corrupt_record(record));
                }
                if column < width {
                    rows.push_value(std::mem::take(&mut self.parser.cells[row * width + column]));
                }
            }
            rows.end_row(lineage.clone());
        }
    }

    fn corrupt_record(&self, record: &str) -> Value {
        self.parser.fault.as_ref().map(|_| record).into()
    }

    fn take_note(&mut self) -> Option<String> {
        self.parser.fault.take().or(self.parser.hint.take())
    }
}

/// The records of a file that are not blank or comments, each with the number of its first line, from 0.
pub(super) struct Records<'a> {
    rest: &'a str,
    line: u32,
    has_returns: bool,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, dialect: &Dialect) -> Self {
        let has_returns = dialect.line_end.is_none() && memchr::memchr(b'\r', text.as_bytes()).is_some();
        Self { rest: text.strip_prefix('\u{feff}').unwrap_or(text), line: 0, has_returns }
    }

    #[inline]
    pub fn next(&mut self, dialect: &Dialect) -> Option<(u32, &'a str)> {
        while !self.rest.is_empty() {
            let line = self.line;
            let record = if dialect.is_multi_line || dialect.line_end.is_some() || self.has_returns {
                self.unusual_record(dialect)
            } else {
                let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
                let record = &self.rest[..end];
                self.rest = self.rest.get(end + 1..).unwrap_or("");
                self.line += 1;
                record
            };
            let is_comment =
                dialect.format == Format::Csv && dialect.comment.is_some_and(|sign| record.starts_with(sign));
            if !is_comment && record.bytes().any(|byte| byte > b' ') {
                return Some((line, record));
            }
        }
        None
    }

    fn unusual_record(&mut self, dialect: &Dialect) -> &'a str {
        let text = self.rest;
        let start = match dialect.format {
            Format::Json if dialect.is_multi_line => text.len(),
            Format::Csv if dialect.is_multi_line => csv::record_length(text, dialect),
            _ => 0,
        };
        let (last_line, rest) = match &dialect.line_end {
            Some(line_end) => text[start..].split_once(line_end.as_str()).unwrap_or((&text[start..], "")),
            None => split_line(&text[start..]),
        };
        self.rest = rest;
        self.line += text[..text.len() - rest.len()].bytes().filter(|&byte| byte == b'\n').count() as u32;
        &text[..start + last_line.len()]
    }
}

/// The first line and what follows its end, which is a line feed, a carriage return, or both.
fn split_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()));
    (line, rest.strip_prefix("\r\n").unwrap_or(rest.get(1..).unwrap_or("")))
}
