//! Splits JSON into tokens, borrowing from the text where it can.

use std::borrow::Cow;

use crate::data::formats::options::Leniency;
use crate::data::words::{are_equal, plain_bytes};
use crate::data::{Error, Result, excerpt, limits};

const NON_NUMBERS: [&str; 6] = ["NaN", "Infinity", "+Infinity", "-Infinity", "+INF", "-INF"];

pub enum Token<'a> {
    Null,
    Bool(bool),
    Integer(&'a str),
    /// Any other number.
    Float(&'a str),
    Str(Cow<'a, str>),
    /// An opening bracket. `next_key` or `has_item` then goes through the contents.
    Object,
    Array,
}

pub struct Scanner<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// A bit for each open bracket, set if it is an array's. The innermost is the lowest.
    arrays: u128,
    /// Whether the last token opened an object or an array, so that no comma is due.
    has_just_opened: bool,
    leniency: Leniency,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, leniency: Leniency) -> Self {
        Self { text, at: 0, depth: 0, arrays: 0, has_just_opened: false, leniency }
    }

    /// Where the next token starts.
    #[inline]
    pub fn position(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// Where the last token ended.
    #[inline]
    pub fn offset(&self) -> usize {
        self.at
    }

    #[inline]
    pub fn text_since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    #[inline]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        match self.byte() {
            Some(byte) if byte > b' ' && byte != b'/' => Some(byte),
            _ => self.peek_past_blanks(),
        }
    }

    fn peek_past_blanks(&mut self) -> Option<u8> {
        loop {
            match self.byte() {
                Some(b' ' | b'\t' | b'\n' | b'\r') => self.at += 1,
                Some(b'/') if self.leniency.comments && self.skip_comment() => {}
                byte => return byte,
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let length = match rest.split_at_checked(2) {
            Some(("//", comment)) => Some(comment.find('\n').unwrap_or(comment.len())),
            Some(("/*", comment)) => comment.find("*/").map(|end| end + 2),
            _ => None,
        };
        length.inspect(|length| self.at += length + 2).is_some()
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let rest = self.text.get(self.at..).unwrap_or("");
        let place = if rest.is_empty() { "its end".to_owned() } else { excerpt(rest) };
        Error::spark("MALFORMED_JSON", format!("it is not valid JSON: it needs {what} at {place}"))
    }

    #[inline(always)]
    pub fn token(&mut self) -> Result<Token<'a>> {
        match self.peek() {
            Some(b'"') => self.string(b'"').map(Token::Str),
            Some(b'0'..=b'9' | b'-') => self.number(),
            Some(bracket @ (b'{' | b'[')) => {
                self.at += 1;
                self.depth += 1;
                self.arrays = self.arrays << 1 | u128::from(bracket == b'[');
                self.has_just_opened = true;
                limits::check_nesting(self.depth)?;
                Ok(if bracket == b'{' { Token::Object } else { Token::Array })
            }
            Some(b'\'') if self.leniency.single_quotes => self.string(b'\'').map(Token::Str),
            _ => self.word(),
        }
    }

    /// Moves to the next member, or past `close` if there is none.
    #[inline]
    fn has_member(&mut self, close: u8) -> Result<bool> {
        let is_first = std::mem::take(&mut self.has_just_opened);
        match self.peek() {
            Some(byte) if byte == close => {
                self.at += 1;
                self.depth -= 1;
                self.arrays >>= 1;
                return Ok(false);
            }
            Some(b',') if !is_first => self.at += 1,
            _ if is_first => {}
            _ => return Err(self.expected("a comma or a closing bracket")),
        }
        Ok(true)
    }

    pub fn has_item(&mut self) -> Result<bool> {
        self.has_member(b']')
    }

    #[inline(always)]
    pub fn next_key(&mut self) -> Result<Option<Cow<'a, str>>> {
        if !self.has_member(b'}')? {
            return Ok(None);
        }
        let key = match self.peek() {
            Some(quote) if quote == b'"' || (quote == b'\'' && self.leniency.single_quotes) => self.string(quote)?,
            _ if self.leniency.unquoted_names && !self.next_word().is_empty() => self.take(self.next_word()).into(),
            _ => return Err(self.expected("a name in quotes")),
        };
        if self.peek() != Some(b':') {
            return Err(self.expected("a colon"));
        }
        self.at += 1;
        if self.byte() == Some(b' ') {
            self.at += 1;
        }
        Ok(Some(key))
    }

    /// Does what `next_key` did when it moved over this same text, if that comes next.
    #[inline(always)]
    pub fn take_known_key(&mut self, lead: &str) -> bool {
        let end = self.at + lead.len();
        let is_next = self.text.as_bytes().get(self.at..end).is_some_and(|next| are_equal(next, lead.as_bytes()));
        if is_next {
            (self.at, self.has_just_opened) = (end, false);
        }
        is_next
    }

    /// Passes over the contents of the object or array that `token` opened.
    pub fn skip(&mut self, token: &Token) -> Result<()> {
        while match token {
            Token::Object => self.next_key()?.is_some(),
            Token::Array => self.has_item()?,
            _ => false,
        } {
            let member = self.token()?;
            self.skip(&member)?;
        }
        Ok(())
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Goes on after an error as Jackson does: past the word or sign that caused it, and out of any arrays.
    #[cold]
    pub fn recover(&mut self) -> Result<()> {
        let sign = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        self.at += self.next_word().len().max(sign);
        while self.arrays & 1 == 1 {
            self.skip(&Token::Array)?;
        }
        Ok(())
    }

    fn next_word(&self) -> &'a str {
        let rest = &self.text[self.at..];
        let is_inside = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_$+-".contains(byte);
        &rest[..rest.bytes().take_while(is_inside).count()]
    }

    fn take(&mut self, word: &'a str) -> &'a str {
        self.at += word.len();
        word
    }

    fn word(&mut self) -> Result<Token<'a>> {
        match self.next_word() {
            word @ ("true" | "false") => Ok(Token::Bool(self.take(word) == "true")),
            "null" => {
                self.take("null");
                Ok(Token::Null)
            }
            word if self.leniency.non_numbers && NON_NUMBERS.contains(&word) => Ok(Token::Float(self.take(word))),
            _ => Err(self.expected("a value")),
        }
    }

    /// Reads the next token if it is a string with no escape, as most are.
    #[inline(always)]
    pub fn plain_string(&mut self) -> Option<&'a str> {
        let start = self.at;
        self.byte().filter(|&byte| byte == b'"')?;
        self.at += 1;
        let text = self.plain_run(b'"');
        if self.byte() != Some(b'"') {
            self.at = start;
            return None;
        }
        self.at += 1;
        Some(text)
    }

    /// Reads the next token if it is a whole number of up to 18 digits, with no sign, that ends a member.
    #[inline(always)]
    pub fn plain_integer(&mut self) -> Option<i64> {
        let mut number = 0;
        for (count, &byte) in self.text.as_bytes().get(self.at..)?.iter().take(19).enumerate() {
            match byte {
                b'0'..=b'9' if count < 18 && (count == 0 || number > 0) => {
                    number = number * 10 + i64::from(byte - b'0')
                }
                b',' | b'}' if count > 0 => {
                    self.at += count;
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    }

    #[inline]
    fn digits(&mut self) -> usize {
        let start = self.at;
        while matches!(self.byte(), Some(b'0'..=b'9')) {
            self.at += 1;
        }
        self.at - start
    }

    #[inline]
    fn number(&mut self) -> Result<Token<'a>> {
        let start = self.at;
        self.at += usize::from(self.byte() == Some(b'-'));
        let starts_with_zero = self.byte() == Some(b'0');
        let digits = self.digits();
        let mut is_valid = digits == 1 || (digits > 1 && (!starts_with_zero || self.leniency.leading_zeros));
        let whole_end = self.at;
        if self.byte() == Some(b'.') {
            self.at += 1;
            is_valid &= self.digits() > 0;
        }
        if matches!(self.byte(), Some(b'e' | b'E')) {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), Some(b'+' | b'-')));
            is_valid &= self.digits() > 0;
        }
        if !is_valid {
            self.at = start;
            return self.word();
        }
        Ok(if self.at == whole_end {
            Token::Integer(self.text_since(start))
        } else {
            Token::Float(self.text_since(start))
        })
    }

    /// Moves over the letters that stand for themselves, and gives them.
    #[inline(always)]
    fn plain_run(&mut self, quote: u8) -> &'a str {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut end = start;
        while let Some(&word) = bytes[end..].first_chunk() {
            let plain = plain_bytes(word, quote);
            if plain < word.len() {
                self.at = end + plain;
                return &self.text[start..self.at];
            }
            end += word.len();
        }
        while bytes.get(end).is_some_and(|&byte| byte != quote && byte != b'\\' && byte >= b' ') {
            end += 1;
        }
        self.at = end;
        &self.text[start..end]
    }

    #[inline(always)]
    fn string(&mut self, quote: u8) -> Result<Cow<'a, str>> {
        self.at += 1;
        let plain = self.plain_run(quote);
        if self.byte() != Some(quote) {
            return self.escaped_string(plain.to_owned(), quote).map(Cow::Owned);
        }
        self.at += 1;
        Ok(Cow::Borrowed(plain))
    }

    #[inline(never)]
    fn escaped_string(&mut self, mut text: String, quote: u8) -> Result<String> {
        loop {
            match self.byte() {
                Some(b'\\') => text.push(self.escape().ok_or_else(|| self.expected("a valid escape"))?),
                Some(byte) if byte == quote || self.leniency.control_characters => {
                    self.at += 1;
                    if byte == quote {
                        return Ok(text);
                    }
                    text.push(byte.into());
                }
                _ => return Err(self.expected("a closing quote")),
            }
            text += self.plain_run(quote);
        }
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.text[self.at + 1..].chars().next()?;
        let meaning = match "\"\\/bfnrt".find(letter) {
            Some(index) => char::from(b"\"\\/\x08\x0c\n\r\t"[index]),
            None if letter == 'u' => return self.code_point(),
            None if self.leniency.any_escape || (letter == '\'' && self.leniency.single_quotes) => letter,
            None => return None,
        };
        self.at += 1 + letter.len_utf8();
        Some(meaning)
    }

    /// Reads `\uXXXX`, or the two of them that make a surrogate pair.
    fn code_point(&mut self) -> Option<char> {
        let unit = |at: usize| {
            let digits = self.text.get(at..at + 6)?.strip_prefix("\\u")?;
            digits.chars().try_fold(0, |unit, digit| Some(unit * 16 + digit.to_digit(16)? as u16))
        };
        let units = [unit(self.at)?, unit(self.at + 6).unwrap_or(0)];
        let letter = char::decode_utf16(units).next()?.unwrap_or('?');
        self.at += 6 * letter.len_utf16();
        Some(letter)
    }
}

/// The value of a number's token.
pub fn double_of(number: &str) -> f64 {
    number.parse().unwrap_or(f64::NAN)
}

/// The value of a string that names infinity or NaN.
pub fn non_number(text: &str) -> Option<f64> {
    NON_NUMBERS.contains(&text).then(|| double_of(text))
}
