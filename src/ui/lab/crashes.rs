//! The Crashes tab: every crash tried, as a grid, and the verdict.

use js_sys::Array;
use wasm_bindgen::JsValue;

use super::forms::{invitation, primary, progress, small};
use super::worker::Job;
use super::{action, lesson, work_after};
use crate::sim::crashes::{Check, Finding, Point, Report, Requirement, Verdict, by_batch};
use crate::sim::{CRASH_POINTS, Scenario};
use crate::ui::dom::{El, el, text};
use crate::ui::icons::{self, icon};
use crate::ui::model::Sequel;
use crate::ui::table::{Grid, cell, headings};
use crate::ui::widgets::{Tone, badge, notice};
use crate::ui::{Action, Model};

/// A longer run is checked again only when the person asks.
const MOST_STEPS_RECHECKED: usize = 100;
const MOST_EVENTS_RECHECKED: usize = 2_000;
/// A worker helps with a check of this many crashes. A shorter one is over before the worker has started.
const LEAST_CRASHES_SHARED: usize = 200;
const COLUMNS: [&str; 5] = ["batch", "before offsets", "after offsets", "after the sink", "after the commit"];

#[derive(Default)]
pub struct State {
    pub report: Option<Report>,
    /// Whether the report is to be made, or made again.
    is_wanted: bool,
    check: Option<Check>,
    helper: Option<Job>,
    /// The indexes of the points in each row of the grid.
    rows: Vec<Vec<usize>>,
    /// The point whose run is on screen, and the person's own run.
    visit: Option<(usize, Scenario)>,
    /// While a point's run is being played: how many of its steps lead to the crash.
    arriving: Option<usize>,
}

impl State {
    pub fn is_working(&self) -> bool {
        self.is_wanted
    }

    pub fn is_visiting(&self) -> bool {
        self.visit.is_some()
    }
}

pub fn begin(model: &mut Model) {
    let state = &mut model.lab.crashes;
    (state.is_wanted, state.check, state.helper) = (true, None, None);
    work_after(model, 0);
}

pub fn cancel(model: &mut Model) {
    model.lab.crashes = State::default();
    lesson::cancel(model);
}

pub fn changed(model: &mut Model) {
    if let Some(steps) = model.lab.crashes.arriving.take() {
        model.reduce(Action::Scrub(model.run.tick_after(steps)));
        return;
    }
    let (scenario, state) = (model.run.scenario(), &model.lab.crashes);
    let is_short =
        scenario.steps.len() <= MOST_STEPS_RECHECKED && !scenario.has_more_events_than(MOST_EVENTS_RECHECKED);
    model.lab.crashes =
        State { is_wanted: is_short && (state.is_wanted || state.report.is_some()), ..State::default() };
}

pub fn work(model: &mut Model, may_go_on: &mut dyn FnMut() -> bool) {
    let state = &mut model.lab.crashes;
    if state.is_wanted && state.check.get_or_insert_with(|| Check::new(model.run.scenario())).advance(may_go_on) {
        let report = state.check.take().map(Check::finish);
        let rows = report.as_ref().map_or_else(Vec::new, |report| by_batch(&report.points));
        *state = State { report, rows, ..State::default() };
    }
    let (tried, total) = state.check.as_ref().map_or((0, 0), Check::progress);
    if tried > 0 && total >= LEAST_CRASHES_SHARED && state.helper.is_none() {
        // Early crashes have the longest to play, so the first third of them is half of the work.
        let job = model.services.share_crash_check(&model.run.scenario().to_json(), total / 3);
        model.lab.crashes.helper = Some(Job::watch(model, job, take_help));
    }
}

/// Without an answer, the page tries every crash itself.
fn take_help(model: &mut Model, answer: Result<JsValue, String>) -> Result<(), String> {
    if let (Some(check), Ok(harmless)) = (&mut model.lab.crashes.check, answer) {
        check.spare(Array::from(&harmless).iter().filter_map(|index| Some(index.as_f64()? as usize)).collect());
    }
    Ok(())
}

pub fn failures(model: &Model) -> Option<El> {
    let points = &model.lab.crashes.report.as_ref()?.points;
    let failed = points.iter().filter(|point| point.verdict != Verdict::Same).count();
    (failed > 0).then(|| badge(Tone::Bad, &failed.to_string()))
}

pub fn view(model: &Model) -> El {
    let state = &model.lab.crashes;
    match &state.report {
        Some(report) if !state.is_wanted => el(".results").child(grid(model, report)).child(verdict(model, report)),
        _ if state.is_wanted => {
            let done = state.check.as_ref().map_or((0, 1), Check::progress);
            el(".invitation").child(progress(model, "Trying every crash", done, cancel))
        }
        _ => invitation(
            "Is this job exactly-once? Kill it at every step of every batch, restart it at once, and see whether the sinks \
             end as they do with no crash.",
            Some(primary(model, "Check exactly-once", begin)),
        ),
    }
}

fn grid(model: &Model, report: &Report) -> El {
    let state = &model.lab.crashes;
    let has_queries = report.points.iter().any(|point| point.query != report.points[0].query);
    let row = |index: usize| {
        let own = &state.rows[index];
        let Point { query, batch, .. } = &report.points[own[0]];
        let name = if has_queries { format!("{query}: {batch}") } else { batch.to_string() };
        let cells = CRASH_POINTS.map(|(at, _)| {
            let found = own.iter().find(|index| report.points[**index].at == at);
            el("td").maybe(found.map(|index| opener(model, *index, report.points[*index].verdict)))
        });
        el("tr").child(cell(&name)).children(cells.into())
    };
    let grid = Grid::new("Verdicts", headings(&COLUMNS), state.rows.len(), &row).view(model);
    el(".titled.verdicts").child(text("h3", "Where the job dies. Choose a cell to go there.")).child(grid)
}

fn opener(model: &Model, index: usize, verdict: Verdict) -> El {
    let tone = [Tone::Good, Tone::Bad, Tone::Warn, Tone::Warn][verdict as usize];
    let is_open = model.lab.crashes.visit.as_ref().is_some_and(|(open, _)| *open == index);
    let button = text("button.verdict", verdict.name()).class(tone.class()).attr("type", "button");
    button.state("aria-pressed", is_open).on(model, "click", action(move |model| visit(model, index)))
}

fn visit(model: &mut Model, index: usize) {
    let state = &mut model.lab.crashes;
    let Some((scenario, steps)) = state.report.as_ref().map(|report| report.scenario_of(&report.points[index])) else {
        return;
    };
    let own = state.visit.take().map_or_else(|| model.run.scenario().clone(), |(_, own)| own);
    (state.visit, state.arriving) = (Some((index, own)), Some(steps));
    model.start_replay(scenario, Sequel::Branch(Vec::new()), None);
}

fn go_home(model: &mut Model) {
    if let Some((_, own)) = model.lab.crashes.visit.take() {
        model.start_replay(own, Sequel::Branch(Vec::new()), None);
    }
}

fn verdict(model: &Model, report: &Report) -> El {
    let findings = report.findings();
    let tone = if report.has_passed() { Tone::Good } else { Tone::Bad };
    let visit = model.lab.crashes.visit.as_ref().map(|_| {
        let words = text("p", "The run on screen is at that crash. Press Play to see it recover.");
        notice(Tone::Info, words, vec![small(model, "Return to my run", go_home)])
    });
    let requirement = |requirement: Requirement| {
        let own: Vec<_> = findings
            .iter()
            .filter(|finding| finding.requirement == Some(requirement))
            .map(|it| explained(it))
            .collect();
        let (tone, picture, state) =
            if own.is_empty() { (Tone::Good, icons::CHECK, "") } else { (Tone::Bad, icons::CLOSE, ": not met") };
        let name = el("div").child(text("strong.sentence", &format!("{}{state}", requirement.name()))).children(own);
        el("li").class(tone.class()).child(icon(picture)).child(name)
    };
    let is_checked = report.obstacle.is_none() && !report.points.is_empty();
    let notes = findings.iter().filter(|finding| finding.requirement.is_none());
    el(".stack.findings")
        .role("status")
        .maybe(visit)
        .child(notice(tone, text("p", &report.summary()), Vec::new()))
        .maybe(is_checked.then(|| el("ul.checklist").children(Requirement::ALL.map(requirement).into())))
        .children(notes.map(|finding| notice(Tone::Warn, explained(finding), Vec::new())).collect())
}

fn explained(finding: &Finding) -> El {
    let line = finding.line.as_ref().map(|line| badge(Tone::Plain, &line.to_string()));
    el("div").child(el("p").maybe(line).text(" ").text(&finding.cause)).child(text("p.muted", finding.fix))
}
