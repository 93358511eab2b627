//! Scenarios, and all that can be learnt by playing them.

mod agenda;
mod budget;
pub mod clock;
pub mod compare;
pub mod crashes;
mod csv;
pub mod export;
mod first_visit;
pub mod import;
mod jobs;
mod json;
pub mod knobs;
pub mod lesson;
pub mod limits;
pub mod link;
pub mod moment;
mod player;
mod run;
mod scenario;
mod setup;
mod stored;
pub mod story;
pub mod sweep;
mod timelapse;
mod trace;
pub mod traffic;
pub mod warnings;

pub use csv::csv;
pub use first_visit::first_visit;
pub use jobs::{EventFile, job_request, run_job};
pub use run::{Run, Unsaved};
pub use scenario::{
    CRASH_POINTS, DEFAULT_CLOCK, InvalidScenario, Scenario, ScenarioReader, Send, Step, crash_point_name,
};
pub use setup::prepare;
pub use trace::{Playback, Trace, run};
