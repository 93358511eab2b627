//! Bounds on one value, on one type, and on work.

use super::{Error, Result};

/// Bytes in a string that a function makes.
pub const TEXT_BYTES: usize = 16_000_000;
/// Items in an array or a map that a function makes.
pub const LIST_ITEMS: usize = 2_000_000;
/// Bytes in a datetime pattern or a regular expression.
pub const PATTERN_BYTES: usize = 10_000;
/// Levels of nesting in a JSON document or in a type.
pub const NESTING: usize = 100;
/// Types inside one type, counting a shared part once for each use.
pub const TYPE_PARTS: usize = 20_000;
/// Fields in one struct of a schema that is inferred.
pub const INFERRED_FIELDS: usize = 2_000;
/// Values read from one file, nulls included.
pub const FILE_VALUES: usize = 20_000_000;
/// `show` pads no column to more letters than this.
pub const COLUMN_WIDTH: usize = 10_000;
/// What one expression may do for one row, counted roughly in bytes read and made.
pub const ROW_WORK: usize = 200_000_000;
/// What one step of a scenario may do, in the units of `work`, beyond what its events pay for.
pub const DRAIN_WORK: usize = 500_000_000;
/// What the page's own thread does without a pause: enough for one batch of as many events as it follows.
pub const PAGE_WORK: usize = 200_000_000;

pub fn check_text(bytes: usize) -> Result<()> {
    if bytes > TEXT_BYTES { Err(Error::limit("bytes in a string", TEXT_BYTES)) } else { Ok(()) }
}

pub fn check_items(items: usize) -> Result<()> {
    if items > LIST_ITEMS { Err(Error::limit("items in an array", LIST_ITEMS)) } else { Ok(()) }
}

pub fn check_nesting(depth: usize) -> Result<()> {
    if depth > NESTING { Err(Error::limit("levels of nesting in a value or a type", NESTING)) } else { Ok(()) }
}

pub fn check_inferred(fields: usize) -> Result<()> {
    if fields > INFERRED_FIELDS { Err(Error::limit("fields in an inferred schema", INFERRED_FIELDS)) } else { Ok(()) }
}
