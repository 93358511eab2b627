//! Lessons, the crash check, comparing, generating and sharing. These functions are where they join the page.

mod compare;
mod crashes;
mod dialog;
mod embed;
mod exercise;
mod forms;
mod import;
mod large;
mod lesson;
mod lesson_list;
mod runs;
mod share;
mod sweep;
mod traffic;
mod worker;

use std::rc::Rc;

use js_sys::{Date, Promise};
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;

pub use dialog::view as dialog;
pub use import::accepting_drops;
pub use large::{drop_forecast, forecast, is_too_large, run as run_in_worker};
pub use lesson::view as lesson;

use super::Model;
use super::dom::El;
use super::host::settled;
use super::model::{Alarm, SLICE_MS, slice};
use super::panes::Detail;
use super::widgets::{button, small_button};
use dialog::Dialog;

/// Work that is under way has its progress drawn this often, since drawing takes as long as a slice's work.
const REDRAW_MS: f64 = 250.0;
/// Work that follows a change waits this long for the next, so that it does not slow a drag.
const CALM_MS: u32 = 150;

/// Each feature keeps its changes beside its view.
pub type Action = Rc<dyn Fn(&mut Model)>;

type Continuation = Rc<dyn Fn(&mut Model, JsValue) -> Result<(), String>>;

#[derive(Default)]
pub struct State {
    dialog: dialog::State,
    crashes: crashes::State,
    compare: compare::State,
    sweep: sweep::State,
    lesson: lesson::State,
    lessons: Vec<lesson_list::Entry>,
    traffic: crate::sim::traffic::Traffic,
    import: import::State,
    large: large::State,
    embed: embed::State,
    exercise: exercise::State,
    /// The link or the snippet in the open dialog.
    copyable: String,
    /// The id of the run whose Delete has been pressed once.
    doomed_run: Option<String>,
    /// When the progress was last drawn.
    drawn_at: f64,
}

/// Tabs that come before the page's own.
pub const DETAILS: &[Detail] = &[
    Detail { pane: "crashes", label: "Crashes", badge: crashes::failures, view: crashes::view },
    Detail { pane: "compare", label: "Compare", badge: |_| None, view: compare::view },
    Detail { pane: "compare", label: "Sweep", badge: |_| None, view: sweep::view },
];

pub fn reduce(model: &mut Model, action: Action) {
    action(model);
}

/// Another run has been opened, or this one reset.
pub fn opened(model: &mut Model) {
    model.lab.crashes = crashes::State::default();
    model.lab.sweep = sweep::State::default();
    lesson::opened(model);
}

/// The run has changed.
pub fn changed(model: &mut Model) {
    crashes::changed(model);
    sweep::changed(model);
    lesson::changed(model);
    work_after(model, CALM_MS);
}

/// Something that only plays the run on the side, as a check or an export does, was cut short.
pub fn give_up(model: &mut Model) {
    crashes::cancel(model);
    sweep::discard(model);
    let cause = "This job does too much at once for the page to finish that. Download the scenario, and give it to the \
                 tideline command.";
    dialog::fail(model, cause.to_owned());
}

/// What stands in the header: beside the name, and at the far end.
pub fn header(model: &Model) -> (Vec<El>, Vec<El>) {
    if model.config.embedded {
        return (Vec::new(), Vec::new());
    }
    let opener = |label, dialog: Dialog| button(model, None, label, Some(dialog.opener()));
    let far =
        [("Runs", Dialog::Runs), ("Share", Dialog::Share), ("Embed", Dialog::Embed), ("Download", Dialog::Download)];
    (vec![opener("Lessons", Dialog::Lessons)], far.map(|(label, dialog)| opener(label, dialog).class("quiet")).into())
}

/// Buttons under the Event box.
pub fn event_tools(model: &Model) -> Vec<El> {
    let tools =
        [("Generate", Dialog::Traffic), ("Import", Dialog::Import)].into_iter().filter(|_| model.inlet().is_some());
    tools.map(|(label, dialog)| small_button(model, label, dialog.opener()).class("quiet")).collect()
}

fn action(change: impl Fn(&mut Model) + 'static) -> super::Action {
    super::Action::Lab(Rc::new(change))
}

/// Goes on when the host has done something. A failure is shown in the dialog.
fn after(model: &Model, promise: Promise, then: Continuation) {
    let dispatch = model.dispatch.clone();
    spawn_local(async move {
        let outcome = settled(promise).await;
        dispatch.emit(action(move |model| {
            if let Err(cause) = outcome.clone().and_then(|value| then(model, value)) {
                dialog::fail(model, cause);
            }
        }));
    });
}

fn has_work(model: &Model) -> bool {
    model.lab.crashes.is_working() || model.lab.sweep.is_working() || model.lab.lesson.is_working()
}

fn work_after(model: &mut Model, milliseconds: u32) {
    if has_work(model) {
        model.lab.drawn_at = Date::now();
        model.set_alarm(Alarm::Lab, milliseconds);
    }
}

/// Does one slice of whatever is under way. Gives whether the page needs drawing again.
pub fn work(model: &mut Model) -> bool {
    let may_go_on = &mut slice(SLICE_MS);
    crashes::work(model, may_go_on);
    lesson::work(model);
    sweep::work(model, may_go_on);
    if has_work(model) && Date::now() < model.lab.drawn_at + REDRAW_MS {
        model.set_alarm(Alarm::Lab, 0);
        return false;
    }
    work_after(model, 0);
    true
}
