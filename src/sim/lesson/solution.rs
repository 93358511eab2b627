//! Does to a run what a lesson's answer says that a learner would.

use serde_json::Value;

use super::{Part, text};
use crate::sim::import::{self, Hints};
use crate::sim::run::Run;
use crate::sim::scenario::{DEFAULT_CLOCK, Step};
use crate::sim::{clock, knobs};

impl Part {
    pub fn has_solution(&self) -> bool {
        !self.solution.is_empty()
    }

    /// `run` is to be where the part starts.
    pub fn solve(&self, run: Run) -> Result<Run, String> {
        self.solution.iter().try_fold(run, perform)
    }

    /// A likely answer that must not pass.
    pub fn answer_wrongly(&self, run: Run) -> Option<Result<Run, String>> {
        (!self.wrong.is_empty()).then(|| self.wrong.iter().try_fold(run, perform))
    }
}

fn perform(mut run: Run, action: &Value) -> Result<Run, String> {
    let program = run.scenario().latest_program().clone();
    let (from, to) = (text(action, "from")?, text(action, "to")?);
    let edited =
        || program.contains(&from).then(|| program.replace(&from, &to)).ok_or(format!("The program has no `{from}`."));
    let replay = |program: &str| run.with_program(program).map_err(|error| error.to_string());
    let steps = match text(action, "do")?.as_str() {
        "edit" => return replay(&edited()?),
        "turn" => {
            return replay(&turned(&program, &text(action, "knob")?, &to).ok_or(format!("No knob turns to {to}."))?);
        }
        "redeploy" => vec![run.redeploy_step(&edited()?)],
        "reprocess" if from.is_empty() => run.fresh_start_steps(&program),
        "reprocess" => {
            let backdated = clock::parse_instant(&from).and_then(|time| knobs::with_start_time(&program, time));
            run.fresh_start_steps(&backdated.ok_or(format!("The job cannot start from {from}."))?)
        }
        "type" => typed(&run, &text(action, "text")?, action["input"].as_u64().unwrap_or(0) as usize)?,
        _ => vec![Step::parse(&action.to_string()).map_err(|invalid| invalid.0)?],
    };
    steps.into_iter().for_each(|step| run.act(step));
    Ok(run)
}

fn turned(program: &str, name: &str, label: &str) -> Option<String> {
    let knob = knobs::find(program).into_iter().find(|knob| knob.kind.name() == name)?;
    Some(knob.turn(program, knob.choices.iter().find(|choice| choice.label == label)?))
}

fn typed(run: &Run, text: &str, input: usize) -> Result<Vec<Step>, String> {
    let inlet =
        import::inlets(&run.story().latest_queries()).into_iter().nth(input).ok_or("The job has no such input.")?;
    let imported = inlet.import(text, &Hints::at(run.scenario().clock.unwrap_or(DEFAULT_CLOCK)));
    match imported.problems.first() {
        Some(problem) => Err(problem.to_string()),
        None => Ok(imported.sends.into_iter().map(Step::Send).chain([Step::Drain]).collect()),
    }
}
