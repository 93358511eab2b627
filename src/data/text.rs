//! Values as text.

use std::fmt::Write;

use super::time::{self, Interval};
use super::{DataType, Value, decimal, number};

/// A value as `show` prints it.
pub fn display(value: &Value, data_type: &DataType) -> String {
    let mut out = String::new();
    write_value(value, data_type, true, &mut out);
    out
}

/// A value as a cast to a string gives it.
pub fn to_text(value: &Value, data_type: &DataType) -> String {
    let mut out = String::new();
    write_value(value, data_type, false, &mut out);
    out
}

fn write_value(value: &Value, data_type: &DataType, is_shown: bool, out: &mut String) {
    match value {
        Value::Null => *out += if is_shown { "NULL" } else { "null" },
        Value::Bool(flag) => *out += if *flag { "true" } else { "false" },
        Value::Int(number) => *out += &integer_text(*number, data_type),
        Value::Double(number) => *out += &number::format_double(*number, *data_type == DataType::Float),
        Value::Decimal(unscaled) => *out += &decimal::format(**unscaled, decimal::scale_of(data_type)),
        Value::Str(text) => *out += text,
        Value::Binary(bytes) if is_shown => *out += &format!("[{}]", hex(bytes, " ").to_ascii_uppercase()),
        Value::Binary(bytes) => *out += &String::from_utf8_lossy(bytes),
        Value::List(items) => match Interval::of(value, data_type) {
            Some(interval) => *out += &interval.words(),
            None => write_list(items, data_type, is_shown, out),
        },
    }
}

fn integer_text(number: i64, data_type: &DataType) -> String {
    match data_type {
        DataType::Date => time::format_date(number),
        DataType::Timestamp | DataType::TimestampNtz => time::format_timestamp(number),
        DataType::DayTime { .. } | DataType::YearMonth { .. } => time::format_interval(number, data_type),
        _ => number.to_string(),
    }
}

fn write_list(items: &[Value], data_type: &DataType, is_shown: bool, out: &mut String) {
    let is_array = matches!(data_type, DataType::Array { .. });
    out.push(if is_array { '[' } else { '{' });
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            *out += if index % 2 == 1 && matches!(data_type, DataType::Map { .. }) { " -> " } else { ", " };
        }
        write_value(item, data_type.item(index), is_shown, out);
    }
    out.push(if is_array { ']' } else { '}' });
}

/// Two small hexadecimal digits for each byte.
pub fn hex(bytes: &[u8], separator: &str) -> String {
    let mut out = String::new();
    for (index, byte) in bytes.iter().enumerate() {
        let _ = write!(out, "{}{byte:02x}", if index > 0 { separator } else { "" });
    }
    out
}

pub fn join(count: usize, separator: &str, item: &dyn Fn(usize) -> String) -> String {
    let mut out = String::new();
    for index in 0..count {
        out += if index > 0 { separator } else { "" };
        out += &item(index);
    }
    out
}

/// The parts, then `number` with zeros up to `width` digits, then `end`. Every batch names dozens of files, and this
/// allocates once, where `format!` grows its text as it goes.
pub fn numbered(parts: &[&str], number: i64, width: usize, end: &str) -> String {
    let mut digits = itoa::Buffer::new();
    let digits = digits.format(number);
    let mut name = String::with_capacity(parts.iter().map(|part| part.len()).sum::<usize>() + 20 + end.len());
    parts.iter().for_each(|part| name += part);
    name.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
    name + digits + end
}

/// Whether `word` is one of the space-separated `words`, in any case.
pub fn is_among(word: &str, words: &str) -> bool {
    position_among(word, words).is_some()
}

pub fn position_among(word: &str, words: &str) -> Option<usize> {
    words.split_ascii_whitespace().position(|known| known.eq_ignore_ascii_case(word))
}

/// What follows `prefix`, in any case.
pub fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

/// The start of a text in quotes, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

pub fn quote_json(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    write_json_string(text, &mut out);
    out
}

pub fn write_json_string(text: &str, out: &mut String) {
    out.push('"');
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        *out += &rest[..at];
        let byte = rest.as_bytes()[at];
        match b"\"\\\n\r\t\x08\x0c".iter().position(|&special| special == byte) {
            Some(index) => out.extend(['\\', b"\"\\nrtbf"[index].into()]),
            None => *out += &format!("\\u{byte:04X}"),
        }
        rest = &rest[at + 1..];
    }
    *out += rest;
    out.push('"');
}
