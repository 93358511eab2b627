//! The small JSON objects of offsets, logs and options.

use std::fmt::Write;

use crate::data::formats::json::each_member;
use crate::data::{Schema, join, parse_schema, quote_json, write_json_string};
use crate::plan::Options;

/// An object's entries. A value that is not a string is kept as its JSON text.
#[derive(Clone, Default)]
pub struct Object(Vec<(String, String)>);

impl Object {
    pub fn parse(text: &str) -> Option<Self> {
        let mut entries = Vec::new();
        each_member(text, &mut |key, value| entries.push((key.to_owned(), value.to_owned())))?;
        Some(Self(entries))
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.entries().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn int(&self, name: &str) -> Option<i64> {
        self.get(name)?.parse().ok()
    }

    /// The entries of the object under `name`, if there is one.
    pub fn options(&self, name: &str) -> Options {
        let mut options = Options::default();
        for (key, value) in self.get(name).and_then(Self::parse).unwrap_or_default().entries() {
            options.set(key, value);
        }
        options
    }

    pub fn names(&self, name: &str) -> Vec<String> {
        self.options(name).iter().map(|(_, name)| name.to_owned()).collect()
    }

    pub fn schema(&self, name: &str) -> Option<Schema> {
        parse_schema(self.get(name)?).ok()
    }
}

/// Writes an object, an entry at a time.
#[derive(Default)]
pub struct Builder(String);

impl Builder {
    /// Adds a value whose text is JSON already, as a number's is.
    pub fn raw(&mut self, name: &str, json: &dyn std::fmt::Display) -> &mut Self {
        self.0 += if self.0.is_empty() { "" } else { "," };
        write_json_string(name, &mut self.0);
        let _ = write!(self.0, ":{json}");
        self
    }

    pub fn text(&mut self, name: &str, text: &str) -> &mut Self {
        self.raw(name, &quote_json(text))
    }

    pub fn options(&mut self, name: &str, options: &Options) -> &mut Self {
        let mut inner = Self::default();
        for (key, value) in options.iter() {
            inner.text(key, value);
        }
        self.raw(name, &inner.finish())
    }

    /// Adds a list as an object, each name under its position, which `Object::names` reads.
    pub fn names(&mut self, name: &str, names: &[String]) -> &mut Self {
        let mut inner = Self::default();
        for (index, name) in names.iter().enumerate() {
            inner.text(&index.to_string(), name);
        }
        self.raw(name, &inner.finish())
    }

    pub fn numbers(&mut self, name: &str, numbers: &[usize]) -> &mut Self {
        self.raw(name, &format!("[{}]", join(numbers.len(), ",", &|index| numbers[index].to_string())))
    }

    pub fn finish(&self) -> String {
        format!("{{{}}}", self.0)
    }
}

/// Reads a list such as `[0, 2]`.
pub fn numbers(text: &str) -> Option<Vec<usize>> {
    let items = text.strip_prefix('[')?.strip_suffix(']')?;
    items.split_terminator(',').map(|item| item.trim().parse().ok()).collect()
}
