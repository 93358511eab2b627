//! Changing the run: adding steps to it, or playing another scenario in its place.

use gloo_timers::callback::Timeout;

use super::saving::Resumed;
use super::slice::Trial;
use super::{Alarm, Chosen, Entry, Model, SLICE_MS, Selection, slice};
use crate::data::{EventId, work};
use crate::sim::{Run, Scenario, Step};
use crate::ui::lab;

/// A replay that takes less than this shows no progress bar.
const FIRST_SLICE_MS: f64 = 120.0;
/// The same while the page is loading, when there is nothing else to answer and its code is slow to start.
const LOADING_SLICE_MS: f64 = 600.0;
const HURRIED_SLICE_MS: f64 = 1_000.0;
const FRAME_MS: u32 = 20;
/// The page waits this long for the worker to say how a suspect run ends, and then plays it anyway.
const FORECAST_WITHIN_MS: u32 = 2_000;
const MOST_UNDOS: usize = 100;
/// The host is told of a longer scenario only when the page is quiet.
const MOST_EVENTS_TOLD_AT_ONCE: usize = 2_000;
const QUIET_MS: u32 = 400;

/// A run that is still catching up with its scenario.
pub struct Replay {
    pub run: Run,
    sequel: Sequel,
    gesture: Option<Gesture>,
    /// For a program that the page has not played before, until it overdraws this.
    trial: Option<Trial>,
    /// The refusal in which the worker has seen this run end.
    pub forecast: Option<String>,
}

/// What a replay is for, and so what happens at its end.
pub enum Sequel {
    /// It is a new run, to be stored beside the others.
    Open,
    /// It is a stored run.
    Reopen(Box<Resumed>),
    Reset,
    Undo,
    /// It has another program, which Spark may refuse.
    Program,
    /// Its history was changed. These steps follow.
    Branch(Vec<Step>),
}

/// A drag makes many changes, which one Undo takes back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gesture {
    Knob(usize),
    Move(EventId),
    Stepping,
}

impl Model {
    pub fn open(&mut self, scenario: Scenario) {
        self.origin = scenario.clone();
        self.start_replay(scenario, Sequel::Open, None);
    }

    /// Adds steps at the scrubber, and then lets the job go on if it is playing.
    pub fn act(&mut self, steps: Vec<Step>) {
        if !self.catch_up() {
            return;
        }
        if steps.iter().any(|step| matches!(step, Step::Send(_))) {
            let scenario = self.run.scenario();
            let whole = scenario.with_steps([&scenario.steps[..], &steps, &[Step::Drain]].concat());
            if lab::is_too_large(&whole) {
                return lab::run_in_worker(self, &whole);
            }
        }
        if self.is_rewound() {
            return self.start_replay(self.run.scenario_until(self.at), Sequel::Branch(steps), None);
        }
        self.remember_for_undo(None);
        self.perform(steps);
    }

    pub fn is_rewound(&self) -> bool {
        self.at < self.story().last_tick()
    }

    pub(super) fn undo(&mut self) {
        if let (true, Some(scenario)) = (self.catch_up(), self.earlier.last()) {
            self.start_replay(scenario.clone(), Sequel::Undo, None);
        }
    }

    pub fn start_replay(&mut self, scenario: Scenario, sequel: Sequel, gesture: Option<Gesture>) {
        lab::drop_forecast(self);
        if lab::is_too_large(&scenario) {
            return self.hand_to_worker(&scenario);
        }
        self.warn_host(&scenario, &[]);
        let is_new = matches!(sequel, Sequel::Open | Sequel::Program) && gesture.is_none();
        let trial = is_new.then(|| Trial::of(&scenario));
        self.replay = Some(Replay { run: Run::begin(scenario), sequel, gesture, trial, forecast: None });
        self.replay_for(if self.is_ready { FIRST_SLICE_MS } else { LOADING_SLICE_MS });
    }

    /// Hurries any replay along for an action that needs its result. Gives whether it is over.
    pub(super) fn catch_up(&mut self) -> bool {
        self.replay.iter_mut().for_each(|replay| replay.trial = None);
        self.replay_for(HURRIED_SLICE_MS);
        self.replay.is_none()
    }

    pub(super) fn continue_replay(&mut self) {
        self.replay_for(SLICE_MS);
    }

    /// The worker has played the run that the page is waiting to play. The page goes on once it has shown the news.
    pub fn take_forecast(&mut self, refusal: Option<String>) {
        self.replay.iter_mut().for_each(|replay| replay.forecast.clone_from(&refusal));
        self.set_alarm(Alarm::Replay, if refusal.is_some() { 3 * FRAME_MS } else { 0 });
    }

    pub(super) fn cancel_replay(&mut self) {
        self.replay = None;
        lab::drop_forecast(self);
        if self.is_ready {
            self.discard_edits();
            self.set_alarm(Alarm::TellHost, 0);
            self.set_alarm(Alarm::Playback, 0);
        } else {
            self.open(self.origin.with_steps(Vec::new()));
        }
    }

    fn replay_for(&mut self, milliseconds: f64) {
        let Some(mut replay) = self.replay.take() else { return };
        let has_caught_up = match &mut replay.trial {
            Some(trial) => trial.play(&mut replay.run, milliseconds),
            None => replay.run.catch_up(&mut slice(milliseconds)),
        };
        let was_cut_short = work::take_cut_short();
        if was_cut_short && replay.trial.is_some() {
            self.ask_worker_first(replay);
        } else if was_cut_short {
            self.hand_to_worker(replay.run.scenario());
        } else if has_caught_up {
            lab::drop_forecast(self);
            self.finish(replay);
        } else {
            self.replay = Some(replay);
            self.set_alarm(Alarm::Replay, 0);
        }
    }

    /// The worker reaches a limit several times sooner than the page, so it plays a suspect run before the page does.
    fn ask_worker_first(&mut self, replay: Replay) {
        let scenario = replay.run.scenario().clone();
        lab::forecast(self, &scenario);
        self.replay = Some(Replay { run: Run::begin(scenario), trial: None, ..replay });
        self.set_alarm(Alarm::Replay, FORECAST_WITHIN_MS);
    }

    /// Gives up on showing `scenario` on the page. Any edit of the program stays.
    fn hand_to_worker(&mut self, scenario: &Scenario) {
        self.replay = None;
        // First, since opening another run drops the forecast of this one.
        lab::run_in_worker(self, scenario);
        if self.is_ready {
            self.set_alarm(Alarm::TellHost, 0);
        } else {
            self.open(self.origin.with_steps(Vec::new()));
        }
    }

    /// The run on screen was cut short. It goes back to just before, and pauses, while a worker plays all of it.
    fn take_back_heavy_work(&mut self) {
        let scenario = self.run.scenario();
        let whole = scenario.with_steps([&scenario.steps[..], &[Step::Drain]].concat());
        let refusal = work::refusal();
        let mut errors = self.story().errors.iter().skip_while(|(tick, _)| *tick < self.at);
        let refused = errors.find(|(_, error)| error.message() == refusal.message());
        let before = refused.map_or(self.story().last_tick(), |(tick, _)| *tick).saturating_sub(1);
        self.playback.is_on = false;
        self.start_replay(self.run.scenario_until(before), Sequel::Branch(Vec::new()), None);
        lab::run_in_worker(self, &whole);
    }

    fn finish(&mut self, Replay { mut run, sequel, gesture, .. }: Replay) {
        if let Sequel::Program = sequel {
            let scenario = run.scenario().clone();
            run = match run.accept() {
                _ if work::take_cut_short() => return self.hand_to_worker(&scenario),
                Ok(run) => run,
                Err(refusal) => return self.refuse(refusal),
            };
        }
        match sequel {
            Sequel::Open | Sequel::Reopen(_) => self.earlier.clear(),
            Sequel::Undo => (_, self.gesture) = (self.earlier.pop(), None),
            _ => self.remember_for_undo(gesture),
        }
        let replaced = std::mem::replace(&mut self.run, run);
        // Freeing a run takes a good part of the time that playing it did, so that waits until the new one is painted.
        Timeout::new(FRAME_MS, move || drop(replaced)).forget();
        match sequel {
            Sequel::Open => {
                self.save_as_new();
                self.begin_afresh();
            }
            Sequel::Reopen(resumed) => {
                self.resume_saving(*resumed);
                self.begin_afresh();
            }
            Sequel::Reset => {
                self.save_whole();
                self.begin_afresh();
            }
            Sequel::Undo | Sequel::Program => {
                self.save_whole();
                self.playback.is_on &= !self.run.can_step();
                self.show_deployed_program();
                self.show_latest();
            }
            Sequel::Branch(steps) => {
                self.save_whole();
                self.perform(steps);
            }
        }
    }

    fn begin_afresh(&mut self) {
        self.is_ready = true;
        (self.chosen, self.entry, self.selection) = (Chosen::default(), Entry::default(), Selection::Nothing);
        self.playback.is_on = !self.run.can_step();
        self.discard_edits();
        self.show_latest();
        self.select_most_telling();
        lab::opened(self);
    }

    fn perform(&mut self, steps: Vec<Step>) {
        self.warn_host(self.run.scenario(), &steps);
        let since = self.story().last_tick();
        steps.into_iter().for_each(|step| self.run.act(step));
        if self.program.deployed != *self.run.scenario().latest_program() {
            self.show_deployed_program();
        }
        self.go_on();
        self.show_progress(since);
    }

    pub(super) fn remember_for_undo(&mut self, gesture: Option<Gesture>) {
        if gesture.is_none() || self.gesture != gesture {
            self.earlier.drain(..(self.earlier.len() + 1).saturating_sub(MOST_UNDOS));
            self.earlier.push(self.run.scenario().clone());
        }
        self.gesture = gesture;
    }

    /// Follows every change to the run.
    pub(super) fn show_latest(&mut self) {
        if work::take_cut_short() {
            self.refresh();
            return self.take_back_heavy_work();
        }
        self.at = self.story().last_tick();
        self.scene.survey.take();
        self.save();
        self.refresh();
        self.set_alarm(Alarm::TellHost, QUIET_MS);
        lab::changed(self);
    }

    /// Says what is about to be played, so that the host can offer it for download if the engine panics.
    fn warn_host(&self, scenario: &Scenario, more: &[Step]) {
        let drain = (self.playback.is_on && !more.is_empty()).then_some(Step::Drain);
        let scenario = scenario.with_steps([&scenario.steps, more, drain.as_slice()].concat());
        if !scenario.has_more_events_than(MOST_EVENTS_TOLD_AT_ONCE) {
            self.services.changed(&scenario.to_json());
        }
    }
}
