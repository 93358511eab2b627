//! The same events under a range of watermark delays.

use super::knobs::{self, Choice, Knob, KnobKind};
use super::run::Run;
use super::scenario::Scenario;
use super::story::{BandEnd, NO_EVENT, Outcome, QueryStory};
use crate::data::Micros;
use crate::data::time::SECOND;

/// How many delays the chart has, beside zero.
const STEPS: i64 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub delay: Micros,
    /// Rows that a batch read.
    pub rows: usize,
    /// Rows that were dropped as late, for all of their windows or for some.
    pub dropped: usize,
    /// How far event time had passed a window's end when it became final, on average. `None` if none did.
    pub result_delay: Option<Micros>,
    /// The most rows in state after any batch.
    pub peak_state: usize,
}

impl Sample {
    pub fn keeps(&self, share: f64) -> bool {
        (self.rows - self.dropped) as f64 >= share * self.rows as f64 - 1e-9
    }
}

pub struct Sweep {
    scenario: Scenario,
    knob: Knob,
    /// The delays that the chart still lacks, longest first.
    planned: Vec<Micros>,
    /// The delay that is being played.
    playing: Option<(Micros, Run)>,
    /// In rising order of delay.
    pub samples: Vec<Sample>,
}

impl Sweep {
    /// `None` if the program has no watermark to turn.
    pub fn new(run: &Run) -> Option<Self> {
        let scenario = run.scenario().clone();
        let knob = watermark_knob(scenario.latest_program())?;
        let current = knob.choices[knob.chosen].duration.unwrap_or(0);
        let longest =
            run.story().queries.iter().map(greatest_lateness).max().unwrap_or(0).max(current).saturating_add(SECOND);
        let mut round = [1, 5, 10, 30, 60, 120, 300, 600, 900, 1_800, 3_600, 21_600, 86_400]
            .into_iter()
            .map(|seconds| seconds * SECOND);
        let step = round.find(|step| step * STEPS >= longest).unwrap_or((longest / STEPS / SECOND + 1) * SECOND);
        let planned = (0..=STEPS).rev().map(|index| step.saturating_mul(index)).collect();
        Some(Self { scenario, knob, planned, playing: None, samples: Vec::new() })
    }

    /// How many of the chart's delays have been played, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (STEPS as usize + 1 - self.planned.len(), STEPS as usize + 1)
    }

    /// Plays the chart's delays, and then closes in on the least that keeps `share` of the rows, while `may_go_on`
    /// agrees. Gives whether it has ended.
    pub fn advance(&mut self, share: f64, may_go_on: &mut dyn FnMut() -> bool) -> bool {
        loop {
            if let Some((delay, run)) = &mut self.playing {
                if !run.catch_up(may_go_on) {
                    return false;
                }
                let place = self.samples.partition_point(|sample| sample.delay < *delay);
                self.samples.insert(place, measure(run, *delay));
            }
            let next = self.planned.pop().or_else(|| self.delay_in_doubt(share));
            let scenario = |delay| self.scenario.with_latest_program(&self.program_with(delay));
            self.playing = next.map(|delay| (delay, Run::begin(scenario(delay))));
            if self.playing.is_none() {
                return true;
            }
        }
    }

    /// Halfway between the longest delay that keeps too few rows and the shortest that keeps enough.
    fn delay_in_doubt(&self, share: f64) -> Option<Micros> {
        let index = self.samples.iter().position(|sample| sample.keeps(share))?;
        let (too_short, enough) = (self.samples[index.checked_sub(1)?].delay, self.samples[index].delay);
        Some(too_short + (enough - too_short) / SECOND / 2 * SECOND).filter(|middle| *middle > too_short)
    }

    /// The least delay that keeps `share` of the rows: to the second, once `advance` has ended.
    pub fn least_keeping(&self, share: f64) -> Option<&Sample> {
        self.samples.iter().find(|sample| sample.keeps(share))
    }

    /// Whether `scenario` is the one that was swept, its delay aside.
    pub fn covers(&self, scenario: &Scenario) -> bool {
        let program = scenario.latest_program();
        let undelayed = watermark_knob(program).map(|knob| knob.turn(program, &Choice::duration(0)));
        undelayed.is_some_and(|program| {
            program == self.program_with(0)
                && scenario.with_latest_program("").steps == self.scenario.with_latest_program("").steps
        })
    }

    pub fn program_with(&self, delay: Micros) -> String {
        self.knob.turn(self.scenario.latest_program(), &Choice::duration(delay))
    }
}

fn watermark_knob(program: &str) -> Option<Knob> {
    knobs::find(program).into_iter().find(|knob| knob.kind == KnobKind::Watermark)
}

fn measure(run: &Run, delay: Micros) -> Sample {
    let (story, end) = (run.story(), run.story().last_tick());
    let mut sample = Sample { delay, rows: 0, dropped: 0, result_delay: None, peak_state: 0 };
    let (mut waited, mut windows) = (0.0, 0.0);
    for query in story.queries.iter().filter(|query| query.batches.iter().any(|batch| batch.plan.watermark.is_some())) {
        for (batch, progress) in query.batches.iter().filter_map(|batch| Some((batch, batch.progress_at(end)?))) {
            sample.rows += batch.marks.len();
            sample.dropped +=
                batch.marks.iter().filter(|mark| matches!(mark.outcome, Outcome::Late | Outcome::PartlyLate)).count();
            sample.peak_state =
                sample.peak_state.max(progress.operators.iter().map(|operator| operator.rows_total).sum());
        }
        for band in query.bands_until(end) {
            if let Some((_, batch, BandEnd::Evicted)) = band.end {
                let newest = query.batches[batch].plan.watermark.unwrap_or(0).saturating_add(delay);
                waited += newest.saturating_sub(band.span.end) as f64;
                windows += 1.0;
            }
        }
    }
    sample.result_delay = (windows > 0.0).then(|| (waited / windows) as Micros / SECOND * SECOND);
    sample
}

/// The furthest that a row was behind the newest of the batches before it. A longer delay drops nothing.
fn greatest_lateness(query: &QueryStory) -> Micros {
    let (mut newest, mut greatest): (Option<Micros>, Micros) = (None, 0);
    for batch in &query.batches {
        let times = || batch.marks.iter().filter(|mark| mark.event != NO_EVENT).filter_map(|mark| mark.time);
        if let (Some(newest), Some(oldest)) = (newest, times().min()) {
            greatest = greatest.max(newest.saturating_sub(oldest));
        }
        newest = newest.max(times().max());
    }
    greatest
}
