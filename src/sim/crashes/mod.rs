//! The crash check: dies at every step of every batch, restarts at once, and compares the sinks with an uncrashed run.

mod calm;
mod diagnosis;
mod outputs;
mod report;

pub use diagnosis::{Finding, Requirement};
pub use outputs::Difference;
pub use report::{Point, Report, Verdict, by_batch};

use super::moment::{Happening, Moment, Move};
use super::player::Player;
use super::scenario::{CRASH_POINTS, Scenario, Step};
use crate::data::time::SECOND;
use crate::data::{ErrorKind, Micros};
use crate::engine::CrashPoint;
use crate::engine::fact::{Fact, Phase};
use calm::{Calm, Rehearsal};
use diagnosis::Evidence;
use outputs::Outputs;

/// A check that is under way. It plays the scenario once more, and forks the run wherever it could die.
pub struct Check {
    calm: Calm,
    /// Until `calm` is complete.
    rehearsal: Option<Rehearsal>,
    player: Player,
    steps_begun: usize,
    shared: Shared,
    points: Vec<Point>,
    /// The numbers of the crashes that need not be played, in order.
    spared: Vec<usize>,
    /// Whether this check has itself found the last crash harmless.
    was_last_harmless: bool,
}

/// What the run has done so far, which every fork from here on has in common.
#[derive(Default)]
struct Shared {
    outputs: Outputs,
    /// The cells that started queries since the program did, which a restart must run again.
    cells: Vec<Step>,
    forks: Vec<Fork>,
    /// The step and the time of the last fork, for as long as nothing else that outlives a process has changed.
    unchanged_since: Option<(usize, Micros)>,
}

struct Fork {
    player: Player,
    outputs: Outputs,
    last_move: Move,
    at: CrashPoint,
    step: usize,
    restart: Vec<Step>,
    /// How many steps it has begun: those of `restart`, and then the scenario's that follow `step`.
    steps_begun: usize,
    evidence: Evidence,
    /// It begins just as the fork before it did, and so ends as that one did.
    is_twin: bool,
}

pub fn check(scenario: &Scenario) -> Report {
    let mut check = Check::new(scenario);
    check.advance(&mut || true);
    check.finish()
}

/// The numbers of the crashes, from `first` on, after which the sinks end as they do with no crash.
pub fn harmless_from(scenario: &Scenario, first: usize) -> Vec<usize> {
    let mut check = Check::new(scenario);
    check.spare((0..first).collect());
    check.advance(&mut || true);
    (first..check.points.len()).filter(|&index| check.points[index].verdict == Verdict::Same).collect()
}

impl Check {
    pub fn new(scenario: &Scenario) -> Self {
        let (calm, rehearsal) = Calm::begin(scenario);
        let player = Player::new(scenario, false, &mut |_, _| {});
        let (shared, points, spared) = Default::default();
        Self {
            calm,
            rehearsal: Some(rehearsal),
            player,
            steps_begun: 0,
            shared,
            points,
            spared,
            was_last_harmless: false,
        }
    }

    /// Takes another check's word, from `harmless_from`, for these crashes.
    pub fn spare(&mut self, harmless: Vec<usize>) {
        self.spared = harmless;
    }

    /// How many crashes have been tried, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.points.len(), self.calm.batches.len() * CRASH_POINTS.len())
    }

    /// Tries more crashes while `may_go_on` agrees. Gives whether all have been tried.
    pub fn advance(&mut self, may_go_on: &mut dyn FnMut() -> bool) -> bool {
        if self.rehearsal.as_mut().is_some_and(|rehearsal| !rehearsal.advance(&mut self.calm, may_go_on)) {
            return false;
        }
        self.rehearsal = None;
        loop {
            if let Some(fork) = self.shared.forks.last_mut() {
                let is_spared = self.spared.binary_search(&self.points.len()).is_ok();
                let difference = if is_spared || (fork.is_twin && self.was_last_harmless) {
                    Difference::default()
                } else if fork.advance(&self.calm, may_go_on) {
                    self.calm.contents.difference(&fork.outputs, &fork.player.world().store)
                } else {
                    return false;
                };
                self.was_last_harmless = !is_spared && difference.verdict() == Verdict::Same;
                self.points.extend(self.shared.forks.pop().map(|fork| fork.judge(difference, &self.calm)));
                continue;
            }
            let calm = &self.calm;
            let observe = &mut |player: &Player, moment: Moment| self.shared.add(player, &moment, calm);
            if self.player.advance(1, observe) && self.shared.forks.is_empty() {
                let Some(step) = calm.scenario.steps.get(self.steps_begun) else { return true };
                self.steps_begun += 1;
                self.player.begin(step, &mut |player, moment| self.shared.add(player, &moment, calm));
            }
            if !may_go_on() {
                return false;
            }
        }
    }

    pub fn finish(self) -> Report {
        let Calm { scenario, error, .. } = self.calm;
        let obstacle = error.filter(|error| error.kind() == ErrorKind::NotSimulated || self.points.is_empty());
        Report { scenario, points: self.points, obstacle }
    }
}

impl Shared {
    fn add(&mut self, player: &Player, moment: &Moment, calm: &Calm) {
        let steps = &calm.scenario.steps;
        self.outputs.add(moment);
        let only_plans = moment.writes.is_empty() && matches!(moment.facts[..], [Fact::BatchPlanned(_)]);
        let unchanged_since = self.unchanged_since.take().filter(|_| only_plans);
        let Some(step) = moment.position.step.checked_sub(1) else { return };
        let starts_query = moment.facts.iter().any(|fact| matches!(fact, Fact::QueryStarted { .. }));
        match (&moment.happening, &steps[step]) {
            (Happening::Started, _) => self.cells.clear(),
            (_, cell @ Step::Exec { .. }) if starts_query && !self.cells.contains(cell) => {
                self.cells.push(cell.clone())
            }
            _ => {}
        }
        let Happening::Phase(last_move) = &moment.happening else { return };
        let at = match last_move.phase {
            _ if moment.errors().next().is_some() => return,
            Phase::Plan => match moment.batch_plan() {
                Some(plan) if plan.is_replay => CrashPoint::AfterOffsets,
                Some(_) => CrashPoint::BeforeOffsets,
                None => return,
            },
            Phase::Run => return,
            Phase::WriteOffsets => CrashPoint::AfterOffsets,
            Phase::WriteSink => CrashPoint::AfterSink,
            Phase::WriteCommit => CrashPoint::AfterCommit,
        };
        // A restart takes no time, which keeps the times of batches comparable, unless that would hide a use of the clock.
        let mut restart =
            Vec::from_iter(calm.is_unrepeatable.then_some(Step::Wait { duration: SECOND, paused: false }));
        restart.push(Step::RESTART);
        restart.extend(self.cells.iter().cloned());
        let left = player.deadline().filter(|_| matches!(steps[step], Step::Wait { .. })).map(|end| end - moment.clock);
        restart.extend(left.map(|duration| Step::Wait { duration, paused: false }));
        let (player, outputs) = (player.fork_crashed(), self.outputs.clone());
        let (evidence, last_move) = (Evidence::new(last_move, at), last_move.clone());
        self.unchanged_since = Some((step, moment.clock));
        let is_twin = unchanged_since == self.unchanged_since;
        self.forks.insert(0, Fork { player, outputs, last_move, at, step, restart, steps_begun: 0, evidence, is_twin });
    }
}

impl Fork {
    /// Plays on while `may_go_on` agrees. Gives whether it has ended.
    fn advance(&mut self, calm: &Calm, may_go_on: &mut dyn FnMut() -> bool) -> bool {
        let steps = self.restart.iter().chain(&calm.scenario.steps[self.step + 1..]);
        let mut steps = steps.skip(self.steps_begun).inspect(|_| self.steps_begun += 1);
        let observe = &mut |_: &Player, moment: Moment| {
            self.outputs.add(&moment);
            self.evidence.add(&moment);
        };
        self.player.play_on(&mut |_| steps.next().cloned(), observe, may_go_on)
    }

    fn judge(self, difference: Difference, calm: &Calm) -> Point {
        Point {
            query: self.last_move.query.label.clone(),
            batch: self.last_move.batch,
            at: self.at,
            verdict: difference.verdict(),
            findings: self.evidence.findings(&difference, calm, &self.outputs),
            difference,
            step: self.step,
            restart: self.restart,
        }
    }
}
