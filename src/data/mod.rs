//! Types, values and rows, and how Spark reads, casts and prints them.

mod cast;
mod ddl;
pub mod decimal;
mod error;
pub mod formats;
pub mod limits;
mod lineage;
pub mod number;
mod rows;
mod show;
mod text;
pub mod time;
mod types;
mod value;
pub mod words;
pub mod work;

pub use cast::{CastMode, can_cast, cast, fit_integer, floating, too_large, wrap};
pub use ddl::{parse_schema, parse_type, parse_type_prefix};
pub use error::{Error, ErrorKind, Line, Result};
pub use lineage::{EventId, Lineage};
pub use rows::{Rows, Table};
pub use show::{ShowOptions, show};
pub use text::{
    display, excerpt, hex, is_among, join, numbered, position_among, quote_json, strip_prefix_in_any_case, to_text,
    write_json_string,
};
pub use types::{
    DAY_TIME_UNITS, DataType, Field, Schema, YEAR_MONTH_UNITS, nullable_schema, quote_name, schema_ddl, tree_string,
};
pub use value::Value;

/// Microseconds: since the epoch for an instant, or the length of a duration.
pub type Micros = i64;

/// A map that iterates in insertion order, so that no result depends on a hash.
pub type Map<K, V> = indexmap::IndexMap<K, V, foldhash::fast::FixedState>;

/// Sorts stably. Every caller shares one copy of the algorithm, which keeps the download small.
pub fn sort_by<T>(items: &mut Vec<T>, mut compare: impl FnMut(&T, &T) -> std::cmp::Ordering) {
    let order = sorted_order(items.len(), &mut |a, b| compare(&items[a], &items[b]));
    let mut slots: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|index| slots[index].take()));
}

/// The indexes `0..len` in stable sorted order.
pub fn sorted_order(len: usize, compare: &mut dyn FnMut(usize, usize) -> std::cmp::Ordering) -> Vec<usize> {
    work::add(len, len.max(1).ilog2() as usize * work::SORT_STEP);
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}
