//! A whole JSON value in memory, for when no schema says what to expect.

use std::borrow::Cow;

use super::scanner::{Scanner, Token, double_of};
use crate::data::formats::options::Leniency;
use crate::data::{Result, write_json_string};

pub enum Json<'a> {
    Null,
    Bool(bool),
    Integer(&'a str),
    Float(f64),
    Str(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

impl<'a> Json<'a> {
    /// Reads the value that the text starts with, as the functions that take no options do.
    pub fn parse(text: &'a str) -> Result<Self> {
        Self::parse_with(text, Leniency { single_quotes: true, control_characters: true, ..Leniency::default() })
    }

    pub(super) fn parse_with(text: &'a str, leniency: Leniency) -> Result<Self> {
        Self::next(&mut Scanner::new(text, leniency))
    }

    fn next(scanner: &mut Scanner<'a>) -> Result<Self> {
        let token = scanner.token()?;
        Self::starting_with(token, scanner)
    }

    pub(super) fn starting_with(token: Token<'a>, scanner: &mut Scanner<'a>) -> Result<Self> {
        Ok(match token {
            Token::Null => Self::Null,
            Token::Bool(flag) => Self::Bool(flag),
            Token::Integer(number) => Self::Integer(if number == "-0" { "0" } else { number }),
            Token::Float(number) => Self::Float(double_of(number)),
            Token::Str(text) => Self::Str(text),
            Token::Array => {
                let mut items = Vec::new();
                while scanner.has_item()? {
                    items.push(Self::next(scanner)?);
                }
                Self::Array(items)
            }
            Token::Object => {
                let mut members = Vec::new();
                while let Some(key) = scanner.next_key()? {
                    members.push((key, Self::next(scanner)?));
                }
                Self::Object(members)
            }
        })
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::Str(text) = self { Some(text) } else { None }
    }

    /// The first member called `key` that is not null.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|(name, value)| name == key && !matches!(value, Self::Null)).map(|(_, value)| value)
    }

    /// With no spaces, and with numbers as Java prints them.
    pub fn compact(&self) -> String {
        let mut out = String::new();
        self.write(&mut out);
        out
    }

    fn write(&self, out: &mut String) {
        match self {
            Self::Null => *out += "null",
            Self::Bool(flag) => *out += if *flag { "true" } else { "false" },
            Self::Integer(number) => *out += number,
            Self::Float(number) => super::write::write_double(*number, false, out),
            Self::Str(text) => write_json_string(text, out),
            Self::Array(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    *out += if index > 0 { "," } else { "" };
                    item.write(out);
                }
                out.push(']');
            }
            Self::Object(members) => {
                out.push('{');
                for (index, (key, value)) in members.iter().enumerate() {
                    *out += if index > 0 { "," } else { "" };
                    write_json_string(key, out);
                    out.push(':');
                    value.write(out);
                }
                out.push('}');
            }
        }
    }
}

/// Visits the members of an object that are not null, and gives `None` if it is malformed. A value that is not a
/// string is given as it is written.
pub fn each_member(text: &str, visit: &mut dyn FnMut(&str, &str)) -> Option<()> {
    let mut scanner = Scanner::new(text, Leniency { single_quotes: true, non_numbers: true, ..Leniency::default() });
    let Ok(Token::Object) = scanner.token() else { return None };
    while let Some(key) = scanner.next_key().ok()? {
        let start = scanner.position();
        let value = match scanner.token().ok()? {
            Token::Null => continue,
            Token::Str(text) => text,
            token => scanner.skip(&token).ok().map(|()| scanner.text_since(start).into())?,
        };
        visit(&key, &value);
    }
    scanner.peek().is_none().then_some(())
}
