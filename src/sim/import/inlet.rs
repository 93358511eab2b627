//! An input, and what the job expects to find in it.

use std::rc::Rc;

use crate::data::time::Pattern;
use crate::data::{DataType, Map, Micros, join};
use crate::engine::fact::Input;

#[derive(Clone)]
pub struct Inlet {
    pub input: Input,
    pub(super) layout: Layout,
    pub(super) columns: Vec<Column>,
    /// The column that the watermark or the window reads.
    pub(super) event_time: Option<usize>,
    /// The text column that the job groups, joins or deduplicates by.
    pub(super) key: Option<usize>,
    /// Each column's index, under its name and under the looser spellings of it.
    names: Map<String, usize>,
}

#[derive(Clone)]
pub(super) enum Layout {
    /// The job takes each line whole.
    Text,
    /// With `multiLine`, a file is one array rather than one object a line.
    Json {
        as_array: bool,
    },
    Delimited(Dialect),
}

#[derive(Clone)]
pub(super) struct Dialect {
    pub separator: String,
    /// The quote and its escape. `split` has neither.
    pub quoting: Option<(char, char)>,
    pub has_header: bool,
}

/// One value of an event. A struct has a column for each of its fields.
#[derive(Clone)]
pub(super) struct Column {
    pub path: Vec<Rc<str>>,
    /// The path, joined by dots.
    pub name: String,
    pub place: Place,
    /// The type that the line holds.
    pub stored: DataType,
    pub meaning: Meaning,
    /// Shorthand leaves it out.
    pub is_optional: bool,
    /// A value that the job compares it with.
    pub example: Option<Rc<str>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Line,
    RecordKey,
    RecordTime,
}

/// What the job makes of a column, whatever type holds it.
#[derive(Clone)]
pub(super) enum Meaning {
    Text,
    Boolean,
    Number(DataType),
    Time(TimeForm),
    /// An array or a map.
    Nested,
}

#[derive(Clone)]
pub(super) enum TimeForm {
    Timestamp,
    Date,
    Pattern(Rc<Pattern>),
    /// A count of units of this length since the epoch.
    Epoch(Micros),
}

impl Meaning {
    pub fn of(data_type: &DataType) -> Self {
        match data_type {
            DataType::Boolean => Self::Boolean,
            DataType::Date => Self::Time(TimeForm::Date),
            _ if data_type.is_timestamp() => Self::Time(TimeForm::Timestamp),
            _ if data_type.is_numeric() => Self::Number(data_type.clone()),
            _ if data_type.is_nested() => Self::Nested,
            _ => Self::Text,
        }
    }
}

impl Column {
    pub fn new(path: Vec<Rc<str>>, stored: &DataType) -> Self {
        Self {
            name: join(path.len(), ".", &|index| path[index].to_string()),
            path,
            place: Place::Line,
            stored: stored.clone(),
            meaning: Meaning::of(stored),
            is_optional: false,
            example: None,
        }
    }

    pub fn is_in_line(&self) -> bool {
        self.place == Place::Line
    }

    pub fn is_text(&self) -> bool {
        matches!(self.meaning, Meaning::Text)
    }

    pub fn is_time(&self) -> bool {
        matches!(self.meaning, Meaning::Time(_))
    }
}

impl Inlet {
    /// Takes lines as they are.
    pub fn plain(input: Input) -> Self {
        Self::new(input, Layout::Text, vec![Column::new(vec!["value".into()], &DataType::String)])
    }

    pub(super) fn new(input: Input, layout: Layout, columns: Vec<Column>) -> Self {
        let mut names = Map::default();
        let spellings: [fn(&Column) -> String; 3] = [
            |column| column.name.clone(),
            |column| folded(&column.name),
            |column| column.path.last().map(|name| folded(name)).unwrap_or_default(),
        ];
        for spelling in spellings {
            for (index, column) in columns.iter().enumerate() {
                names.entry(spelling(column)).or_insert(index);
            }
        }
        names.swap_remove("");
        Self { input, layout, columns, event_time: None, key: None, names }
    }

    pub fn columns(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    pub fn has_event_time(&self) -> bool {
        self.event_time.is_some()
    }

    /// The column that a header or a key means: `Event Time (UTC)` finds `event_time`.
    pub(super) fn column_named(&self, name: &str) -> Option<usize> {
        let find = |name: &str| self.names.get(name).copied();
        find(name).or_else(|| find(&folded(name))).or_else(|| find(&folded(name.split_once(['(', '[', '（'])?.0)))
    }

    /// The indexes of the columns that shorthand and a table with no header give, in order.
    pub(super) fn required(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&index| !self.columns[index].is_optional).collect()
    }

    /// The columns' names, for a message.
    pub(super) fn listed(&self, indexes: &[usize]) -> String {
        join(indexes.len(), ", ", &|at| self.columns[indexes[at]].name.clone())
    }
}

fn folded(name: &str) -> String {
    let is_kept = |letter: &char| !letter.is_ascii_punctuation() && !letter.is_whitespace();
    name.to_lowercase().chars().filter(is_kept).collect()
}
