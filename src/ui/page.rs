//! Lays the panes out: what the person sets on the left, and what the job does on the right.

use super::dom::{El, el, text};
use super::icons::{self, icon};
use super::model::Replay;
use super::widgets::{Tone, button, icon_button, notice, small_button};
use super::{Action, Model, lab, panes, timeline};

pub fn view(model: &Model) -> El {
    let page = el(".tideline")
        .attr("data-theme", &model.theme)
        .state("data-saved", model.saving.is_settled())
        .class(if model.config.embedded { "embedded" } else { "full" });
    if !model.is_ready {
        return page
            .child(el(".notices").child(progress(model).unwrap_or_else(|| text("p.empty", "Loading Tideline…"))));
    }
    let shown = |pane, view: fn(&Model) -> El| model.config.shows(pane).then(|| view(model));
    let settings = el(".settings")
        .maybe(lab::lesson(model).or_else(|| panes::guide(model)))
        .maybe(shown("event", panes::event))
        .maybe(panes::knobs(model))
        .maybe(shown("program", panes::program));
    let stores = el(".stores")
        .maybe(shown("state", panes::state))
        .maybe(shown("checkpoint", panes::checkpoint))
        .maybe(shown("sink", panes::sink));
    let job = el(".job")
        .maybe(shown("timeline", timeline::view))
        .maybe(shown("controls", panes::transport))
        .child(stores)
        .maybe(panes::details(model));
    // Without the Program pane, its errors still need a place.
    let error =
        panes::program_error(model).filter(|_| !model.config.shows("program") && !model.program.is_knob_refused());
    lab::accepting_drops(model, page)
        .child(header(model))
        .child(el(".notices").role("status").children(panes::storage_notices(model)).maybe(error))
        .child(el(if model.config.embedded { ".desk" } else { "main.desk" }).child(settings).child(job))
        .child(el(".floating").maybe(progress(model)))
        .child(text("p.spoken", &(model.scene.lead_up.clone() + &model.scene.narration)).attr("aria-live", "polite"))
        .maybe(lab::dialog(model))
}

fn header(model: &Model) -> El {
    let (near, far) = lab::header(model);
    let is_full = !model.config.embedded;
    let name = el(if is_full { "h1.brand" } else { "span.brand" }).child(icon(icons::WAVE)).text("Tideline");
    let title = match model.run.scenario().title.as_str() {
        _ if is_full => "A Spark Structured Streaming simulator",
        title => title,
    };
    let undo = (!model.earlier.is_empty()).then_some(Action::Undo);
    let theme = icon_button(model, icons::THEME, "Light or dark", Some(Action::ToggleTheme)).class("quiet");
    let tools = el(".row.history")
        .child(button(model, Some(icons::UNDO), "Undo", undo).class("quiet undo"))
        .child(button(model, None, "Reset", Some(Action::Reset)).class("quiet").tip("Begin again"))
        .maybe(is_full.then_some(theme));
    el(if is_full { "header.top" } else { ".top" })
        .child(name)
        .child(text("span.tagline", title))
        .children(near)
        .child(el(".row.extras").children(far))
        .child(tools)
}

/// How far a long replay has come.
fn progress(model: &Model) -> Option<El> {
    let Replay { run, forecast, .. } = model.replay.as_ref()?;
    let bar = el("progress").num("max", run.scenario().steps.len() as f64).num("value", run.steps_played() as f64);
    let cancel = small_button(model, "Cancel", Action::CancelReplay);
    let message = el(".row").text("Playing a long run").child(bar.label("Progress")).child(cancel);
    let refusal =
        forecast.as_ref().map(|refusal| text("p", &format!("It ends in a refusal. {refusal}")).role("status"));
    let tone = if refusal.is_some() { Tone::Warn } else { Tone::Info };
    Some(notice(tone, el("div").child(message).maybe(refusal), Vec::new()))
}
