//! Folders named `column=value`, which stand for a column of every row below them.

use crate::data::{CastMode, DataType, Field, Map, Result, Value, cast, display};
use crate::engine::io::conform::position;
use crate::engine::io::{fs, settings};
use crate::plan::Options;
use crate::storage::Key;

const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

pub fn folder(field: &Field, value: &Value) -> String {
    let text = if value.is_null() { String::new() } else { display(value, &field.data_type) };
    format!("{}={}", escape(&field.name), if text.is_empty() { NULL.to_owned() } else { escape(&text) })
}

/// The columns and values that the folders of a file name, below the path that is read.
pub fn of(key: &str, options: &Options) -> Vec<(String, Value)> {
    if !key.contains('=') || settings::flag(options, "recursiveFileLookup") == Ok(true) {
        return Vec::new();
    }
    let base = fs::normalize(options.get("basePath").or(options.get("path")).unwrap_or_default());
    let folders = key.rsplit_once('/').unwrap_or_default().0.split('/').skip(fs::depth(&base));
    let pairs = folders.filter_map(|folder| folder.split_once('='));
    pairs.map(|(name, text)| (unescape(name), (text != NULL).then(|| unescape(text)).into())).collect()
}

pub fn typed(text: &Value, data_type: &DataType) -> Result<Value> {
    if text.is_null() { Ok(Value::Null) } else { cast(text, &DataType::String, data_type, CastMode::Ansi) }
}

/// The partition columns of these files. One that `given` lacks takes the narrowest type that holds its values.
pub fn infer(files: &[Key], options: &Options, given: &[Field]) -> Result<Vec<Field>> {
    let mut columns: Map<String, Vec<Value>> = Map::default();
    for (name, value) in files.iter().flat_map(|key| of(key, options)) {
        columns.entry(name).or_default().push(value);
    }
    let infers = settings::flag_or_true(options, "partitionColumnTypeInference")?;
    let field = |(name, values): (&String, &Vec<Value>)| match position(given, name) {
        Some(index) => given[index].clone(),
        None => Field::new(name, if infers { narrowest(values) } else { DataType::String }),
    };
    Ok(columns.iter().map(field).collect())
}

fn narrowest(values: &[Value]) -> DataType {
    let holds = |data_type: &DataType, value: &Value| {
        let Some(text) = value.as_str() else { return true };
        let has_shape = match data_type {
            DataType::Date => text.len() == "2024-03-01".len(),
            DataType::Timestamp => text.len() >= "2024-03-01 10:00:00".len(),
            _ => true,
        };
        has_shape && typed(value, data_type).is_ok()
    };
    let mut types = [DataType::Int, DataType::Long, DataType::Double, DataType::Date, DataType::Timestamp].into_iter();
    types.find(|data_type| values.iter().all(|value| holds(data_type, value))).unwrap_or(DataType::String)
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_ascii_control() || "\"#%'*/:=?\\{[]^".contains(character) {
            escaped.push_str(&format!("%{:02X}", u32::from(character)));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let code = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        plain.push(code.map_or('%', char::from));
        plain.push_str(if code.is_some() { &piece[2..] } else { piece });
    }
    plain
}
