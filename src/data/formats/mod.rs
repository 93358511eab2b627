//! JSON and CSV as Spark reads and writes them.

mod csv;
pub mod json;
mod options;
mod reader;
mod strings;

pub use options::Dialect;
pub use reader::Reader;

use super::{DataType, Error, Field, Result, Rows, Schema, Value, decimal, work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Csv,
}

/// The schema that Spark finds in the text of some files.
pub fn infer_schema(format: Format, files: &[&str], options: &[(&str, &str)]) -> Result<Schema> {
    let dialect = Dialect::for_reading(format, options)?;
    files.iter().try_for_each(|file| work::spend(file.len(), work::INFERRED_BYTE))?;
    match format {
        Format::Json => json::infer_schema(files, &dialect),
        Format::Csv => csv::infer_schema(files, &dialect),
    }
}

pub struct Writer {
    data_type: DataType,
    dialect: Dialect,
}

impl Writer {
    pub fn new(format: Format, schema: &Schema, options: &[(&str, &str)]) -> Result<Self> {
        check_columns(format, schema)?;
        Self::for_values(format, &DataType::Struct(schema.clone()), options)
    }

    /// For `to_json` and `to_csv`, whose input need not be a row of a file.
    pub fn for_values(format: Format, data_type: &DataType, options: &[(&str, &str)]) -> Result<Self> {
        Ok(Self { data_type: data_type.clone(), dialect: Dialect::for_writing(format, options)? })
    }

    /// A whole file: the header if one is due, then a line for each row.
    pub fn write(&self, rows: &Rows) -> Result<String> {
        let line_end = self.dialect.line_end.as_deref().unwrap_or("\n");
        let mut out = String::new();
        if self.dialect.has_header {
            csv::write_header(self.data_type.fields(), &self.dialect, &mut out);
            out += line_end;
        }
        for row in rows.iter() {
            let start = out.len();
            self.write_row(row, &mut out);
            work::spend(out.len() - start, work::KEPT_BYTE)?;
            // A row of CSV that is one null would be a blank line.
            out += if out.len() > start { line_end } else { "" };
        }
        Ok(out)
    }

    /// One row, with no line end.
    pub fn line(&self, row: &[Value]) -> Result<String> {
        let mut out = String::new();
        self.write_row(row, &mut out);
        Ok(out)
    }

    fn write_row(&self, row: &[Value], out: &mut String) {
        match self.dialect.format {
            Format::Json => json::write_items(row, &self.data_type, &self.dialect, out),
            Format::Csv => csv::write_row(row, self.data_type.fields(), &self.dialect, out),
        }
    }
}

fn check_columns(format: Format, fields: &[Field]) -> Result<()> {
    match fields.iter().find(|field| format == Format::Csv && field.data_type.is_nested()) {
        Some(Field { name, data_type, .. }) => {
            let message =
                format!("CSV cannot hold {name}, which is {}. Select its parts, or use to_json.", data_type.sql());
            Err(Error::spark("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", message))
        }
        None => Ok(()),
    }
}

/// Why a field gave null.
#[cold]
fn mismatch(name: &str, found: &str, wanted: &DataType) -> String {
    format!("{name} is {found}, which cannot be read as {}", wanted.sql())
}

/// The type of a column in which values of both types were seen.
fn merge_inferred(a: &DataType, b: &DataType) -> DataType {
    match (a, b) {
        _ if a == b => a.clone(),
        (DataType::Null, only) | (only, DataType::Null) => only.clone(),
        (DataType::Int, DataType::Long) | (DataType::Long, DataType::Int) => DataType::Long,
        _ if a.is_datetime() && b.is_datetime() => DataType::Timestamp,
        _ if a.is_numeric() && b.is_numeric() => match decimal::bounds(a).zip(decimal::bounds(b)) {
            Some(((a, _), (b, _))) => decimal::bounded(a.max(b), 0),
            None => DataType::Double,
        },
        _ => DataType::String,
    }
}
