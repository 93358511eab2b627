//! The program on screen: its edits, its knobs, and why Spark refuses it.

use std::ops::Range;
use std::rc::Rc;

use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;

use super::replay::Gesture;
use super::{Action, Alarm, Model, Sequel, slice};
use crate::data::{Error, Micros, work};
use crate::sim::knobs::{self, Knob};
use crate::sim::{Run, Scenario, Step, prepare};
use crate::ui::host::settled;

/// An edit is checked once the typing has paused for this long.
const TYPING_PAUSE_MS: u32 = 700;
/// A run with more events is too long to replay for the sake of a check.
const MOST_EVENTS_CHECKED: usize = 2_000;
/// Nor does a check go on for longer than this.
const LONGEST_CHECK_MS: f64 = 1_000.0;

#[derive(Clone)]
pub enum ProgramAction {
    Edit(Rc<str>),
    /// Sets the knob at the first index to its choice at the second.
    Turn(usize, usize),
    /// Plays the same steps with the text on screen.
    Replay,
    Discard,
    /// Reads the source again from this time, with an empty checkpoint.
    Reprocess(Micros),
    EditorLoaded(JsValue),
}

#[derive(Default)]
pub struct Program {
    pub text: Rc<str>,
    /// What the run last deployed.
    pub deployed: Rc<str>,
    pub knobs: Vec<Knob>,
    /// The literal that a knob has just changed.
    pub lit: Option<Range<usize>>,
    /// Why an edit is refused, or else why the job failed.
    pub error: Option<Error>,
}

impl Program {
    pub fn is_edited(&self) -> bool {
        self.text != self.deployed
    }

    /// Whether the error is the answer to a knob, and so belongs beside it.
    pub fn is_knob_refused(&self) -> bool {
        self.is_edited() && self.lit.is_some() && self.error.is_some()
    }

    pub fn faulty_line(&self) -> Option<u32> {
        self.error.as_ref()?.line().filter(|line| line.module.is_none()).map(|line| line.number)
    }

    fn show(&mut self, text: Rc<str>) {
        if self.text != text {
            (self.knobs, self.text, self.lit) = (knobs::find(&text), text, None);
        }
        self.error = None;
    }
}

impl Model {
    pub(super) fn reduce_program(&mut self, action: ProgramAction) {
        match action {
            ProgramAction::Edit(text) => self.edit(text),
            ProgramAction::Turn(knob, choice) => drop(self.turn(knob, choice)),
            ProgramAction::Replay => self.replay_edits(),
            ProgramAction::Discard => self.discard_edits(),
            ProgramAction::Reprocess(time) => self.reprocess(time),
            ProgramAction::EditorLoaded(module) => {
                self.editor.open(&module, &self.program, &self.program.deployed, &self.dispatch);
            }
        }
    }

    fn edit(&mut self, text: Rc<str>) {
        self.editor.holds(&text);
        // The knobs stay while the text is half typed, and are found again before one is turned.
        (self.program.text, self.program.lit) = (text, None);
        self.set_alarm(Alarm::CheckProgram, TYPING_PAUSE_MS);
        if !std::mem::replace(&mut self.editor.is_requested, true) {
            let (loading, dispatch) = (self.services.load_editor(), self.dispatch.clone());
            // If it cannot be fetched, the plain box goes on serving.
            spawn_local(async move {
                if let Ok(module) = settled(loading).await {
                    dispatch.emit(Action::Program(ProgramAction::EditorLoaded(module)));
                }
            });
        }
    }

    pub(super) fn check_program(&mut self) {
        let found = knobs::find(&self.program.text);
        if !self.program.is_edited() {
            self.program.knobs = found;
            return self.refresh();
        }
        if !self.run.scenario().has_more_events_than(MOST_EVENTS_CHECKED) {
            let mut run = Run::begin(self.edited_scenario());
            let has_ended = run.catch_up(&mut slice(LONGEST_CHECK_MS));
            let refusal = if has_ended { run.accept().err() } else { run.refusal().cloned() };
            self.program.error = if work::take_cut_short() { None } else { refusal };
        }
        if self.program.error.is_none() {
            self.program.knobs = found;
        }
    }

    fn turn(&mut self, index: usize, choice: usize) -> Option<()> {
        let shown = self.program.knobs.get(index)?;
        let (label, choice) = (shown.label.clone(), shown.choices.get(choice)?);
        let find = |knobs: &[Knob]| knobs.iter().find(|knob| knob.label == label).cloned();
        let current =
            if self.editor.is_requested { find(&knobs::find(&self.program.text)) } else { Some(shown.clone()) };
        let Some(knob) = current else {
            self.check_program();
            return None;
        };
        let has_own_edits = self.program.is_edited();
        self.program.show(knob.turn(&self.program.text, choice).into());
        self.program.lit = find(&self.program.knobs).and_then(|knob| knob.spans.first().cloned());
        let scenario = self.run.scenario_with_program(&self.program.text);
        let scenario = if has_own_edits { prepare(scenario) } else { scenario };
        self.start_replay(scenario, Sequel::Program, Some(Gesture::Knob(index)));
        Some(())
    }

    fn edited_scenario(&self) -> Scenario {
        prepare(self.run.scenario_with_program(&self.program.text))
    }

    pub(super) fn replay_edits(&mut self) {
        self.start_replay(self.edited_scenario(), Sequel::Program, None);
    }

    /// Whether the text on screen reads none of the events that were sent to the deployed program.
    pub(super) fn is_another_job(&self) -> bool {
        self.program.is_edited() && self.edited_scenario().sends().next().is_none()
    }

    fn reprocess(&mut self, time: Micros) {
        let Some(program) = knobs::with_start_time(&self.program.text, time) else { return };
        self.playback.is_on = true;
        self.act(self.run.fresh_start_steps(&program).into_iter().map(|step| step.with_pause(true)).collect());
    }

    /// The steps that stop the job and delete the checkpoint of the query on show.
    pub fn checkpoint_deletion(&self) -> Vec<Step> {
        let delete = self.query_info().map(|info| Step::Delete { path: info.checkpoint.clone() });
        self.is_running().then_some(Step::Stop).into_iter().chain(delete).collect()
    }

    pub(super) fn refuse(&mut self, refusal: Error) {
        self.program.error = Some(refusal);
        self.set_alarm(Alarm::TellHost, 0);
    }

    pub(super) fn show_deployed_program(&mut self) {
        self.program.deployed = self.run.scenario().latest_program().clone();
        self.program.show(self.program.deployed.clone());
        if self.editor.is_requested {
            self.program.knobs = knobs::find(&self.program.text);
        }
    }

    pub(super) fn discard_edits(&mut self) {
        self.show_deployed_program();
        self.program.lit = None;
        self.set_alarm(Alarm::CheckProgram, 0);
    }
}
