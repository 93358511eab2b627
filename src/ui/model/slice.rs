//! Keeps the page's thread free. Long work is done in slices, and no piece of the engine's may outgrow its ration.

use js_sys::Date;

use crate::data::limits::PAGE_WORK;
use crate::data::work;
use crate::sim::{Run, Scenario};

/// Long work gives way to the browser this often.
pub const SLICE_MS: f64 = 40.0;
const TRIAL_WORK: u64 = 20_000_000;
const TRIAL_WORK_PER_STEP: u64 = 200_000;
const TRIAL_WORK_PER_EVENT: u64 = 5_000;

/// For the work up to the next point at which the page could give way.
pub fn renew_ration() {
    work::ration(PAGE_WORK as u64);
}

/// Says whether work may go on: for this long, and not once a piece of it has been cut short.
pub fn slice(milliseconds: f64) -> impl FnMut() -> bool {
    let deadline = Date::now() + milliseconds;
    renew_ration();
    move || {
        renew_ration();
        !work::was_cut_short() && Date::now() < deadline
    }
}

/// The work that a run may do before the page suspects that it never ends. Ordinary runs need a fraction of it.
pub struct Trial(u64);

impl Trial {
    pub fn of(scenario: &Scenario) -> Self {
        let (steps, events) = (scenario.steps.len() as u64, scenario.event_count() as u64);
        Self(TRIAL_WORK + steps * TRIAL_WORK_PER_STEP + events * TRIAL_WORK_PER_EVENT)
    }

    /// Plays a slice of `run` on what is left of the trial, which no pause renews. Gives whether it has caught up.
    pub fn play(&mut self, run: &mut Run, milliseconds: f64) -> bool {
        let mut may_go_on = slice(milliseconds);
        self.grant();
        let has_ended = run.catch_up(&mut || {
            self.0 += work::ration_left();
            let answer = may_go_on();
            self.grant();
            answer
        });
        self.0 += work::ration_left();
        renew_ration();
        has_ended
    }

    fn grant(&mut self) {
        let granted = self.0.min(PAGE_WORK as u64);
        self.0 -= granted;
        work::ration(granted);
    }
}
