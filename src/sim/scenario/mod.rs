//! A program and what happens to it. `docs/scenarios.md` describes the file format.

mod edit;
mod lines;
mod read;
mod write;

use std::rc::Rc;

pub use read::{InvalidScenario, ScenarioReader};

use crate::data::Micros;
use crate::engine::fact::Input;
use crate::engine::{ArmedCrash, CrashPoint};
use crate::lang::Environment;

pub const FORMAT_VERSION: u64 = 1;

/// 2024-03-01 12:00:00, the processing time at which a run begins unless it names another.
pub const DEFAULT_CLOCK: Micros = 1_709_294_400_000_000;

/// Text is shared, so a clone costs only the list of steps.
#[derive(Clone, Default)]
pub struct Scenario {
    pub title: String,
    pub program: Rc<str>,
    /// Kafka topics and their partition counts.
    pub topics: Vec<(String, u32)>,
    /// Folders that exist before the first step. So does every folder that a step sends to.
    pub folders: Vec<String>,
    /// Paths and their text, present before the first step.
    pub files: Vec<(String, Rc<str>)>,
    pub environment: Rc<Environment>,
    pub clock: Option<Micros>,
    pub seed: u64,
    pub state_limit: Option<usize>,
    /// The JSON under the `lesson` key, which only `sim::lesson` reads.
    pub lesson: Option<Rc<str>>,
    /// Which part of the lesson the run belongs to, counted from 0.
    pub part: usize,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Send(Send),
    /// A `paused` step runs no batch itself: it leaves its batches to the `Phases` or `Drain` after it.
    Start {
        program: Option<Rc<str>>,
        paused: bool,
    },
    Exec {
        code: Rc<str>,
        paused: bool,
    },
    Wait {
        duration: Micros,
        paused: bool,
    },
    Drain,
    /// The first so many phases of a drain. The file format calls it `step`.
    Phases(u32),
    Stop,
    /// Crashes now.
    Kill,
    /// Crashes later.
    Crash(ArmedCrash),
    Delete {
        path: String,
    },
    Expire {
        topic: String,
        partition: u32,
        before: u64,
    },
    Slow {
        batch: u64,
        takes: Micros,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Send {
    pub input: Input,
    /// Lines, each ended by a line feed.
    pub text: Rc<str>,
    /// For a folder: the new file's name.
    pub file: Option<String>,
    /// This and the next two are for a topic.
    pub partition: u32,
    pub key: Option<String>,
    pub timestamp: Option<Micros>,
}

impl Send {
    pub fn new(input: Input, text: Rc<str>) -> Self {
        Self { input, text, file: None, partition: 0, key: None, timestamp: None }
    }

    pub fn line_count(&self) -> usize {
        memchr::memchr_iter(b'\n', self.text.as_bytes()).count()
    }
}

impl Step {
    /// Runs the program again, and drains.
    pub const RESTART: Self = Self::Start { program: None, paused: false };

    /// The same step, running its own batches or leaving them to later steps.
    #[must_use]
    pub fn with_pause(mut self, pause: bool) -> Self {
        if let Self::Start { paused, .. } | Self::Exec { paused, .. } | Self::Wait { paused, .. } = &mut self {
            *paused = pause;
        }
        self
    }

    pub fn is_paused(&self) -> bool {
        matches!(
            self,
            Self::Start { paused: true, .. } | Self::Exec { paused: true, .. } | Self::Wait { paused: true, .. }
        )
    }
}

impl Scenario {
    /// The program that the next restart runs: the last one deployed.
    pub fn latest_program(&self) -> &Rc<str> {
        let deployed = self.steps.iter().rev().find_map(|step| match step {
            Step::Start { program, .. } => program.as_ref(),
            _ => None,
        });
        deployed.unwrap_or(&self.program)
    }

    pub fn sends(&self) -> impl Iterator<Item = &Send> {
        self.steps.iter().filter_map(|step| match step {
            Step::Send(send) => Some(send),
            _ => None,
        })
    }

    pub fn event_count(&self) -> usize {
        self.sends().map(Send::line_count).sum()
    }

    /// Counts no further than it must.
    pub fn has_more_events_than(&self, most: usize) -> bool {
        let exceed =
            |size: fn(&Send) -> usize| self.sends().try_fold(most, |left, send| left.checked_sub(size(send))).is_none();
        exceed(|send| send.text.len()) && exceed(Send::line_count)
    }
}

/// The points between a batch's phases, in order, with their names in files.
pub const CRASH_POINTS: [(CrashPoint, &str); 4] = [
    (CrashPoint::BeforeOffsets, "before-offsets"),
    (CrashPoint::AfterOffsets, "after-offsets"),
    (CrashPoint::AfterSink, "after-sink"),
    (CrashPoint::AfterCommit, "after-commit"),
];

pub fn crash_point_name(point: CrashPoint) -> &'static str {
    CRASH_POINTS.iter().find(|(known, _)| *known == point).map_or("during-sink", |(_, name)| name)
}
