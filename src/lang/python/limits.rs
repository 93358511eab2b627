//! What a program may use. Past a limit it ends with a refusal that it cannot catch, unless noted.

/// Bytes of source in one program, module or cell.
pub const SOURCE_BYTES: usize = 1_000_000;
/// Brackets, blocks and prefix operators inside each other.
pub const NESTING: usize = 100;
/// Levels of the syntax tree. A chained method call takes two, and a chained operator one.
pub const TREE_DEPTH: usize = 1_000;
/// Variables and loops in one function.
pub const LOCALS: usize = 10_000;
/// Classes that one class inherits from, directly or not.
pub const ANCESTORS: usize = 100;
/// Python calls inside each other. Past it comes `RecursionError`, as in CPython.
pub const RECURSION: usize = 1_000;
/// The most that `sys.setrecursionlimit` can raise that to.
pub const RAISED_RECURSION: usize = 100_000;
/// Levels that use the machine's stack: data nested in `==` or `json.loads`, and calls made by operators, `repr` or
/// the embedder. Past it comes `RecursionError`.
pub const NATIVE_RECURSION: usize = 100;
/// Steps in one program or cell. The simplest instructions take one, and other work counts in proportion.
pub const STEPS: usize = 20_000_000;
/// Steps that a program earns back each time it waits.
pub const STEPS_PER_WAIT: usize = 2_000;
/// Steps that are free in each callback, so that a UDF can run on any number of rows.
pub const STEPS_PER_CALLBACK: usize = 100_000;
/// Bytes in one string.
pub const TEXT_BYTES: usize = 32_000_000;
/// Items in one list, tuple, set or dictionary.
pub const ITEMS: usize = 4_000_000;
/// Bytes held by a program's values.
pub const MEMORY_BYTES: usize = 300_000_000;
/// Digits after the point in a formatted number.
pub const PRECISION: usize = 2_000;
