//! Dates, timestamps and zones as a cast reads them.

use super::{Civil, HOUR, MINUTE, SECOND, days_of};
use crate::data::number::{is_digits, parse_int, split_sign, trim_blanks};
use crate::data::{Error, Micros, Result, excerpt, is_among, position_among};

const UTC_NAMES: &str = "Z UTC GMT UT UCT GMT0 Zulu Universal Greenwich";
const REGIONS: &str = "Africa America Antarctica Arctic Asia Atlantic Australia Brazil Canada Chile Europe Indian Mexico \
    Pacific US";
const ZONE_NAMES: &str = "ACT AET AGT ART AST BET BST CAT CET CNT CST CST6CDT CTT Cuba EAT ECT EET EST5EDT Egypt Eire GB \
    Hongkong IET IST Iceland Iran Israel JST Jamaica Japan Libya MET MIT MST7MDT NET NST NZ PLT PNT PRC PRT PST PST8PDT \
    Poland Portugal ROK SST Singapore Turkey VST WET";

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn rest(&self) -> &'a str {
        self.text.get(self.at..).unwrap_or("")
    }

    #[inline]
    fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.text.as_bytes().get(self.at) == Some(&byte);
        if is_next {
            self.at += 1;
        }
        is_next
    }

    /// Reads from `fewest` to `most` digits, and no more than 18.
    #[inline]
    pub fn number(&mut self, fewest: usize, most: usize) -> Option<i64> {
        let (start, mut number) = (self.at, 0);
        while self.at - start < most.min(18)
            && let Some(digit @ b'0'..=b'9') = self.text.as_bytes().get(self.at)
        {
            number = number * 10 + i64::from(digit - b'0');
            self.at += 1;
        }
        (self.at - start >= fewest).then_some(number)
    }

    /// Reads up to `most` digits that follow a point, as microseconds.
    pub fn fraction(&mut self, most: usize) -> Micros {
        let digits = self.rest().bytes().take(most).take_while(u8::is_ascii_digit).count();
        let end = self.at + digits;
        let micros = self.number(0, digits.min(6)).unwrap_or(0) * 10i64.pow(6 - digits.min(6) as u32);
        self.at = end;
        micros
    }

    /// A year, then perhaps a month, then perhaps a day. Nothing may follow a date that has no day.
    #[inline]
    fn date(&mut self, year_digits: usize) -> Option<Civil> {
        let sign = if self.take(b'-') { -1 } else { 1 };
        if sign == 1 {
            self.take(b'+');
        }
        let year = sign * self.number(4, year_digits)?;
        let month = self.next_part(b'-', 1)?;
        Some(Civil { year, month, day: self.next_part(b'-', 1)?, ..Civil::default() })
    }

    /// One or two digits after `separator`, or `default` at the end of the text.
    #[inline]
    fn next_part(&mut self, separator: u8, default: i64) -> Option<i64> {
        if self.take(separator) { self.number(1, 2) } else { self.is_at_end().then_some(default) }
    }

    /// Reads all that comes before the zone.
    #[inline]
    fn date_and_time(&mut self) -> Option<Micros> {
        let mut civil = self.date(6)?;
        civil.hour = if self.take(b'T') { self.number(1, 2)? } else { self.next_part(b' ', 0)? };
        civil.minute = self.next_part(b':', 0)?;
        civil.second = self.next_part(b':', 0)?;
        if self.take(b'.') {
            civil.micro = self.fraction(usize::MAX);
        }
        civil.micros()
    }
}

pub fn parse_date(text: &str) -> Option<i64> {
    let mut cursor = Cursor { text: trim_blanks(text), at: 0 };
    let Civil { year, month, day, .. } = cursor.date(7)?;
    (cursor.is_at_end() || cursor.take(b' ') || cursor.take(b'T')).then(|| days_of(year, month, day))?
}

/// As a cast reads it. It fails only on what Tideline cannot know: a named zone, or the date of a bare time of day.
#[inline]
pub fn parse_timestamp(text: &str) -> Result<Option<Micros>> {
    Ok(parse_local_time(text)?.and_then(|(local, offset)| local.checked_sub(offset.unwrap_or(0))))
}

/// The time on the clock, and the zone's offset if the text has one.
#[inline]
pub fn parse_local_time(text: &str) -> Result<Option<(Micros, Option<Micros>)>> {
    if let Some(local) = usual_timestamp(text.as_bytes()) {
        return Ok(Some((local, None)));
    }
    let is_trim = |byte: Option<&u8>| byte.is_some_and(|&byte| byte > b' ');
    let bytes = text.as_bytes();
    let text = if is_trim(bytes.first()) && is_trim(bytes.last()) { text } else { trim_blanks(text) };
    let mut cursor = Cursor { text, at: 0 };
    match cursor.date_and_time() {
        Some(local) if cursor.is_at_end() => Ok(Some((local, None))),
        Some(local) => Ok(parse_zone(trim_blanks(cursor.rest()))?.map(|offset| (local, Some(offset)))),
        None => refuse_time_of_day(text).map(|()| None),
    }
}

/// Reads `2024-03-01 10:07:00`, or the same with a `T`, with no search for where each part ends.
#[inline(always)]
fn usual_timestamp(text: &[u8]) -> Option<Micros> {
    let text: &[u8; 19] = text.try_into().ok()?;
    let [_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] = text else { return None };
    let pair = |at: usize| {
        let (tens, ones) = (text[at].wrapping_sub(b'0'), text[at + 1].wrapping_sub(b'0'));
        (tens < 10 && ones < 10).then(|| i64::from(tens * 10 + ones))
    };
    let (year, month, day) = (pair(0)? * 100 + pair(2)?, pair(5)?, pair(8)?);
    Civil { year, month, day, hour: pair(11)?, minute: pair(14)?, second: pair(17)?, micro: 0 }.micros()
}

#[cold]
fn refuse_time_of_day(text: &str) -> Result<()> {
    let on_a_date = format!("1970-01-01 {}", text.strip_prefix('T').unwrap_or(text));
    let mut cursor = Cursor { text: &on_a_date, at: 0 };
    let is_time = text.contains([':', 'T']) && cursor.date_and_time().is_some();
    if is_time && (cursor.is_at_end() || parse_zone(cursor.rest().trim_start())?.is_some()) {
        let feature = format!("a time with no date, such as {}, to which Spark adds the real date", excerpt(text));
        return Err(Error::not_simulated(&feature));
    }
    Ok(())
}

/// A zone's offset from UTC, or `None` if there is no such zone. A zone whose offset changes is refused.
pub fn parse_zone(name: &str) -> Result<Option<Micros>> {
    if name == "Z" || is_among(name.strip_prefix("Etc/").unwrap_or(name), UTC_NAMES) {
        return Ok(name.starts_with(|first: char| first.is_ascii_uppercase()).then_some(0));
    }
    if let Some(index) = position_among(name, "EST MST HST") {
        return Ok(Some([-5, -7, -10][index] * HOUR));
    }
    if is_among(name, ZONE_NAMES) || name.split_once('/').is_some_and(|(region, _)| is_among(region, REGIONS)) {
        return Err(Error::not_simulated(&format!("the time zone {name}: use UTC, or an offset such as +05:30")));
    }
    if let Some(hours_west) = name.strip_prefix("Etc/GMT") {
        return Ok(parse_offset(hours_west).map(|offset| -offset));
    }
    Ok(parse_offset(["UTC", "GMT", "UT"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)))
}

pub fn require_zone(name: &str) -> Result<Micros> {
    parse_zone(name)?
        .ok_or_else(|| Error::spark("INVALID_TIMEZONE", format!("There is no time zone {}.", excerpt(name))))
}

/// `+5`, `-08`, `+0530`, `+5:30`, `+05:30:15`.
fn parse_offset(text: &str) -> Option<Micros> {
    let (is_west, size) = split_sign(text);
    let parts: Vec<&str> = match size.len() {
        4 | 6 if is_digits(size) => (0..size.len()).step_by(2).map(|at| &size[at..at + 2]).collect(),
        _ => size.splitn(3, ':').collect(),
    };
    let mut offset = 0;
    for (part, unit) in parts.into_iter().zip([HOUR, MINUTE, SECOND]) {
        offset += parse_int(part).filter(|&count| is_digits(part) && part.len() <= 2 && count < 60)? * unit;
    }
    (size.len() < text.len() && offset <= 18 * HOUR).then_some(if is_west { -offset } else { offset })
}
