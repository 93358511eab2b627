//! JSON as Spark's parser, Jackson, takes it: with single quotes and NaN, and with no look at what follows the value.

mod infer;
mod leads;
mod path;
mod read;
mod scanner;
mod tree;
mod write;

pub(super) use infer::infer_schema;
pub use infer::infer_type;
pub(super) use leads::Leads;
pub use path::Path;
pub(super) use read::read_record;
pub use tree::{Json, each_member};
pub(super) use write::write_items;
