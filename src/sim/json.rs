//! Writes JSON by hand, which costs the download far less than a `Serialize` for each type.

use std::fmt::{Display, Write};

pub use crate::data::quote_json as quoted;
use crate::data::write_json_string;

/// A list of items that are JSON already.
pub fn list(items: &mut dyn Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// A list with one item to a line.
pub fn column(items: &mut dyn Iterator<Item = String>) -> String {
    format!("[\n    {}\n  ]", items.collect::<Vec<_>>().join(",\n    "))
}

pub fn strings(items: &mut dyn Iterator<Item = &str>) -> String {
    let mut out = String::from("[");
    for (index, item) in items.enumerate() {
        out += if index > 0 { ", " } else { "" };
        write_json_string(item, &mut out);
    }
    out + "]"
}

#[derive(Default)]
pub struct Object {
    entries: String,
    one_to_a_line: bool,
}

impl Object {
    /// An object with each entry on a line of its own.
    pub fn spread() -> Self {
        Self { one_to_a_line: true, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds a number, a boolean, or text that is JSON already.
    pub fn plain(&mut self, key: &str, json: &dyn Display) -> &mut Self {
        if !self.is_empty() {
            self.entries += if self.one_to_a_line { ",\n  " } else { ", " };
        }
        let _ = write!(self.entries, "{}: {json}", quoted(key));
        self
    }

    pub fn text(&mut self, key: &str, text: &str) -> &mut Self {
        self.plain(key, &quoted(text))
    }

    pub fn text_if_any(&mut self, key: &str, text: Option<&str>) -> &mut Self {
        match text {
            Some(text) => self.text(key, text),
            None => self,
        }
    }

    pub fn text_or_null(&mut self, key: &str, text: Option<&str>) -> &mut Self {
        self.plain(key, &text.map_or_else(|| "null".to_owned(), quoted))
    }

    pub fn finish(&self) -> String {
        if self.one_to_a_line { format!("{{\n  {}\n}}\n", self.entries) } else { format!("{{{}}}", self.entries) }
    }
}
