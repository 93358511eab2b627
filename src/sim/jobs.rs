//! Runs that are too large for the page to trace, which it hands to a worker.

use super::import::{self, Hints};
use super::json::{self, Object};
use super::moment::Moment;
use super::player::Player;
use super::scenario::{Scenario, Step};
use super::story::{count, target_name};
use super::trace::Trace;
use crate::data::{ShowOptions, show};
use crate::engine::fact::{Fact, Target};
use crate::engine::io;

const SHOWN: ShowOptions = ShowOptions { rows: 200, truncate: 60, vertical: false };
/// Between the parts of a request. JSON text never holds it.
const SEPARATOR: char = '\0';

/// Events to import and send after the last step, since importing so many would block the page too.
pub struct EventFile<'a> {
    pub text: &'a str,
    pub hints: Hints,
    /// Indexes the job's inlets.
    pub inlet: usize,
}

type Settings = (i64, Option<bool>, Option<bool>, usize);

/// What `run_job` takes.
pub fn job_request(scenario: &Scenario, events: Option<EventFile>) -> String {
    let Some(EventFile { text, hints, inlet }) = events else { return scenario.to_json() };
    let [day_first, decimal_comma] =
        [hints.day_first, hints.decimal_comma].map(|answer| answer.map_or("null".to_owned(), |it| it.to_string()));
    format!("{}{SEPARATOR}[{},{day_first},{decimal_comma},{inlet}]{SEPARATOR}{text}", scenario.to_json(), hints.now)
}

struct Job<'a> {
    trace: Trace,
    targets: Vec<Target>,
    read: usize,
    total: usize,
    progress: &'a mut dyn FnMut(u32, u32),
}

/// Plays a request, telling `progress` how many of its events have been read. The answer is
/// `{"trace": ..., "sinks": [{"name", "text"}]}`, where `text` shows a sink's first rows.
pub fn run_job(request: &str, progress: &mut dyn FnMut(u32, u32)) -> Result<String, String> {
    let (scenario, events) = request.split_once(SEPARATOR).unwrap_or((request, ""));
    let scenario = Scenario::parse(scenario).map_err(|invalid| invalid.0)?;
    let mut job =
        Job { trace: Trace::default(), targets: Vec::new(), read: 0, total: scenario.event_count(), progress };
    let mut player = Player::new(&scenario, false, &mut |_, moment| job.add(moment));
    let mut play = |job: &mut Job, steps: &[Step]| {
        steps.iter().for_each(|step| player.play(step, &mut |_, moment| job.add(moment)));
        player.has_active_query()
    };
    let is_running = play(&mut job, &scenario.steps);
    if let Some((settings, text)) = events.split_once(SEPARATOR) {
        let mut steps = job.import(serde_json::from_str(settings).map_err(|error| error.to_string())?, text)?;
        steps.push(if is_running { Step::Drain } else { Step::RESTART });
        play(&mut job, &steps);
    }
    let sinks = &mut job.targets.iter().filter_map(|target| {
        let table = io::read_target(&player.world().store, target)?;
        let name = format!("{}: {}", target_name(target), count(table.rows.len(), "row"));
        let text = show(&table, SHOWN).unwrap_or_else(|error| error.message().to_owned());
        Some(Object::default().text("name", &name).text("text", &text).finish())
    });
    Ok(Object::default().plain("trace", &job.trace.to_json()).plain("sinks", &json::list(sinks)).finish())
}

impl Job<'_> {
    fn add(&mut self, moment: Moment) {
        self.trace.add(&moment);
        for fact in moment.facts {
            match fact {
                Fact::Wrote { target, .. } if !self.targets.contains(&target) => self.targets.push(target),
                Fact::Progress(batch) => {
                    self.read = self.total.min(self.read.saturating_add(batch.input_rows));
                    (self.progress)(self.read as u32, self.total as u32);
                }
                _ => {}
            }
        }
    }

    fn import(&mut self, (now, day_first, decimal_comma, inlet): Settings, text: &str) -> Result<Vec<Step>, String> {
        let inlets = import::inlets(&self.trace.queries);
        let inlet = inlets.get(inlet).or(inlets.first()).ok_or("The job reads no folder, topic or port.")?;
        let imported = inlet.import(text, &Hints { now, day_first, decimal_comma });
        let question = imported.question.map(|question| question.text);
        if let Some(cause) = question.or_else(|| imported.problems.first().map(ToString::to_string)) {
            return Err(format!("No event was sent. {cause}"));
        }
        self.total += imported.count;
        Ok(imported.sends.into_iter().map(Step::Send).collect())
    }
}
