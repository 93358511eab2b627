//! Adds up the work of every layer, so that many acts that each keep to their own limit still come to an end.
//!
//! Costs are counts, so a run is refused at the same point on any machine. A unit is about a nanosecond of a release
//! build. Work is done where no run is at hand, so the count belongs to the thread.

use std::cell::Cell;

use super::{Error, Result, Value, limits};

/// Far more than copying takes, so that the limit on work also bounds memory.
pub const KEPT_BYTE: usize = 3;
pub const PARSED_BYTE: usize = 8;
pub const INFERRED_BYTE: usize = 40;
pub const SHOWN_BYTE: usize = 15;
pub const CELL: usize = 4;
pub const ROW_READ: usize = 45;
/// Or a pair of rows that is compared.
pub const ROW_MADE: usize = 80;
pub const CALL: usize = 40;
pub const HASHED_BYTE: usize = 12;
pub const PYTHON_STEP: usize = 15;
/// A stored key that is looked at, or a query that is asked whether it has work.
pub const LOOKUP: usize = 150;
/// A column or an expression's part, while a plan is analysed or compiled.
pub const PLAN_PART: usize = 200;
/// A column or an expression's part that a search passes.
pub const PART_SEEN: usize = 4;
pub const PLAN_STEP: usize = 5_000;
pub const STORED_RECORD: usize = 5_000;
pub const DELTA_COMMIT: usize = 60_000;
/// Two items that a sort compares.
pub const SORT_STEP: usize = 25;

/// The memory that one value takes, apart from its text and items.
pub const BYTES_PER_CELL: usize = 24;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static ALLOWED: Cell<u64> = const { Cell::new(u64::MAX) };
    static RATION: Cell<u64> = const { Cell::new(u64::MAX) };
    /// Whether `ALLOWED` is what the ration had left, and not the limit that was asked for.
    static IS_RATIONED: Cell<bool> = const { Cell::new(false) };
    static WAS_CUT_SHORT: Cell<bool> = const { Cell::new(false) };
}

/// Begins to count. Until `finish`, `spend` fails past `units`.
pub fn allow(units: u64) {
    SPENT.set(0);
    ALLOWED.set(units.min(RATION.get()));
    IS_RATIONED.set(RATION.get() < units);
}

/// Lifts the limit, and gives the work that was done under it.
pub fn finish() -> u64 {
    let spent = if ALLOWED.replace(u64::MAX) == u64::MAX { 0 } else { SPENT.get() };
    RATION.set(RATION.get().saturating_sub(spent));
    spent
}

/// Limits all counted work from now until the next call, for a thread that must stay responsive. A run that meets
/// this limit is refused for no fault of its own, so its result must be thrown away if `was_cut_short`.
pub fn ration(units: u64) {
    RATION.set(units);
}

pub fn ration_left() -> u64 {
    RATION.get()
}

pub fn was_cut_short() -> bool {
    WAS_CUT_SHORT.get()
}

/// As `was_cut_short`, for the caller that deals with it.
pub fn take_cut_short() -> bool {
    WAS_CUT_SHORT.take()
}

/// For work that cannot fail. The next `spend` does.
#[inline]
pub fn add(count: usize, each: usize) {
    SPENT.set(SPENT.get().saturating_add(count as u64 * each as u64));
}

#[inline]
pub fn spend(count: usize, each: usize) -> Result<()> {
    add(count, each);
    if is_exhausted() { Err(overspent()) } else { Ok(()) }
}

#[cold]
fn overspent() -> Error {
    WAS_CUT_SHORT.set(WAS_CUT_SHORT.get() || IS_RATIONED.get());
    refusal()
}

/// For work that cannot fail but can be cut short, since the next `spend` will discard its result.
#[inline]
pub fn is_exhausted() -> bool {
    SPENT.get() > ALLOWED.get()
}

/// Counts a value that is about to be hashed or compared.
#[inline]
pub fn touch(value: &Value) {
    add(1 + value.as_bytes().map_or(0, <[u8]>::len) / 32 + value.items().len(), CELL);
}

/// Counts a shared part once for each use, as sorting, printing or storing the values will.
pub fn keep(values: &[Value]) -> Result<()> {
    for value in values {
        spend(BYTES_PER_CELL + value.as_bytes().map_or(0, <[u8]>::len), KEPT_BYTE)?;
        if let Value::List(items) = value {
            keep(items)?;
        }
    }
    Ok(())
}

#[cold]
pub fn refusal() -> Error {
    Error::limit("units of work in one drain. Look for a loop that never ends, or make fewer rows", limits::DRAIN_WORK)
}
