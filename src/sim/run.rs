//! A run that a person acts on: a scenario, the job that it left running, and its history.

use std::rc::Rc;

use super::moment::{Happening, Moment, Position};
use super::player::Player;
use super::scenario::{Scenario, Send, Step};
use super::story::{Status, Story, Tick};
use super::timelapse::Timelapse;
use crate::data::{Error, ErrorKind};
use crate::engine::fact::{Input, Trigger};
use crate::engine::{ArmedCrash, CrashPoint};
use crate::storage::{Key, Record, Store, Write};

/// Beyond this, files that are missing from storage are not worth a step each.
const MOST_NOTED_DELETIONS: usize = 50;

pub struct Run {
    scenario: Scenario,
    player: Player,
    history: History,
    steps_played: usize,
    /// The first step that storage lacks, or holds in an older form.
    first_unsaved_step: usize,
    /// Whether the last step is a start that `with_program` added.
    ends_with_rerun: bool,
}

#[derive(Default)]
struct History {
    story: Story,
    stores: Timelapse,
    unsaved: Vec<Write>,
}

/// What has happened since it was last taken. It is to be stored in one transaction.
pub struct Unsaved {
    /// The index of the first of `steps`. A step that is stored under that index is replaced.
    pub first_step: usize,
    pub steps: Vec<Step>,
    pub writes: Vec<Write>,
}

impl History {
    fn add(&mut self, player: &Player, mut moment: Moment) {
        let writes = std::mem::take(&mut moment.writes);
        self.story.add(moment, player.is_running());
        if let Some(frame) = self.story.frames.last_mut() {
            frame.next = player.next_move();
        }
        self.stores.add(self.story.last_tick(), &writes, &player.world().store);
        self.unsaved.extend(writes);
    }
}

impl Run {
    pub fn play(scenario: Scenario) -> Self {
        let mut run = Self::begin(scenario);
        run.catch_up(&mut || true);
        run
    }

    /// A run that has played none of its steps yet. Call `catch_up` until it has.
    pub fn begin(scenario: Scenario) -> Self {
        let mut history = History::default();
        let player = Player::new(&scenario, true, &mut |player, moment| history.add(player, moment));
        Self { scenario, player, history, steps_played: 0, first_unsaved_step: 0, ends_with_rerun: false }
    }

    /// Plays on, a phase at a time, while `may_go_on` agrees. Gives whether every step has been played.
    pub fn catch_up(&mut self, may_go_on: &mut dyn FnMut() -> bool) -> bool {
        let observe = &mut |player: &Player, moment| self.history.add(player, moment);
        let next =
            &mut |_: &Player| self.scenario.steps.get(self.steps_played).inspect(|_| self.steps_played += 1).cloned();
        self.player.play_on(next, observe, may_go_on)
    }

    /// How many of the scenario's steps have begun.
    pub fn steps_played(&self) -> usize {
        self.steps_played
    }

    /// Opens a stored run, whose job has crashed if it was running. The steps give the history, but it is `records`
    /// that a restart recovers from.
    pub fn reopen(scenario: Scenario, records: Vec<(Key, Record)>) -> Self {
        let mut run = Self::play(scenario);
        run.adopt(records);
        run
    }

    /// Finishes reopening a run that was begun from the stored steps and has caught up.
    pub fn adopt(&mut self, records: Vec<(Key, Record)>) {
        self.take_unsaved();
        if self.player.is_running() {
            self.act(Step::Kill);
        }
        let stored = Store::default();
        for (key, record) in records {
            stored.apply(&Write { key, record: Some(record) });
        }
        let mut missing = self.player.world().store.list("");
        missing.retain(|(key, _)| stored.get(key).is_none());
        for (key, _) in missing.iter().filter(|_| missing.len() <= MOST_NOTED_DELETIONS) {
            self.act(Step::Delete { path: key.to_string() });
        }
        let store = &self.player.world().store;
        for (key, _) in missing {
            store.apply(&Write { key, record: None });
        }
        for (key, record) in stored.list("") {
            store.apply(&Write { key, record: Some(record) });
        }
        self.history.stores.snapshot(store);
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub fn story(&self) -> &Story {
        &self.history.story
    }

    /// The files, tables and logs as they were at `at`.
    pub fn store_at(&self, at: Tick) -> Store {
        self.history.stores.at(at)
    }

    pub fn status(&self) -> &Status {
        self.story().frames.last().map_or(&Status::NotStarted, |frame| &frame.status)
    }

    /// Whether `Step::Drain` would do nothing. A source that never runs dry can still be stepped.
    pub fn is_idle(&self) -> bool {
        self.player.is_idle()
    }

    /// Whether `Step::Phases` would do anything.
    pub fn can_step(&self) -> bool {
        !self.is_idle() || self.player.next_move().is_some()
    }

    /// Plays one more step. Phases in a row become one step, and a drain once they have left nothing to do, so that
    /// they mean the same under another setting of a knob.
    pub fn act(&mut self, step: Step) {
        self.catch_up(&mut || true);
        match step {
            Step::Phases(_) if !self.can_step() => return,
            Step::Drain if self.is_idle() => return,
            _ => self.ends_with_rerun = false,
        }
        let observe = &mut |player: &Player, moment| self.history.add(player, moment);
        let steps = &mut self.scenario.steps;
        match (steps.last_mut(), &step) {
            (Some(Step::Phases(done)), Step::Phases(more)) => {
                *done = done.saturating_add(*more);
                self.player.lengthen(*more, observe);
            }
            _ => {
                self.player.play(&step, observe);
                steps.push(step);
            }
        }
        if let Some(last @ Step::Phases(_)) = steps.last_mut()
            && self.player.is_drained()
        {
            *last = Step::Drain;
        }
        self.steps_played = steps.len();
        self.first_unsaved_step = self.first_unsaved_step.min(steps.len() - 1);
    }

    pub fn take_unsaved(&mut self) -> Unsaved {
        let first_step = std::mem::replace(&mut self.first_unsaved_step, self.scenario.steps.len());
        let steps = self.scenario.steps[first_step..].to_vec();
        Unsaved { first_step, steps, writes: std::mem::take(&mut self.history.unsaved) }
    }

    /// The scenario that ends at `at`. Play it to branch from there.
    pub fn scenario_until(&self, at: Tick) -> Scenario {
        let frames = &self.story().frames;
        let mut cut = match (frames.get(at), frames.get(at + 1)) {
            (Some(frame), Some(next)) if next.position.step == frame.position.step => {
                self.scenario.cut_at(frame.position)
            }
            (Some(frame), Some(_)) => self.scenario.with_steps(self.scenario.steps[..frame.position.step].to_vec()),
            _ => return self.scenario.clone(),
        };
        // A folder exists from the start because a step sends to it, and that step may have been cut.
        let mut last = None;
        for Send { input, .. } in self.scenario.sends().filter(|send| matches!(send.input, Input::Folder(_))) {
            if last.replace(input) != Some(input) {
                cut.provide(input);
            }
        }
        cut
    }

    /// The last tick of the first `steps` steps.
    pub fn tick_after(&self, steps: usize) -> Tick {
        let end = Position { step: steps, phases: u32::MAX };
        self.story().frames.partition_point(|frame| frame.position <= end).saturating_sub(1)
    }

    /// Plays the same steps with `program` in place of the last one deployed, or says why that does not start.
    pub fn with_program(&self, program: &str) -> Result<Self, Error> {
        let mut run = Self::begin(self.scenario_with_program(program));
        run.catch_up(&mut || true);
        run.accept()
    }

    /// The first half of `with_program`, for a run too long to play at once.
    pub fn scenario_with_program(&self, program: &str) -> Scenario {
        let mut scenario = self.scenario.with_latest_program(program);
        if self.ends_with_rerun {
            scenario.steps.pop();
        }
        scenario
    }

    /// The second half of `with_program`, once the new run has caught up.
    pub fn accept(mut self) -> Result<Self, Error> {
        if let Some(error) = self.refusal() {
            return Err(error.clone());
        }
        // A query that stops by itself would leave the later events unread, so run it again, as a scheduler would.
        let story = self.story();
        let stops_by_itself =
            story.latest_queries().iter().any(|query| matches!(query.trigger, Trigger::AvailableNow | Trigger::Once));
        if stops_by_itself
            && matches!(self.status(), Status::Finished)
            && !story.waiting_events(story.last_tick()).is_empty()
        {
            self.act(Step::RESTART);
            self.ends_with_rerun = true;
        }
        Ok(self)
    }

    /// Why the last program deployed failed before it ran any batch, or what in it cannot be simulated.
    pub fn refusal(&self) -> Option<&Error> {
        let story = self.story();
        let deployed =
            self.scenario.steps.iter().rposition(|step| matches!(step, Step::Start { program: Some(_), .. }));
        let since = deployed.map_or(0, |step| self.tick_after(step) + 1);
        let start =
            (since..story.frames.len()).find(|tick| matches!(story.frames[*tick].happening, Happening::Started))?;
        let has_queries = story.queries.iter().flat_map(|query| &query.launches).any(|launch| launch.tick >= start);
        let mut errors = story.errors.iter().filter(|(tick, _)| *tick >= start);
        let found =
            errors.find(|(tick, error)| error.kind() == ErrorKind::NotSimulated || (*tick == start && !has_queries));
        found.map(|(_, error)| error)
    }

    /// The scenario for a file or a link: with a crash at a named point in place of stepping and a kill, wherever that
    /// is the same run, since real Spark can be told to do only the former.
    pub fn portable_scenario(&self) -> Scenario {
        let mut steps = self.scenario.steps.clone();
        let story = self.story();
        for frame in story.frames.iter().filter(|_| story.queries.len() == 1) {
            let (Happening::Crashed(Some(interrupted)), Some(before)) =
                (&frame.happening, frame.position.step.checked_sub(2))
            else {
                continue;
            };
            let stepped = &story.frames[self.tick_after(before)..self.tick_after(before + 1)];
            let is_planned_here =
                stepped.iter().any(|frame| frame.next.as_ref().is_some_and(|(next, _)| next.begins(interrupted.batch)));
            if let ([Step::Phases(_), Step::Kill], true) = (&steps[before..before + 2], is_planned_here)
                && interrupted.at != CrashPoint::AfterOffsets
                && !steps[..before].last().is_some_and(Step::is_paused)
            {
                steps[before] = Step::Crash(ArmedCrash { batch: interrupted.batch, at: interrupted.at, query: None });
                steps[before + 1] = Step::Drain;
            }
        }
        self.scenario.with_steps(steps).simplified()
    }

    /// Stops the job, deletes every query's checkpoint, and starts `program`.
    pub fn fresh_start_steps(&self, program: &str) -> Vec<Step> {
        let named = self.story().latest_queries().into_iter().filter(|query| !query.checkpoint_is_temporary);
        let deletions = named.map(|query| Step::Delete { path: query.checkpoint.clone() });
        let stop = self.player.is_running().then_some(Step::Stop);
        stop.into_iter().chain(deletions).chain([self.redeploy_step(program)]).collect()
    }

    /// Deploys `program` over the checkpoint, as a restart does.
    pub fn redeploy_step(&self, program: &str) -> Step {
        let is_new = **self.scenario.latest_program() != *program;
        Step::Start { program: is_new.then(|| Rc::from(program)), paused: false }
    }
}
