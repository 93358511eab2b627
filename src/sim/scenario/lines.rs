//! Lifts the events out of a scenario file. They are nearly all of a large one, and mostly JSON inside JSON, whose
//! escaped quotes `serde_json` is slow to undo. Whatever is unusual stays in the outline, for `serde_json` to judge.

use std::rc::Rc;

use crate::data::words::{WORD, plain_bytes};

/// The depth of a step's members: inside the scenario, its list of steps, and the step.
const IN_STEP: usize = 3;

pub struct Lifted {
    /// The file, with an empty list wherever `lines` has the text.
    pub outline: String,
    /// The index of a step, and its lines, each ended by a line feed.
    pub lines: Vec<(usize, Rc<str>)>,
}

pub fn lift(json: &str) -> Lifted {
    let bytes = json.as_bytes();
    let (mut outline, mut lines, mut text) = (String::new(), Vec::new(), Vec::new());
    let (mut at, mut copied, mut depth, mut steps_seen) = (0, 0, 0_usize, 0);
    let (mut last_string, mut is_in_steps) = (&bytes[..0], false);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'"' => {
                let end = string_end(bytes, at);
                (last_string, at) = (&bytes[at..end], end + 1);
            }
            b'[' | b'{' => {
                if (byte, depth, is_in_steps) == (b'[', IN_STEP, true)
                    && last_string == b"lines"
                    && let Some((end, length)) = read_lines(bytes, at, &mut text)
                    && let Ok(text) = str::from_utf8(&text[..length])
                {
                    lines.push((steps_seen - 1, text.into()));
                    outline += &json[copied..at];
                    (copied, at) = (end, end);
                }
                depth += 1;
                if depth == IN_STEP - 1 {
                    is_in_steps = last_string == b"steps";
                } else if depth == IN_STEP && is_in_steps {
                    steps_seen += 1;
                }
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Lifted { outline: outline + &json[copied..], lines }
}

/// Where the quote is that closes the string, or else the end of the text.
fn string_end(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'"') {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    at.min(bytes.len())
}

/// Puts the strings of a list at the start of `text`. Gives where the list's closing bracket is, and their length.
fn read_lines(bytes: &[u8], mut at: usize, text: &mut Vec<u8>) -> Option<(usize, usize)> {
    let after_blanks = |at: usize| (at..bytes.len()).find(|&at| !matches!(bytes[at], b' ' | b'\n' | b'\r' | b'\t'));
    let mut length = 0;
    loop {
        at = after_blanks(at).filter(|&at| bytes[at] == b'"')? + 1;
        (at, length) = loop {
            match read_line(bytes, at, text, length) {
                Ok(ends) => break ends,
                Err(Obstacle::NoRoom) => text.resize(text.len() * 2 + 1024, 0),
                Err(Obstacle::Unusual) => return None,
            }
        };
        at = after_blanks(at)?;
        match bytes[at] {
            b',' => at += 1,
            b']' => return Some((at, length)),
            _ => return None,
        }
    }
}

enum Obstacle {
    NoRoom,
    Unusual,
}

/// Copies the rest of a string to `text` at `length`, with a line feed for its closing quote. Gives where both end.
#[inline(always)]
fn read_line(bytes: &[u8], mut at: usize, text: &mut [u8], mut length: usize) -> Result<(usize, usize), Obstacle> {
    loop {
        let ahead: &[u8; WORD + 1] = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or(Obstacle::Unusual)?;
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

    fn lifted(json: &str) -> (String, Vec<(usize, String)>) {
        let Lifted { outline, lines } = lift(json);
        (outline, lines.iter().map(|(step, text)| (*step, text.to_string())).collect())
    }

    #[test]
    fn only_the_lines_of_steps_are_lifted() {
        let file = |lines: &str| {
            let others = r#""lesson": [{"lines": ["kept"]}], "title": "\"steps\": [{\"lines\": [""#;
            format!(r#"{{{others}, "steps": [{{"code": ["x"]}}, {{"lines": [{lines}], "do": "send"}}]}}"#)
        };
        let found = lifted(&file(r#" "{\"a\": \"é\\\"}" , "", "a\/b" "#));
        assert_eq!(found, (file(""), vec![(1, "{\"a\": \"é\\\"}\n\na/b\n".to_owned())]));
    }

    #[test]
    fn a_list_that_is_unusual_or_malformed_stays() {
        for lines in [r#""a\nb""#, r#""\u00e9""#, r#""a",,"b""#, r#""a","#, r#""a" "b""#, "\"a\tb\"", r#""a", 1"#, "\""]
        {
            let file = format!(r#"{{"steps": [{{"lines": [{lines}], "do": "send"}}]}}"#);
            assert_eq!(lifted(&file), (file.clone(), Vec::new()));
        }
    }
}
