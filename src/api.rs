//! What the JavaScript host in `www/src` calls. The app itself is mounted by `ui`.

#[cfg(not(feature = "ui"))]
use std::panic::set_hook;

use js_sys::Function;
use wasm_bindgen::prelude::*;
// Yew would replace a hook that it was not told of.
#[cfg(feature = "ui")]
use yew::set_custom_panic_hook as set_hook;

/// Tells `listener` the message of a panic, just before the instance traps.
#[wasm_bindgen(js_name = onPanic)]
pub fn on_panic(listener: Function) {
    thread_local!(static LISTENER: std::cell::OnceCell<Function> = const { std::cell::OnceCell::new() });
    LISTENER.with(|cell| drop(cell.set(listener)));
    set_hook(Box::new(|panic| {
        LISTENER.with(|cell| cell.get().map(|listener| listener.call1(&JsValue::NULL, &panic.to_string().into())));
    }));
}

/// The scenario in a link's fragment, as JSON.
#[cfg(feature = "ui")]
#[wasm_bindgen(js_name = unpackLink)]
pub fn unpack_link(fragment: &str) -> Result<String, String> {
    crate::sim::link::unpack(fragment).map_err(|problem| problem.to_string())
}

/// The numbers of the crashes from `first` on that change no sink, as JSON.
#[cfg(feature = "ui")]
#[wasm_bindgen(js_name = harmlessCrashes)]
pub fn harmless_crashes(scenario: &str, first: usize) -> Result<String, String> {
    let scenario = crate::sim::Scenario::parse(scenario).map_err(|invalid| invalid.0)?;
    let harmless = crate::sim::crashes::harmless_from(&scenario, first);
    Ok(format!("[{}]", crate::data::join(harmless.len(), ",", &|index| harmless[index].to_string())))
}

/// The page's download leaves these to the engine's build. A development build serves as both.
#[cfg(any(not(feature = "ui"), debug_assertions))]
mod engine {
    use js_sys::Function;
    use wasm_bindgen::prelude::*;

    use crate::sim::{self, ScenarioReader};

    /// Plays a scenario and gives its trace. The JSON is read a piece at a time, while the host encodes the next.
    #[wasm_bindgen]
    #[derive(Default)]
    pub struct ScenarioTask(ScenarioReader);

    #[wasm_bindgen]
    impl ScenarioTask {
        #[wasm_bindgen(constructor)]
        pub fn new() -> Self {
            Self::default()
        }

        pub fn add(&mut self, piece: &[u8]) {
            self.0.add(piece);
        }

        pub fn run(self) -> Result<String, String> {
            Ok(sim::run(&self.0.finish().map_err(|problem| problem.to_string())?).to_json())
        }
    }

    /// One of the page's long jobs.
    #[wasm_bindgen]
    pub struct JobTask(Vec<u8>);

    #[wasm_bindgen]
    impl JobTask {
        #[wasm_bindgen(constructor)]
        pub fn new(expected_bytes: usize) -> Self {
            Self(Vec::with_capacity(expected_bytes))
        }

        pub fn add(&mut self, piece: &[u8]) {
            self.0.extend_from_slice(piece);
        }

        /// Calls `progress(done, total)` on the way.
        pub fn run(self, progress: &Function) -> Result<String, String> {
            sim::run_job(str::from_utf8(&self.0).map_err(|problem| problem.to_string())?, &mut |done, total| {
                // Progress is only shown, so a listener that throws does not end the job.
                let _ = progress.call2(&JsValue::NULL, &done.into(), &total.into());
            })
        }
    }
}
