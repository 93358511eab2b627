//! The Timeline region: the plot or its table, the legend, and the sentence about what is selected.

mod axis;
mod bands;
mod export;
mod input;
mod legend;
mod listing;
mod marks;
mod plot;
mod ruler;

pub use axis::Axis;

use super::dom::{El, el, text};
use super::model::Selection;
use super::viewport::Stretch;
use super::widgets::{button, empty, icon_button, pane, select};
use super::{Action, Model, icons};
use crate::data::EventId;
use crate::sim::story::{Explanation, count};
use legend::swatch;
use plot::{Plot, line, path, rect};

pub fn view(model: &Model) -> El {
    let mut plot = Plot::new(model, model.viewports.get("timeline"));
    plot.scroll_as(model.viewports.foresee("timeline", plot.height, revealed(&plot)));
    let entry = |(symbol, meaning)| el("li").child(swatch(symbol)).text(meaning);
    let body =
        if model.chosen.timeline_as_table { el(".chart").key("table").child(plot.listing()) } else { chart(&plot) };
    pane("timeline", "Timeline", tools(&plot))
        .child(body)
        .child(el("ul.legend").children(plot.legend().into_iter().map(entry).collect()))
        .child(about_selection(&plot))
}

fn tools(plot: &Plot) -> Vec<El> {
    let model = plot.model;
    let labels: Vec<&str> = model.story().queries.iter().map(|query| query.label.as_str()).collect();
    let choose = Box::new(|index| Action::choose(move |chosen| chosen.query = index));
    let queries =
        (labels.len() > 1).then(|| select(model, &labels, model.chosen.query, choose).class("small").label("Query"));
    let as_table = model.chosen.timeline_as_table;
    let hint = if plot.can_add() && !as_table { "Click to add an event, or drag one in time." } else { "" };
    let toggle = Action::choose(move |chosen| chosen.timeline_as_table = !as_table);
    let save = Action::Download("timeline.svg", export::svg);
    vec![
        el(".row").maybe(queries),
        text("span.hint", hint),
        button(model, Some(icons::TABLE), "As a table", Some(toggle))
            .class("small quiet push")
            .state("aria-pressed", as_table),
        button(model, Some(icons::DOWNLOAD), "SVG", Some(save)).class("small quiet").tip("Download as an SVG file"),
    ]
}

/// The latest batch stays in view, unless the person is looking at an earlier one.
fn revealed(plot: &Plot) -> Option<Stretch> {
    let row = plot.selected_row().filter(|_| plot.model.scene.follows_selection).or(plot.row_count().checked_sub(1))?;
    Some((plot.top(row), plot.top(row + 1)))
}

fn chart(plot: &Plot) -> El {
    let model = plot.model;
    let svg = |height| el("svg.drawing").num("width", plot.width).num("height", height);
    let sea = plot.can_add().then(|| rect("rect.sea", plot.scale.left..plot.scale.right, 0.0..plot.height));
    let cursor = model.hover.map(|time| path("path.cursor", &line(plot.scale.x(time), 0.0, 'V', plot.height)));
    let drawing =
        svg(plot.height).class_if("dragging", model.scene.held.is_some()).maybe(sea).maybe(cursor).child(plot.body());
    let frame = el(".plot")
        .role("application")
        .label("Chart of batches")
        .attr("aria-describedby", "plot-keys")
        .focusable()
        .viewport(model, "timeline")
        .reveal(revealed(plot))
        .child(plot.with_pointer(drawing))
        .maybe((plot.row_count() == 0).then(|| empty("No batch has run yet. Each one will be a row here.")));
    el(".chart")
        .key("chart")
        .child(svg(plot.ruler_height()).class("axis").child(plot.ruler()))
        .child(plot.with_keys(frame))
        .child(text("p.keys", input::KEYS_HELP).attr("id", "plot-keys"))
}

fn about_selection(plot: &Plot) -> El {
    let model = plot.model;
    let sentence = el("p").attr("aria-live", "polite");
    let about = el(".about");
    match (&model.selection, &model.scene.explanation, model.query()) {
        (Selection::Event(event), Some(explanation), _) => about_event(plot, *event, explanation, sentence),
        (Selection::Batch(row), _, Some(query)) => {
            about.child(sentence.text(&model.story().describe_batch(query, &query.batches[*row], model.at))).maybe(None)
        }
        (Selection::Row(.., lineage), ..) => {
            about.child(sentence.text(&about_row(model, lineage.events()))).maybe(None)
        }
        _ => about
            .child(sentence.class("muted").text("Select an event, a batch or a row to read what became of it."))
            .maybe(None),
    }
}

fn about_event(plot: &Plot, event: EventId, explanation: &Explanation, sentence: El) -> El {
    let model = plot.model;
    let (brief, time) = model.glance(event);
    let name = format!("{} {}", plot::shortened(&brief), time.map(|time| plot.time_text(time)).unwrap_or_default());
    let sentence = sentence
        .child(swatch(marks::shape(explanation.outcome)))
        .child(text("strong", &name).tip(model.story().event_text(event)))
        .text(" ")
        .text(&explanation.sentence);
    let nudge = plot.scale.nudge();
    let edits = [
        (icons::LEFT, "Move earlier", input::nudged(model, event, -nudge)),
        (icons::RIGHT, "Move later", input::nudged(model, event, nudge)),
        (icons::TRASH, "Remove", input::removal(model, event)),
    ];
    let edits = edits.into_iter().filter(|(.., action)| action.is_some());
    let buttons = edits.map(|(icon, label, action)| icon_button(model, icon, label, action).class("small quiet"));
    el(".about")
        .class(marks::tone(explanation.outcome).class())
        .child(sentence)
        .child(el(".edits").children(buttons.collect()))
}

fn about_row(model: &Model, events: &[EventId]) -> String {
    const MOST_NAMED: usize = 6;
    let named =
        crate::data::join(events.len().min(MOST_NAMED), ", ", &|index| plot::shortened(&model.glance(events[index]).0));
    match events.len() {
        0 => "No event that was sent is behind this row.".to_owned(),
        crate::data::Lineage::MOST_EVENTS => {
            format!("The latest {} behind this row are lit above.", count(events.len(), "event"))
        }
        len => format!(
            "This row was made from {}, lit above: {named}{}",
            count(len, "event"),
            if len > MOST_NAMED { "…" } else { "." }
        ),
    }
}
