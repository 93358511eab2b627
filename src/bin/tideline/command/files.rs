//! Reads the files that the arguments name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use memmap2::{Mmap, MmapOptions};
use tideline::sim::{Scenario, import};

use super::Outcome;

const LEAST_MAPPED_BYTES: u64 = 1 << 20;

pub fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome =
        if path == Path::new("-") { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    outcome.map_err(|error| about(path, &error))
}

pub fn read_scenario(path: &Path) -> Outcome<Scenario> {
    let outcome = match map_if_large(path) {
        Some(bytes) => parse_scenario(&bytes),
        None => parse_scenario(&read_bytes(path)?),
    };
    outcome.map_err(|cause| about(path, &cause))
}

/// Copying a large file takes a tenth of its run.
fn map_if_large(path: &Path) -> Option<Mmap> {
    let size = path.metadata().ok().filter(|about| about.is_file() && path != Path::new("-"))?.len();
    let file = (size >= LEAST_MAPPED_BYTES).then(|| File::open(path))?.ok()?;
    // SAFETY: the map lasts only while the file is parsed, and nothing is expected to change it meanwhile.
    unsafe { MmapOptions::new().populate().map(&file) }.ok()
}

fn parse_scenario(bytes: &[u8]) -> Outcome<Scenario> {
    let scenario = match str::from_utf8(bytes) {
        // UTF-16 with no byte-order mark is valid UTF-8, but has zeros from its first character on.
        Ok(text) if !text.bytes().take(2).any(|byte| byte == 0) => Scenario::parse(text),
        _ => Scenario::parse(&import::decode(bytes).map_err(|cause| cause.to_string())?.text),
    };
    scenario.map_err(|invalid| invalid.0)
}

pub fn about(path: &Path, cause: &dyn std::fmt::Display) -> String {
    format!("{}: {cause}", path.display())
}
