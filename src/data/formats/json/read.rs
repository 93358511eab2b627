//! Reads JSON by a schema. A value of the wrong type gives null in its field alone; bad syntax spoils the record.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::Json;
use super::scanner::{Scanner, Token, double_of, non_number};
use crate::data::formats::mismatch;
use crate::data::formats::reader::Parser;
use crate::data::number::{Digits, parse_int};
use crate::data::time::SECOND;
use crate::data::{
    CastMode, DataType as T, Error, ErrorKind, Field, Result, Value, cast, decimal, excerpt, fit_integer, floating,
};

/// Puts the record's rows in the parser's cells and counts them. A value that is not a struct is one cell.
#[inline]
pub fn read_record(parser: &mut Parser, text: &str, data_type: &T) -> Result<usize> {
    let mut reading = Reading { scanner: Scanner::new(text, parser.dialect.leniency), parser };
    if reading.scanner.peek().is_none() {
        return Ok(0);
    }
    match reading.root(data_type) {
        Ok(Some(count)) => return Ok(count),
        Ok(None) => parser
            .note(format!("it is not a JSON {}", if let T::Array { .. } = data_type { "array" } else { "object" })),
        Err(error) if error.kind() == ErrorKind::Spark => parser.fault = Some(error.message().to_owned()),
        Err(error) => return Err(error),
    }
    parser.cells.clear();
    parser.cells.resize(data_type.fields().len(), Value::Null);
    Ok(1)
}

struct Reading<'a, 'p> {
    scanner: Scanner<'a>,
    parser: &'p mut Parser,
}

impl Reading<'_, '_> {
    #[inline]
    fn root(&mut self, data_type: &T) -> Result<Option<usize>> {
        let value = match (self.scanner.token()?, data_type) {
            (Token::Object, T::Struct(fields)) => return self.object(fields).map(|()| Some(1)),
            (Token::Array, T::Struct(fields)) if self.parser.is_file => return self.rows(fields),
            (Token::Object, T::Array { element, .. }) if matches!(**element, T::Struct(_)) => {
                self.nested(&Token::Object, element, "it")?.map(|only| vec![only].into())
            }
            (token @ (Token::Object | Token::Array), _) => self.nested(&token, data_type, "an item")?,
            _ => None,
        };
        Ok(value.map(|value| self.parser.cells.push(value)).map(|()| 1))
    }

    /// In a file, an array of objects is a row for each.
    fn rows(&mut self, fields: &[Field]) -> Result<Option<usize>> {
        let mut count = 0;
        while self.scanner.has_item()? {
            let Token::Object = self.scanner.token()? else { return Ok(None) };
            self.object(fields)?;
            count += 1;
        }
        Ok(Some(count))
    }

    /// Adds a cell for each field.
    fn object(&mut self, fields: &[Field]) -> Result<()> {
        self.parser.count_values(fields.len())?;
        let first = self.parser.cells.len();
        fields.iter().for_each(|_| self.parser.cells.push(Value::Null));
        // Keys mostly come in the schema's order, so the search starts after the last match.
        let (mut next, mut stranger) = (0, None);
        for member in 0.. {
            let depth = self.scanner.depth();
            let known = if depth == 1 { self.parser.leads.follow(member, &mut self.scanner) } else { None };
            let index = if let Some(index) = known {
                index
            } else {
                let start = self.scanner.offset();
                let Some(key) = self.scanner.next_key()? else { break };
                let is_named = |index: &usize| *fields[*index].name == *key;
                let Some(index) = (next..fields.len()).find(is_named).or_else(|| (0..next).find(is_named)) else {
                    self.pass_over(&key, fields)?;
                    stranger = stranger.or(self.parser.wants_hints.then_some(key));
                    continue;
                };
                if depth == 1 {
                    self.parser.leads.learn(member, self.scanner.text_since(start), index);
                }
                index
            };
            match self.value(&fields[index].data_type, &fields[index].name) {
                Ok(Some(value)) => self.parser.cells[first + index] = value,
                Ok(None) => {}
                Err(error) => self.recover(error, depth, first + fields.len())?,
            }
            next = index + 1;
        }
        if let (Some(key), 0, Some(field)) = (stranger, next, fields.first()) {
            let hint = format!("it has the key {}, but none of the schema's, such as {}", excerpt(&key), field.name);
            self.parser.hint.get_or_insert(hint);
        }
        Ok(())
    }

    /// Bad syntax inside a nested value may cost no more than its field. The row keeps its first `cells`.
    #[cold]
    fn recover(&mut self, error: Error, depth: usize, cells: usize) -> Result<()> {
        if error.kind() != ErrorKind::Spark || self.scanner.depth() == depth {
            return Err(error);
        }
        self.parser.fault = Some(error.message().to_owned());
        self.parser.cells.truncate(cells);
        self.scanner.recover().map_err(|_| error)
    }

    /// Skips the value of a key that names no field.
    fn pass_over(&mut self, key: &str, fields: &[Field]) -> Result<()> {
        let token = self.scanner.token()?;
        self.scanner.skip(&token)?;
        if self.parser.wants_hints
            && let Some(field) = fields.iter().find(|field| field.name.eq_ignore_ascii_case(key.trim()))
        {
            let hint = format!("the key {} is not spelt exactly as the column {} is", excerpt(key), field.name);
            self.parser.hint.get_or_insert(hint);
        }
        Ok(())
    }

    /// `None`, with the fault noted, if the next value is not of this type.
    #[inline(always)]
    fn value(&mut self, data_type: &T, name: &str) -> Result<Option<Value>> {
        let start = self.scanner.position();
        let value = if let T::String = data_type
            && let Some(text) = self.scanner.plain_string()
        {
            Some(self.parser.strings.value(text))
        } else if let T::Int | T::Long = data_type
            && let Some(number) = self.scanner.plain_integer()
        {
            fit_integer(number, data_type)
        } else if let T::Timestamp = data_type
            && let Some(text) = self.scanner.plain_string()
        {
            self.parser.dialect.read_time(text, data_type)?.map(Value::Int)
        } else {
            self.rarer_value(start, data_type, name)?
        };
        if value.is_none() {
            self.reject(start, data_type, name);
        }
        Ok(value)
    }

    #[cold]
    fn reject(&mut self, start: usize, data_type: &T, name: &str) {
        let text = self.scanner.text_since(start);
        let found = match text.strip_prefix(['"', '\'']) {
            Some(quoted) => format!("the text {}", excerpt(&quoted[..quoted.len() - 1])),
            None => excerpt(text).trim_matches('"').to_owned(),
        };
        self.parser.note(mismatch(name, &found, data_type));
    }

    #[inline(never)]
    fn rarer_value(&mut self, start: usize, data_type: &T, name: &str) -> Result<Option<Value>> {
        Ok(match (self.scanner.token()?, data_type) {
            (Token::Null, _) => Some(Value::Null),
            (Token::Str(text), T::String) => Some(self.parser.strings.value(&text)),
            (Token::Integer(number), T::Int | T::Long | T::Short) => {
                parse_int(number).and_then(|it| fit_integer(it, data_type))
            }
            (Token::Str(text), T::Timestamp | T::TimestampNtz | T::Date) => {
                self.parser.dialect.read_time(&text, data_type)?.map(Value::Int)
            }
            (token, T::String) if self.parser.is_file => {
                self.scanner.skip(&token)?;
                Some(self.scanner.text_since(start).into())
            }
            (token, T::String) => Some(Json::starting_with(token, &mut self.scanner)?.compact().into()),
            (token @ (Token::Object | Token::Array), _) => self.nested(&token, data_type, name)?,
            (Token::Bool(flag), T::Boolean) => Some(flag.into()),
            (Token::Integer(number), T::Byte) => {
                parse_int(number).filter(|number| (-128..256).contains(number)).map(|it| Value::Int((it as i8).into()))
            }
            (Token::Integer(seconds), T::Timestamp) => parse_int(seconds).map(|it| it.wrapping_mul(SECOND).into()),
            (Token::Integer(number), T::Float | T::Double) => Some(floating(double_of(number) + 0.0, data_type)),
            (Token::Float(number), T::Float | T::Double) => Some(floating(double_of(number), data_type)),
            (Token::Integer(number) | Token::Float(number), T::Decimal { .. }) => read_decimal(number, data_type),
            (Token::Str(text), _) => read_string(&text, data_type),
            _ => None,
        })
    }

    /// One bad item spoils an array or a map.
    fn nested(&mut self, opening: &Token, data_type: &T, name: &str) -> Result<Option<Value>> {
        let first = self.parser.cells.len();
        let mut is_sound = true;
        match (opening, data_type) {
            (Token::Object, T::Struct(fields)) => self.object(fields)?,
            (Token::Object, T::Map { value, .. }) => {
                while let Some(key) = self.scanner.next_key()? {
                    self.parser.cells.push(self.parser.strings.value(&key));
                    is_sound &= self.item(value, &key)?;
                }
            }
            (Token::Array, T::Array { element, .. }) => {
                while self.scanner.has_item()? {
                    is_sound &= self.item(element, name)?;
                }
            }
            _ => return self.scanner.skip(opening).map(|()| None),
        }
        let items = self.parser.cells.drain(first..);
        Ok(is_sound.then(|| Value::List(items.collect())))
    }

    #[inline(never)]
    fn item(&mut self, data_type: &T, name: &str) -> Result<bool> {
        Ok(self.value(data_type, name)?.map(|value| self.parser.cells.push(value)).is_some())
    }
}

fn read_decimal(number: &str, data_type: &T) -> Option<Value> {
    decimal::from_digits(&Digits::parse(number)?, data_type)
}

fn read_string(text: &str, data_type: &T) -> Option<Value> {
    match data_type {
        T::Float | T::Double => non_number(text).map(Value::Double),
        T::Decimal { .. } => read_decimal(&text.replace(',', ""), data_type),
        T::Binary => BASE64_STANDARD.decode(text).ok().map(|bytes| bytes[..].into()),
        _ if data_type.is_interval() => cast(&text.into(), &T::String, data_type, CastMode::Ansi).ok(),
        _ => None,
    }
}
