//! The run that did not crash.

use super::outputs::{Contents, Outputs};
use crate::data::Error;
use crate::engine::fact::{Fact, Phase};
use crate::sim::moment::{Happening, Moment};
use crate::sim::player::Player;
use crate::sim::scenario::{Scenario, Step};

#[derive(Default)]
pub struct Calm {
    /// With no crashes of its own, and no stepping, which would mean something else after a restart.
    pub scenario: Scenario,
    pub contents: Contents,
    /// The query, the id and whether it had data, of each batch.
    pub batches: Vec<(String, u64, bool)>,
    /// It read chance, or a clock that a replay does not set back.
    pub is_unrepeatable: bool,
    /// The first failure.
    pub error: Option<Error>,
}

/// The playing of that run.
pub struct Rehearsal {
    player: Player,
    outputs: Outputs,
    /// The scenario's own steps that are still to come.
    steps: std::vec::IntoIter<Step>,
    owes_restart: bool,
}

impl Calm {
    /// It is complete once the rehearsal has been played to its end.
    pub fn begin(scenario: &Scenario) -> (Self, Rehearsal) {
        let mut calm = Self { scenario: scenario.with_steps(Vec::new()), ..Self::default() };
        let player = Player::new(scenario, false, &mut |_, moment| calm.add(&moment));
        let steps = [&scenario.steps[..], &[Step::Drain]].concat().into_iter();
        (calm, Rehearsal { player, outputs: Outputs::default(), steps, owes_restart: false })
    }

    fn add(&mut self, moment: &Moment) {
        self.error = self.error.take().or_else(|| moment.errors().next().cloned());
        self.is_unrepeatable |= moment.facts.iter().any(|fact| matches!(fact, Fact::Nondeterministic { .. }));
        if let (Some(plan), Happening::Phase(done)) = (moment.batch_plan(), &moment.happening) {
            self.batches.push((done.query.label.clone(), plan.id, plan.has_data));
        }
    }
}

impl Rehearsal {
    /// Plays on while `may_go_on` agrees. Gives whether it has ended.
    pub fn advance(&mut self, calm: &mut Calm, may_go_on: &mut dyn FnMut() -> bool) -> bool {
        let Self { player, outputs, steps, owes_restart } = self;
        let mut played = std::mem::take(&mut calm.scenario.steps);
        let next = &mut |player: &Player| {
            let step = steps.find_map(|step| calmed(step, player, owes_restart))?;
            played.push(step.clone());
            Some(step)
        };
        let observe = &mut |_: &Player, moment: Moment| {
            outputs.add(&moment);
            calm.add(&moment);
        };
        let has_ended = player.play_on(next, observe, may_go_on);
        calm.scenario.steps = played;
        if has_ended {
            calm.contents = Contents::of(outputs, &player.world().store);
        }
        has_ended
    }
}

/// What stands for `step` in a run with no crashes.
fn calmed(step: Step, player: &Player, owes_restart: &mut bool) -> Option<Step> {
    match step {
        Step::Crash(_) | Step::Kill => {
            *owes_restart = true;
            None
        }
        Step::Start { ref program, .. } => {
            let is_needless = std::mem::take(owes_restart) && program.is_none() && player.has_active_query();
            Some(if is_needless { Step::Drain } else { step.with_pause(false) })
        }
        Step::Phases(count) => Some(without_stepping(player, count)),
        step => Some(step.with_pause(false)),
    }
}

/// A drain, or for a source that never runs dry, the time that so many phases would take.
fn without_stepping(player: &Player, phases: u32) -> Step {
    let batches = i64::from(phases.div_ceil(Phase::WriteCommit as u32 + 1));
    match player.next_move().filter(|_| player.is_idle()) {
        Some((_, at)) => {
            Step::Wait { duration: (at - player.world().clock.get()).saturating_mul(batches), paused: false }
        }
        None => Step::Drain,
    }
}
