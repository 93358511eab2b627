//! What the importer is told, and what it answers.

use std::fmt;

use crate::data::Micros;
use crate::sim::scenario::Send;

/// What the text alone may not say.
#[derive(Clone, Copy, Debug)]
pub struct Hints {
    /// A time of day falls on this day, and shorthand with no time gets this one.
    pub now: Micros,
    pub day_first: Option<bool>,
    pub decimal_comma: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// Is 01/02/2024 in February?
    DayFirst,
    /// Is 1,234 less than two?
    DecimalComma,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub about: Ambiguity,
    pub text: String,
    /// What the value means under each answer.
    pub yes: String,
    pub no: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Counted from 1.
    pub line: usize,
    pub column: Option<String>,
    pub message: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imported {
    /// Empty if there is a problem or a question: all of the events are sent, or none.
    pub sends: Vec<Send>,
    /// The events that were understood.
    pub count: usize,
    pub columns: Vec<String>,
    /// The first events, as they were understood.
    pub preview: Vec<Vec<String>>,
    /// What was skipped, filled in or inferred.
    pub notes: Vec<String>,
    pub problems: Vec<Problem>,
    pub question: Option<Question>,
}

impl Hints {
    pub fn at(now: Micros) -> Self {
        Self { now, day_first: None, decimal_comma: None }
    }

    /// With the answers that a person has given so far.
    pub fn answered(now: Micros, answers: &[(Ambiguity, bool)]) -> Self {
        let mut hints = Self::at(now);
        answers.iter().for_each(|(about, yes)| hints.answer(*about, *yes));
        hints
    }

    pub fn answer(&mut self, about: Ambiguity, yes: bool) {
        *self.slot(about) = Some(yes);
    }

    pub(super) fn slot(&mut self, about: Ambiguity) -> &mut Option<bool> {
        match about {
            Ambiguity::DayFirst => &mut self.day_first,
            Ambiguity::DecimalComma => &mut self.decimal_comma,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Line {}", self.line)?;
        if let Some(column) = &self.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// A user's value inside a message, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
