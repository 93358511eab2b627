//! A job that the host runs in a Web Worker.

use std::rc::Rc;

use js_sys::{Array, Function, JSON, Promise};
use wasm_bindgen::prelude::*;

use super::{action, after};
use crate::ui::Model;
use crate::ui::dom::get;

/// Dropping it cancels the job, and nothing more is heard of it.
pub struct Job {
    handle: Rc<JsValue>,
    /// Kept alive for the host to call.
    reporter: Option<Closure<dyn Fn(u32, u32)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Where there can be no worker, it runs on the page's own thread.
    Required,
    /// Where there can be no worker, it fails.
    Optional,
}

/// Hears the job's answer, which was JSON, or else why there is none.
pub type Listener = fn(&mut Model, Result<JsValue, String>) -> Result<(), String>;

impl Job {
    /// Plays a `job_request` on the engine's faster build.
    pub fn start(model: &Model, request: &str, need: Need, progress: fn(&mut Model, u32, u32), then: Listener) -> Self {
        let dispatch = model.dispatch.clone();
        let reporter = Closure::new(move |done, total| dispatch.emit(action(move |it| progress(it, done, total))));
        let mut job =
            Self::watch(model, model.services.run_job(request, reporter.as_ref(), need == Need::Optional), then);
        job.reporter = Some(reporter);
        job
    }

    /// Takes charge of a job that the host has begun.
    pub fn watch(model: &Model, handle: JsValue, then: Listener) -> Self {
        let handle = Rc::new(handle);
        // A cancelled job rejects, which is no failure, so both outcomes come here.
        let (outcomes, wanted) = (Promise::all_settled(&Array::of1(&get(&handle, "result"))), Rc::downgrade(&handle));
        let hear = move |model: &mut Model, outcomes: JsValue| {
            if wanted.strong_count() == 0 { Ok(()) } else { then(model, answer(&get(&outcomes, "0"))) }
        };
        after(model, outcomes, Rc::new(hear));
        Self { handle, reporter: None }
    }
}

fn answer(outcome: &JsValue) -> Result<JsValue, String> {
    let answer = get(outcome, "value").as_string().and_then(|json| JSON::parse(&json).ok());
    answer.ok_or_else(|| get(&get(outcome, "reason"), "message").as_string().unwrap_or_default())
}

impl Drop for Job {
    fn drop(&mut self) {
        let _ = get(&self.handle, "cancel").unchecked_into::<Function>().call0(&self.handle);
    }
}
