//! What the JavaScript host gives the app. `www/src/bridge.ts` is the contract.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::dom::get;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Services;

    #[wasm_bindgen(method)]
    pub fn ready(this: &Services);
    #[wasm_bindgen(method)]
    pub fn changed(this: &Services, scenario: &str);
    #[wasm_bindgen(method, js_name = batchEnded)]
    pub fn batch_ended(this: &Services, query: &str, batch: f64);
    #[wasm_bindgen(method, js_name = loadEditor)]
    pub fn load_editor(this: &Services) -> Promise;
    #[wasm_bindgen(method)]
    pub fn download(this: &Services, name: &str, text: &str);
    #[wasm_bindgen(method, js_name = exerciseChecked)]
    pub fn exercise_checked(this: &Services, passed: bool, score: f64, message: &str);
    #[wasm_bindgen(method)]
    pub fn lesson(this: &Services, id: &str) -> Promise;
    #[wasm_bindgen(method, js_name = runJob)]
    pub fn run_job(this: &Services, request: &str, progress: &JsValue, is_optional: bool) -> JsValue;
    #[wasm_bindgen(method, js_name = shareCrashCheck)]
    pub fn share_crash_check(this: &Services, scenario: &str, first: usize) -> JsValue;
    #[wasm_bindgen(method, js_name = shareLink)]
    pub fn share_link(this: &Services, scenario: &str) -> Promise;
    #[wasm_bindgen(method, js_name = embedSnippet)]
    pub fn embed_snippet(this: &Services, kind: &str, scenario: &str, view: &str) -> Promise;
    #[wasm_bindgen(method, js_name = downloadPage)]
    pub fn download_page(this: &Services, kind: &str, scenario: &str, view: &str) -> Promise;
    #[wasm_bindgen(method, js_name = downloadZip)]
    pub fn download_zip(this: &Services, name: &str, files: &str) -> Promise;
    #[wasm_bindgen(method, js_name = pickFile)]
    pub fn pick_file(this: &Services, accept: &str) -> Promise;
    #[wasm_bindgen(method)]
    pub fn copy(this: &Services, text: &str) -> Promise;
    #[wasm_bindgen(method)]
    pub fn remember(this: &Services, key: &str, value: &str);
    #[wasm_bindgen(method)]
    pub fn recall(this: &Services, key: &str) -> Option<String>;
}

pub struct Config {
    pub embedded: bool,
    pub storage: Option<String>,
    pub scenario: Option<String>,
    pub open: Option<String>,
    pub theme: String,
    pub editable: bool,
    panes: Option<Vec<String>>,
    knobs: Option<Vec<String>>,
}

impl Config {
    pub fn read(config: &JsValue) -> Self {
        let text = |name| get(config, name).as_string();
        let names = |name| {
            let list = get(config, name).dyn_into::<Array>().ok()?;
            Some(list.iter().filter_map(|name| name.as_string()).collect())
        };
        Self {
            embedded: get(config, "embedded").is_truthy(),
            storage: text("storage"),
            scenario: text("scenario"),
            open: text("open"),
            theme: text("theme").unwrap_or_default(),
            editable: get(config, "editable").is_truthy(),
            panes: names("panes"),
            knobs: names("knobs"),
        }
    }

    /// Whether the author lets this pane show. `www/src/view.ts` lists the names.
    pub fn shows(&self, pane: &str) -> bool {
        is_chosen(self.panes.as_deref(), pane)
    }

    pub fn shows_knob(&self, knob: &str) -> bool {
        is_chosen(self.knobs.as_deref(), knob)
    }
}

fn is_chosen(chosen: Option<&[String]>, name: &str) -> bool {
    chosen.is_none_or(|names| names.iter().any(|known| known == name))
}

/// Waits for one of the host's promises. A failure is a message that can be shown as it is.
pub async fn settled(promise: Promise) -> Result<JsValue, String> {
    JsFuture::from(promise).await.map_err(|error| get(&error, "message").as_string().unwrap_or_default())
}
