//! The Sweep tab: what each watermark delay costs, on the events of this run.

use super::forms::{invitation, number, primary, progress};
use super::{action, work_after};
use crate::data::Micros;
use crate::data::time::{HOUR, MINUTE, SECOND};
use crate::sim::knobs::KnobKind;
use crate::sim::story::count;
use crate::sim::sweep::{Sample, Sweep};
use crate::ui::Model;
use crate::ui::dom::{El, el, tenths, text};
use crate::ui::model::Sequel;
use crate::ui::table::{headings, row_of};
use crate::ui::widgets::{Tone, notice, small_button};

/// The plot's edges in a chart of 240 by 124.
const LEFT: f64 = 8.0;
const RIGHT: f64 = 232.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 104.0;

pub struct State {
    sweep: Option<Sweep>,
    is_working: bool,
    /// The percentage of rows to keep.
    percent: f64,
}

struct Series {
    title: &'static str,
    value: fn(&Sample) -> Option<i64>,
    text: fn(i64) -> String,
}

const SERIES: [Series; 3] = [
    Series { title: "Rows dropped", value: |sample| Some(sample.dropped as i64), text: |rows| rows.to_string() },
    Series { title: "Wait for a final result", value: |sample| sample.result_delay, text: brief },
    Series {
        title: "Most rows in state",
        value: |sample| Some(sample.peak_state as i64),
        text: |rows| rows.to_string(),
    },
];

impl Default for State {
    fn default() -> Self {
        Self { sweep: None, is_working: false, percent: 99.9 }
    }
}

impl State {
    pub fn is_working(&self) -> bool {
        self.is_working
    }
}

fn begin(model: &mut Model) {
    model.lab.sweep.sweep = Sweep::new(&model.run);
    set_percent(model, model.lab.sweep.percent);
}

fn set_percent(model: &mut Model, percent: f64) {
    (model.lab.sweep.percent, model.lab.sweep.is_working) = (percent, true);
    work_after(model, 0);
}

pub fn discard(model: &mut Model) {
    (model.lab.sweep.sweep, model.lab.sweep.is_working) = (None, false);
}

pub fn changed(model: &mut Model) {
    if model.lab.sweep.sweep.as_ref().is_some_and(|sweep| !sweep.covers(model.run.scenario())) {
        discard(model);
    }
}

pub fn work(model: &mut Model, may_go_on: &mut dyn FnMut() -> bool) {
    let State { sweep, is_working, percent } = &mut model.lab.sweep;
    *is_working = *is_working && sweep.as_mut().is_some_and(|sweep| !sweep.advance(*percent / 100.0, may_go_on));
}

pub fn view(model: &Model) -> El {
    let state = &model.lab.sweep;
    let Some(sweep) = &state.sweep else {
        let words = "How long should the watermark wait? Play these events under a range of delays, and see what each drops and costs.";
        return match model.program.knobs.iter().any(|knob| knob.kind == KnobKind::Watermark) {
            true => invitation(words, Some(primary(model, "Sweep the delay", begin))),
            false => invitation(
                "The sweep tries a range of watermark delays. This program has no withWatermark to change.",
                None,
            ),
        };
    };
    let least = sweep.least_keeping(state.percent / 100.0).filter(|_| !state.is_working);
    let answer = match least {
        _ if state.is_working => progress(model, "Playing each delay", sweep.progress(), discard),
        Some(least) => answer(model, least),
        None => notice(Tone::Warn, text("p", "No delay here keeps that many."), Vec::new()),
    };
    let share = number(model, "Percent of rows to keep", state.percent, [0.0, 100.0], set_percent);
    let charts = SERIES.iter().map(|series| chart(series, &sweep.samples, least));
    el(".stack.sweep")
        .child(el(".sweep-head").child(share).child(el("div").role("status").child(answer)))
        .child(el(".charts").children(charts.collect()))
        .child(el("details").child(text("summary", "The numbers")).child(table(&sweep.samples)))
}

fn answer(model: &Model, least: &Sample) -> El {
    let delay = least.delay;
    let words = el("p").text("The least delay that does so is ").child(text("strong", &brief(delay))).text(&format!(
        ". It drops {} of {}, for these events. ",
        least.dropped,
        count(least.rows, "row")
    ));
    let adopt = action(move |model| {
        if let Some(program) = model.lab.sweep.sweep.as_ref().map(|sweep| sweep.program_with(delay)) {
            model.start_replay(model.run.scenario_with_program(&program), Sequel::Program, None);
        }
    });
    notice(Tone::Info, words.child(small_button(model, "Use this delay", adopt)), Vec::new())
}

/// "1 h 5 min", "16 min 1 s".
fn brief(duration: Micros) -> String {
    let parts = [(duration / HOUR, "h"), (duration % HOUR / MINUTE, "min"), (duration % MINUTE / SECOND, "s")];
    let parts: Vec<_> =
        parts.iter().filter(|(number, _)| *number != 0).map(|(number, unit)| format!("{number} {unit}")).collect();
    if parts.is_empty() { "0 s".to_owned() } else { parts.join(" ") }
}

fn chart(series: &Series, samples: &[Sample], least: Option<&Sample>) -> El {
    let longest = samples.last().map_or(0, |sample| sample.delay).max(1);
    let greatest = samples.iter().filter_map(series.value).max().unwrap_or(0);
    let x = |sample: &Sample| LEFT + (RIGHT - LEFT) * sample.delay as f64 / longest as f64;
    let y = |value: i64| BOTTOM - (BOTTOM - TOP) * value as f64 / greatest.max(1) as f64;
    let points = samples
        .iter()
        .filter_map(|sample| Some(format!("{},{} ", tenths(x(sample)), tenths(y((series.value)(sample)?)))));
    let label = |selector, x, y, words: &str| text(selector, words).num("x", x).num("y", y);
    let line =
        |selector, [x1, y1, x2, y2]: [f64; 4]| el(selector).num("x1", x1).num("y1", y1).num("x2", x2).num("y2", y2);
    let chosen = least.and_then(|least| Some((x(least), (series.value)(least)?)));
    let drawing = el("svg.drawing")
        .attr("viewBox", "0 0 240 124")
        .decorative()
        .child(line("line.gridline", [LEFT, TOP, RIGHT, TOP]))
        .child(line("line.axis", [LEFT, BOTTOM, RIGHT, BOTTOM]))
        .child(label("text.note", LEFT, TOP - 5.0, &(series.text)(greatest)))
        .child(label("text.note", LEFT, BOTTOM + 14.0, "no delay"))
        .child(label("text.note.end", RIGHT, BOTTOM + 14.0, &brief(longest)))
        .maybe(chosen.map(|(x, _)| line("line.least", [x, TOP, x, BOTTOM])))
        .child(el("polyline.curve").attr("points", &points.collect::<String>()))
        .maybe(chosen.map(|(x, value)| el("circle.warn").num("cx", x).num("cy", y(value)).num("r", 3.0)));
    let reading = chosen.map(|(_, value)| text("strong.push", &(series.text)(value)));
    el("figure").child(el("figcaption.row").text(series.title).maybe(reading)).child(drawing)
}

fn table(samples: &[Sample]) -> El {
    let row = |sample: &Sample| {
        let [dropped, wait, state] =
            SERIES.map(|series| (series.value)(sample).map_or_else(|| "none closed".to_owned(), series.text));
        row_of(&[&brief(sample.delay), &dropped, &wait, &state])
    };
    let columns = headings(&["Delay", SERIES[0].title, SERIES[1].title, SERIES[2].title]);
    let table = el("table")
        .child(el("thead").child(el("tr").children(columns)))
        .child(el("tbody").children(samples.iter().map(row).collect()));
    el(".grid.whole").focusable().child(table)
}
