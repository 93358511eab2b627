//! Values, and the machine that runs bytecode on them.
//!
//! Only what must be fast, or cannot be said in Python, is here. The rarer cases of each operation go to a helper
//! in `stdlib/private/_runtime.py`, because Python text is a far smaller download than the same logic compiled.

mod attributes;
mod calls;
mod classes;
mod compare;
mod containers;
mod frame;
mod heap;
mod instructions;
mod interpreter;
mod iteration;
mod late;
mod library;
mod machine;
mod members;
pub(super) mod meter;
mod modules;
mod native;
mod operators;
mod quick;
mod show;
mod table;
mod text;
mod value;

pub(super) use containers::slice_indices;
pub(super) use frame::Frame;
pub use heap::Object;
pub(super) use heap::{Class, Kind, Role};
pub use interpreter::Interpreter;
pub(super) use iteration::Cursor;
pub use library::Module;
pub use machine::{Outcome, Task};
pub use native::{Args, Native, NativeFn};
pub(super) use table::Table;
pub(super) use text::Name;
pub use text::Text;
pub use value::Value;
