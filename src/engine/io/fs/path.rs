//! Paths, and the patterns that match them.

use regex_lite::Regex;

use crate::data::{Error, Result};
use crate::engine::io::limits::MOST_PATTERN_LENGTH;

/// The store's key for a path as a program writes it. The working folder is the root, and `dbfs:` is the same disk.
pub fn normalize(path: &str) -> String {
    let local = ["file:", "dbfs:", "/dbfs/"].iter().find_map(|scheme| path.strip_prefix(scheme));
    let path = local.unwrap_or(path).trim_matches('/');
    if !path.starts_with('.') && !path.as_bytes().windows(2).any(|pair| matches!(pair, [b'/', b'/' | b'.'])) {
        return path.to_owned();
    }
    let mut names = Vec::new();
    for name in path.split('/') {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            _ => names.push(name),
        }
    }
    names.join("/")
}

/// What every key inside the folder starts with.
pub fn inside(folder: &str) -> String {
    if folder.is_empty() { String::new() } else { [folder, "/"].concat() }
}

pub fn file_name(key: &str) -> &str {
    &key[key.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)..]
}

pub fn depth(key: &str) -> usize {
    key.split_terminator('/').count()
}

/// A path in which `*`, `?`, `[]` and `{}` match as Hadoop's do.
pub struct Pattern {
    /// The folder that holds every match; or the path itself, if it has no wildcard.
    pub fixed: String,
    regex: Option<Regex>,
}

impl Pattern {
    pub fn new(pattern: &str) -> Result<Self> {
        let Some(wild) = pattern.find(['*', '?', '[', '{']) else {
            return Ok(Self { fixed: pattern.to_owned(), regex: None });
        };
        if pattern.len() > MOST_PATTERN_LENGTH {
            return Err(Error::limit("characters in a path pattern", MOST_PATTERN_LENGTH));
        }
        let malformed = |_| Error::spark("INVALID_PATTERN", format!("The pattern {pattern} has an unclosed bracket."));
        let regex = Regex::new(&format!("^({})(?:/|$)", translate(pattern))).map_err(malformed)?;
        Ok(Self { fixed: pattern[..wild].rsplit_once('/').unwrap_or_default().0.to_owned(), regex: Some(regex) })
    }

    pub fn is_wild(&self) -> bool {
        self.regex.is_some()
    }

    /// The part of `key` below the file or folder that matches, which is empty if `key` itself does.
    pub fn below<'a>(&self, key: &'a str) -> Option<&'a str> {
        if let Some(regex) = &self.regex {
            return Some(&key[regex.find(key)?.end()..]);
        }
        let rest = key.strip_prefix(&self.fixed)?;
        if rest.is_empty() || self.fixed.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
    }
}

fn translate(pattern: &str) -> String {
    let (mut regex, mut braces, mut in_class) = (String::new(), 0, false);
    for character in pattern.chars() {
        match character {
            '!' | '^' if in_class && regex.ends_with('[') => regex.push('^'),
            '-' if in_class => regex.push('-'),
            '[' | ']' if in_class == (character == ']') => {
                in_class = !in_class;
                regex.push(character);
            }
            '*' if !in_class => regex.push_str("[^/]*"),
            '?' if !in_class => regex.push_str("[^/]"),
            '{' => {
                braces += 1;
                regex.push_str("(?:");
            }
            '}' if braces > 0 => {
                braces -= 1;
                regex.push(')');
            }
            ',' if braces > 0 => regex.push('|'),
            _ => regex.push_str(&regex_lite::escape(character.encode_utf8(&mut [0; 4]))),
        }
    }
    regex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_path_share_a_key() {
        for path in ["data/in", "./data//in/", "/data/x/../in", "file:///data/in", "dbfs:/data/in", "../../data/in"] {
            assert_eq!(normalize(path), "data/in", "{path}");
        }
        assert_eq!(normalize(&normalize("s3a://bucket/in")), "s3a:/bucket/in");
    }

    #[test]
    fn a_pattern_matches_whole_names() {
        let below = |pattern, key| Pattern::new(pattern).unwrap().below(key);
        assert_eq!(below("in", "in/a/b"), Some("a/b"));
        assert_eq!(below("in", "input/a"), None);
        assert_eq!(below("in/*", "in/a/b"), Some("b"));
        assert_eq!(below("in/*.{txt,log}", "in/a.log"), Some(""));
        assert_eq!(below("in/day-[!2-4]", "in/day-3"), None);
        assert_eq!(below("in/day-?", "in/day-10"), None);
        assert!(Pattern::new("in/{a").is_err());
    }
}
