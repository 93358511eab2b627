//! Lifts the events out of a scenario file as it arrives. They are nearly all of a large one, and mostly JSON inside
//! JSON, whose escaped quotes `serde_json` is slow to undo. Whatever is unusual stays, for `serde_json` to judge.

use std::rc::Rc;

use crate::data::words::{WORD, plain_bytes};

/// The depth of a step's members: inside the scenario, its list of steps, and the step.
const IN_STEP: usize = 3;

#[derive(Default)]
pub struct Lifted {
    /// The file without the strings that were lifted.
    pub outline: Vec<u8>,
    pub lists: Vec<List>,
}

/// The first strings of a step's `lines`, which are mostly all of them.
pub struct List {
    pub step: usize,
    /// Each line is ended by a line feed.
    pub text: Rc<str>,
    gap: Gap,
}

/// Where the strings were in the outline, and the room that they took.
#[derive(Clone, Copy, Default)]
struct Gap {
    at: usize,
    line_feeds: usize,
    /// The bytes after the last line feed.
    columns: usize,
}

#[derive(Default)]
pub struct Lifter {
    lifted: Lifted,
    /// The start of a string whose end has not come yet.
    pending: Vec<u8>,
    /// `pending` is looked at again once it is this long, so that one long string is not read over and over.
    patience: usize,
    depth: usize,
    /// Where the last string is in the outline.
    last_string: std::ops::Range<usize>,
    is_in_steps: bool,
    steps_seen: usize,
    /// For the list that is being lifted. Its lines are the first `length` bytes of `text`.
    gap: Option<Gap>,
    text: Vec<u8>,
    length: usize,
    is_not_utf8: bool,
}

enum Obstacle {
    NoRoom,
    /// The input ends too soon to tell.
    Unfinished,
    Unusual,
}

impl Lifted {
    /// The outline with blanks for what was lifted, so that an error has the line and the column that it has in the file.
    pub fn padded(&self) -> Vec<u8> {
        let (mut padded, mut copied) = (Vec::new(), 0);
        for Gap { at, line_feeds, columns } in self.lists.iter().map(|list| list.gap) {
            padded.extend_from_slice(&self.outline[std::mem::replace(&mut copied, at)..at]);
            padded.extend(std::iter::repeat_n(b'\n', line_feeds).chain(std::iter::repeat_n(b' ', columns)));
        }
        padded.extend_from_slice(&self.outline[copied..]);
        padded
    }
}

impl Lifter {
    pub fn add(&mut self, piece: &[u8]) {
        let mut pending = std::mem::take(&mut self.pending);
        if pending.is_empty() {
            pending.extend_from_slice(&piece[self.scan(piece)..]);
        } else {
            pending.extend_from_slice(piece);
            if pending.len() < self.patience {
                return self.pending = pending;
            }
            pending.drain(..self.scan(&pending));
        }
        (self.patience, self.pending) = (2 * pending.len(), pending);
    }

    /// `None` if the lines are not UTF-8.
    pub fn finish(mut self) -> Option<Lifted> {
        let pending = std::mem::take(&mut self.pending);
        let rest = &pending[self.scan(&pending)..];
        self.end_list();
        self.lifted.outline.extend_from_slice(rest);
        (!self.is_not_utf8).then_some(self.lifted)
    }

    /// Gives how many of the bytes it has dealt with.
    fn scan(&mut self, bytes: &[u8]) -> usize {
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if self.gap.is_some() {
                match self.lift_line(bytes, at) {
                    Ok(end) => at = end,
                    Err(Obstacle::NoRoom) => self.text.resize(self.text.len() * 2 + 1024, 0),
                    Err(Obstacle::Unfinished) => break,
                    Err(Obstacle::Unusual) => self.end_list(),
                }
                continue;
            }
            let Some(end) = (if byte == b'"' { string_end(bytes, at + 1) } else { Some(at + 1) }) else { break };
            let start = self.lifted.outline.len();
            self.lifted.outline.extend_from_slice(&bytes[std::mem::replace(&mut at, end)..end]);
            match byte {
                b'"' => self.last_string = start..self.lifted.outline.len(),
                b'[' | b'{' => self.open(byte),
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
        at
    }

    fn open(&mut self, bracket: u8) {
        let key = &self.lifted.outline[self.last_string.clone()];
        self.depth += 1;
        match self.depth {
            depth if depth == IN_STEP - 1 => self.is_in_steps = key == br#""steps""#,
            IN_STEP if self.is_in_steps => self.steps_seen += 1,
            depth if depth == IN_STEP + 1 && self.is_in_steps && bracket == b'[' && key == br#""lines""# => {
                self.gap = Some(Gap { at: self.lifted.outline.len(), ..Gap::default() });
            }
            _ => {}
        }
    }

    /// Takes a string that ends the list, or one with its comma that another follows. Gives where it has come to.
    #[inline(never)]
    fn lift_line(&mut self, bytes: &[u8], start: usize) -> Result<usize, Obstacle> {
        let mut gap = self.gap.unwrap_or_default();
        let mut after_blanks = |from: usize, mut at: usize| {
            gap.columns += at - from;
            loop {
                match *bytes.get(at).ok_or(Obstacle::Unfinished)? {
                    b'\n' => (gap.line_feeds, gap.columns) = (gap.line_feeds + 1, 0),
                    b' ' | b'\r' | b'\t' => gap.columns += 1,
                    byte => return Ok((at, byte)),
                }
                at += 1;
            }
        };
        let (opening, b'"') = after_blanks(start, start)? else { return Err(Obstacle::Unusual) };
        let (closed, length) = copy_string(bytes, opening + 1, &mut self.text, self.length)?;
        let end = match after_blanks(opening, closed)? {
            (bracket, b']') => bracket,
            (comma, b',') if let (next, b'"') = after_blanks(comma, comma + 1)? => next,
            _ => return Err(Obstacle::Unusual),
        };
        (self.gap, self.length) = (Some(gap), length);
        Ok(end)
    }

    fn end_list(&mut self) {
        let (Some(gap), length @ 1..) = (self.gap.take(), std::mem::take(&mut self.length)) else { return };
        match str::from_utf8(&self.text[..length]) {
            Ok(text) => self.lifted.lists.push(List { step: self.steps_seen - 1, text: text.into(), gap }),
            Err(_) => self.is_not_utf8 = true,
        }
    }
}

/// Just after the quote that closes the string.
fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Copies the rest of a string to `text` at `length`, with a line feed for its closing quote. Gives where both end.
#[inline(always)]
fn copy_string(bytes: &[u8], mut at: usize, text: &mut [u8], mut length: usize) -> Result<(usize, usize), Obstacle> {
    loop {
        let ahead: &[u8; WORD + 1] = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or(Obstacle::Unfinished)?;
        let room: &mut [u8; WORD] = text.get_mut(length..).and_then(<[u8]>::first_chunk_mut).ok_or(Obstacle::NoRoom)?;
        room.copy_from_slice(&ahead[..WORD]);
        let plain = plain_bytes(*room, b'"');
        if plain >= WORD {
            (at, length) = (at + WORD, length + WORD);
            continue;
        }
        (at, length) = (at + plain + 1, length + plain + 1);
        match (ahead[plain], ahead[plain + 1]) {
            (b'\\', escaped @ (b'"' | b'\\' | b'/')) => (room[plain], at) = (escaped, at + 1),
            (b'"', _) => {
                room[plain] = b'\n';
                return Ok((at, length));
            }
            _ => return Err(Obstacle::Unusual),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lift(json: &str, piece_bytes: usize) -> Lifted {
        let mut lifter = Lifter::default();
        json.as_bytes().chunks(piece_bytes).for_each(|piece| lifter.add(piece));
        lifter.finish().unwrap()
    }

    fn file(lines: &str) -> String {
        let others = r#""lesson": [{"lines": ["kept"]}], "title": "\"steps\": [{\"lines\": [""#;
        format!(r#"{{{others}, "steps": [{{"code": ["x"]}}, {{"lines": [{lines}], "do": "send"}}]}}"#)
    }

    #[track_caller]
    fn assert_lifts(lines: &str, text: &str, left: &str) {
        for piece_bytes in [1, 2, 3, 7, 50, 1000] {
            let Lifted { outline, lists } = lift(&file(lines), piece_bytes);
            assert_eq!(str::from_utf8(&outline).unwrap(), file(left), "in pieces of {piece_bytes}");
            let found = Vec::from_iter(lists.iter().map(|list| (list.step, &*list.text)));
            assert_eq!(found, Vec::from_iter((!text.is_empty()).then_some((1, text))));
        }
    }

    #[test]
    fn only_the_lines_of_steps_are_lifted() {
        assert_lifts(r#" "{\"a\": \"é\\\"}" , "", "a\/b" "#, "{\"a\": \"é\\\"}\n\na/b\n", "");
    }

    #[test]
    fn a_list_stays_from_where_it_is_unusual_or_malformed() {
        for rest in [r#""a\nb""#, r#""\u00e9", "c""#, r#""a",,"b""#, r#""a","#, r#""a" "b""#, "\"a\tb\"", r#""a", 1"#] {
            assert_lifts(rest, "", rest);
            assert_lifts(&format!(r#""first", {rest}"#), "first\n", rest);
        }
    }

    #[test]
    fn padding_puts_what_follows_back_at_its_line_and_column() {
        let padded = lift(&file("\n  \"one\",\r\n \"two\" , \"3\""), 5).padded();
        assert_eq!(str::from_utf8(&padded).unwrap(), file("\n\n            "));
    }
}
