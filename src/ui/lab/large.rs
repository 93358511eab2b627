//! Runs with too many events to trace, or too much work in one batch. A worker plays them, and a dialog shows their results.

use js_sys::Array;
use wasm_bindgen::JsValue;

use super::dialog::{self, Dialog};
use super::forms::progress;
use super::worker::{Job, Need};
use crate::sim::story::count;
use crate::sim::{Scenario, job_request};
use crate::ui::Model;
use crate::ui::dom::{El, el, get, text};
use crate::ui::widgets::{Tone, notice};

pub const MOST_EVENTS_TRACED: usize = 150_000;
const MOST_CONSOLE_LINES: usize = 500;

#[derive(Default)]
pub struct State {
    job: Option<Job>,
    /// The request, while the job only looks ahead for the page and has no dialog.
    forecast: Option<String>,
    progress: (usize, usize),
    errors: Vec<String>,
    summary: String,
    /// Titles and their text.
    results: Vec<(String, String)>,
}

pub fn is_too_large(scenario: &Scenario) -> bool {
    scenario.has_more_events_than(MOST_EVENTS_TRACED)
}

pub fn run(model: &mut Model, scenario: &Scenario) {
    begin(model, &job_request(scenario, None));
}

pub fn begin(model: &mut Model, request: &str) {
    if model.lab.large.forecast.take().is_none_or(|forecast| forecast != request) {
        start(model, request, Need::Required);
    }
    Dialog::Large.open(model);
}

/// Plays `scenario` unseen, and tells the model whether it was refused. `run` then has no need to play it again.
pub fn forecast(model: &mut Model, scenario: &Scenario) {
    let request = job_request(scenario, None);
    start(model, &request, Need::Optional);
    model.lab.large.forecast = Some(request);
}

pub fn drop_forecast(model: &mut Model) {
    if model.lab.large.forecast.take().is_some() {
        model.lab.large.job = None;
    }
}

/// The dialog has closed, and its job with it.
pub fn closed(model: &mut Model) {
    if model.lab.large.forecast.is_none() {
        model.lab.large.job = None;
    }
}

fn start(model: &mut Model, request: &str, need: Need) {
    let report = |model: &mut Model, done, total| model.lab.large.progress = (done as usize, total as usize);
    model.lab.large = State { job: Some(Job::start(model, request, need, report, finish)), ..State::default() };
}

fn finish(model: &mut Model, answer: Result<JsValue, String>) -> Result<(), String> {
    let state = &mut model.lab.large;
    state.job = None;
    if answer.is_err() && state.forecast.take().is_some() {
        model.take_forecast(None);
        return Ok(());
    }
    let (answer, string) = (answer?, |value: JsValue| value.as_string().unwrap_or_default());
    let list = |key| Array::from(&get(&get(&answer, "trace"), key));
    let sinks = Array::from(&get(&answer, "sinks"));
    state.results = sinks.iter().map(|sink| (string(get(&sink, "name")), string(get(&sink, "text")))).collect();
    let console: Vec<String> = list("console").iter().take(MOST_CONSOLE_LINES).map(string).collect();
    state.results.extend((!console.is_empty()).then(|| ("the console".to_owned(), console.join("\n"))));
    state.errors = list("messages").iter().map(string).collect();
    state.summary = format!("The job ran {}.", count(list("progress").length() as usize, "batch"));
    if state.forecast.is_some() {
        let refused = list("errors").iter().position(|condition| condition == "NOT_SIMULATED");
        let refusal = refused.and_then(|index| state.errors.get(index).cloned());
        model.take_forecast(refusal);
    }
    Ok(())
}

pub fn view(model: &Model) -> El {
    let state = &model.lab.large;
    let why = format!(
        "The page follows up to {MOST_EVENTS_TRACED} events one by one, in batches short enough not to hold it up. This run is beyond that, so it plays in the background and shows only its results. The run on the page stays as it is."
    );
    let result = |(title, content): &(String, String)| {
        el("div").child(text("h3.sentence", title)).child(text("pre.printout", content).focusable())
    };
    el(".stack")
        .child(text("p.muted", &why))
        .maybe(state.job.as_ref().map(|_| progress(model, "Playing", state.progress, dialog::close)))
        .child(text("p", &state.summary).role("status"))
        .children(state.errors.iter().map(|error| notice(Tone::Bad, text("p", error), Vec::new())).collect())
        .children(state.results.iter().map(result).collect())
}
