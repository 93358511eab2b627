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

/// The page's download leaves these to the engine's build. A development build serves as both.
#[cfg(any(not(feature = "ui"), debug_assertions))]
mod engine {
    use js_sys::Function;
    use wasm_bindgen::prelude::*;

    use crate::sim::{self, Scenario};

    /// JSON, which comes a piece at a time so that the host never holds a second copy of all of it.
    #[wasm_bindgen]
    pub struct Input(Vec<u8>);

    #[wasm_bindgen]
    impl Input {
        #[wasm_bindgen(constructor)]
        pub fn new(expected_bytes: usize) -> Self {
            Self(Vec::with_capacity(expected_bytes))
        }

        pub fn add(&mut self, piece: &[u8]) {
            self.0.extend_from_slice(piece);
        }
    }

    fn text_of(json: Input) -> Result<String, String> {
        String::from_utf8(json.0).map_err(|problem| problem.to_string())
    }

    /// Plays a scenario and gives its trace.
    #[wasm_bindgen(js_name = runScenario)]
    pub fn run_scenario(json: Input) -> Result<String, String> {
        let scenario = Scenario::parse(&text_of(json)?).map_err(|problem| problem.to_string())?;
        Ok(sim::run(&scenario).to_json())
    }

    /// Does one of the page's long jobs, calling `progress(done, total)` on the way.
    #[wasm_bindgen(js_name = runJob)]
    pub fn run_job(json: Input, progress: &Function) -> Result<String, String> {
        sim::run_job(&text_of(json)?, &mut |done, total| {
            // Progress is only shown, so a listener that throws does not end the job.
            let _ = progress.call2(&JsValue::NULL, &done.into(), &total.into());
        })
    }
}
