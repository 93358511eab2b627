//! Play, pause, step and the scrubber.

use super::replay::Gesture;
use super::{Alarm, Model, SLICE_MS, slice};
use crate::engine::fact::Phase;
use crate::sim::Step;
use crate::sim::moment::Happening;
use crate::sim::story::Tick;

/// When one action ends more batches than this, only the last are announced.
const MOST_BATCHES_TOLD: usize = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Speed {
    #[default]
    Instant,
    Fast,
    Slow,
}

#[derive(Default)]
pub struct Playback {
    pub is_on: bool,
    pub speed: Speed,
}

impl Speed {
    pub const ALL: [Self; 3] = [Self::Instant, Self::Fast, Self::Slow];
    pub const LABELS: [&str; 3] = ["instant", "fast", "slow"];

    /// Even at once, history and a source that never runs dry go by at a pace that can be watched.
    fn pause_ms(self) -> u32 {
        if self == Self::Slow { 900 } else { 250 }
    }
}

impl Model {
    pub(super) fn play(&mut self, on: bool) {
        self.playback.is_on = on;
        self.advance();
    }

    /// Pauses, and moves on by one phase or to the end of a batch.
    pub(super) fn step(&mut self, is_whole_batch: bool) {
        self.playback.is_on = false;
        if !self.catch_up() {
            return;
        }
        if !self.is_rewound() && self.run.can_step() {
            self.remember_for_undo(Some(Gesture::Stepping));
        }
        self.move_with(&|model| while model.move_once() && is_whole_batch && !model.has_just_committed() {});
    }

    /// Runs the program that is on screen, over whatever the checkpoint holds.
    pub(super) fn restart(&mut self) {
        self.catch_up();
        self.playback.is_on = true;
        self.act(vec![self.run.redeploy_step(&self.program.text).with_pause(true)]);
    }

    pub(super) fn scrub(&mut self, tick: Tick) {
        self.at = tick.min(self.story().last_tick());
        self.playback.is_on &= !self.is_rewound();
        self.refresh();
    }

    /// One beat of playback.
    pub(super) fn advance(&mut self) {
        if !self.playback.is_on || self.replay.is_some() {
            return;
        }
        self.move_with(&|model| {
            model.move_once();
            if model.is_rewound() {
                model.set_alarm(Alarm::Playback, model.playback.speed.pause_ms())
            } else {
                model.go_on()
            }
        });
    }

    /// If the job is playing, does what its speed allows now, and sets a time for the rest.
    pub(super) fn go_on(&mut self) {
        if !self.playback.is_on {
            return;
        }
        let is_instant = self.playback.speed == Speed::Instant;
        let mut may_go_on = slice(SLICE_MS);
        while is_instant && !self.run.is_idle() && may_go_on() {
            self.run.act(Step::Phases(1));
        }
        if self.run.can_step() {
            let is_behind = is_instant && !self.run.is_idle();
            self.set_alarm(Alarm::Playback, if is_behind { 0 } else { self.playback.speed.pause_ms() });
        }
    }

    /// Moves through history, or at its end through the job. Gives whether there was anywhere to go.
    fn move_once(&mut self) -> bool {
        let can_move = self.is_rewound() || self.run.can_step();
        if !self.is_rewound() {
            self.run.act(Step::Phases(1));
        }
        let before = self.at;
        self.at = (before + 1).min(self.story().last_tick());
        can_move && self.at > before
    }

    fn move_with(&mut self, moves: &dyn Fn(&mut Self)) {
        let (since, was_rewound) = (self.story().last_tick(), self.is_rewound());
        moves(self);
        if was_rewound && self.story().last_tick() == since {
            self.refresh();
        } else {
            self.show_progress(since);
        }
    }

    fn has_just_committed(&self) -> bool {
        matches!(&self.story().frames[self.at].happening, Happening::Phase(done) if done.phase == Phase::WriteCommit)
    }

    /// Shows the run's end, and tells the host and the person of each batch that has committed after `since`.
    pub(super) fn show_progress(&mut self, since: Tick) {
        self.show_latest();
        let story = self.run.story();
        let mut commits = Vec::new();
        for (tick, frame) in story.frames.iter().enumerate().skip(since + 1) {
            if let Happening::Phase(done) = &frame.happening
                && done.phase == Phase::WriteCommit
                && !story.errors.iter().any(|(failed, _)| *failed == tick)
            {
                self.services.batch_ended(&done.query.label, done.batch as f64);
                commits.push(tick);
            }
        }
        commits.retain(|tick| *tick < self.at);
        let told = &commits[commits.len().saturating_sub(MOST_BATCHES_TOLD)..];
        self.scene.lead_up = told.iter().map(|tick| story.narrate(*tick) + " ").collect();
    }
}
