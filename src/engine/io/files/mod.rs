//! Folders of JSON, CSV, text and Parquet files.

mod decode;
mod listing;
mod log;
mod partitions;
mod read;
mod sink;
mod source;
mod write;

pub use read::{contents, metadata_field, open, read};
pub use sink::FileSink;
pub use source::FileSource;
pub use write::write;

use crate::data::formats::Format;
use crate::data::{DataType, Error, Field, Result};
use crate::plan::Options;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileFormat {
    Json,
    Csv,
    Text,
    /// Kept as typed rows, not as Parquet's bytes.
    Parquet,
}

impl FileFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Text => "text",
            Self::Parquet => "parquet",
        }
    }

    fn parsed(self) -> Option<Format> {
        match self {
            Self::Json => Some(Format::Json),
            Self::Csv => Some(Format::Csv),
            Self::Text | Self::Parquet => None,
        }
    }

    /// Fails unless a file of this format can hold these columns.
    fn check(self, fields: &[Field]) -> Result<()> {
        let holds = |data_type: &DataType| match self {
            Self::Text => *data_type == DataType::String,
            Self::Csv if data_type.is_nested() => false,
            _ => !data_type.contains(|inner| *inner == DataType::CalendarInterval),
        };
        if let Some(Field { name, data_type, .. }) = fields.iter().find(|field| !holds(&field.data_type)) {
            let (format, data_type) = (self.name(), data_type.sql());
            let message =
                format!("A {format} file cannot hold the column {name}, of type {data_type}. Make it a string.");
            return Err(Error::spark("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", message));
        }
        if self == Self::Text && fields.len() != 1 {
            let message = "A text file holds exactly one column. Join the columns with concat_ws or to_json.";
            return Err(Error::spark("TEXT_DATA_SOURCE_WITH_MULTIPLE_COLUMNS", message));
        }
        Ok(())
    }
}

/// The options that may concern the format.
fn pairs(options: &Options) -> Vec<(&str, &str)> {
    options.iter().filter(|(name, _)| *name != "path").collect()
}
