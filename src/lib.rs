//! Tideline simulates Spark Structured Streaming. `docs/architecture.md` is a tour of these modules.
//!
//! The modules are public so that the command and the tests can reach them. They are not a stable interface.

#[doc(hidden)]
pub mod data;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod lang;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod sim;
#[doc(hidden)]
pub mod storage;

#[cfg(target_arch = "wasm32")]
mod api;
#[cfg(target_arch = "wasm32")]
mod heap;
#[cfg(target_arch = "wasm32")]
mod memcmp;
#[cfg(all(target_arch = "wasm32", feature = "ui"))]
#[doc(hidden)]
pub mod ui;
