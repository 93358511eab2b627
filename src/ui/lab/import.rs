//! The dialog that previews events before they are sent, and files that are chosen or dropped.

use std::rc::Rc;

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Event, File};

use super::dialog::{self, Dialog};
use super::forms::{plain, text_field};
use super::{action, after, large};
use crate::sim::import::{self, Ambiguity, Hints, Imported};
use crate::sim::story::{count, input_name};
use crate::sim::{EventFile, Scenario};
use crate::ui::dom::{El, el, get, text};
use crate::ui::model::ProgramAction;
use crate::ui::table::{heading, row_of};
use crate::ui::widgets::{Tone, button, notice, small_button};
use crate::ui::{Action, Model};

/// A longer text is not put in the box.
const MOST_BYTES_SHOWN: usize = 50_000;
/// Of a file for the worker, the preview reads only so many lines.
const LINES_PREVIEWED: usize = 1_000;
const MOST_PROBLEMS: usize = 6;

#[derive(Default)]
pub struct State {
    text: Rc<str>,
    file_name: String,
    encoding_note: Option<&'static str>,
    answers: Vec<(Ambiguity, bool)>,
    line_count: usize,
    imported: Imported,
}

pub fn take_typed_text(model: &mut Model) {
    match model.entry.text.trim() {
        "" => preview(model),
        _ => set_text(model, model.entry.text.clone()),
    }
}

fn set_text(model: &mut Model, text: String) {
    model.lab.import = State { text: text.into(), ..State::default() };
    preview(model);
}

fn hints(model: &Model) -> Hints {
    Hints::answered(model.survey().latest, &model.lab.import.answers)
}

fn preview(model: &mut Model) {
    let whole = &model.lab.import.text;
    let line_ends = || memchr::memchr_iter(b'\n', whole.as_bytes());
    let line_count = line_ends().count();
    // The start of a JSON array is not valid by itself.
    let is_sampled = line_count > large::MOST_EVENTS_TRACED && !whole.trim_start().starts_with('[');
    let end = line_ends().nth(LINES_PREVIEWED).filter(|_| is_sampled).unwrap_or(whole.len());
    let imported =
        model.inlet().filter(|_| !whole.trim().is_empty()).map(|inlet| inlet.import(&whole[..end], &hints(model)));
    let state = &mut model.lab.import;
    (state.imported, state.line_count) = (imported.unwrap_or_default(), if is_sampled { line_count } else { 0 });
}

fn send(model: &mut Model) {
    let state = &model.lab.import;
    if state.line_count > 0 {
        let events = EventFile { text: &state.text, hints: hints(model), inlet: model.chosen.inlet };
        let request = crate::sim::job_request(&model.run.scenario_until(model.at), Some(events));
        return large::begin(model, &request);
    }
    dialog::close(model);
    let sends = std::mem::take(&mut model.lab.import).imported.sends;
    model.reduce(Action::Type(String::new()));
    model.send(sends);
}

/// Asks for a file, and does with it what its content calls for.
pub fn pick(model: &mut Model) {
    let take = |model: &mut Model, file: JsValue| match get(&file, "name").as_string() {
        Some(name) => take_file(model, name, &get(&file, "bytes")),
        None => Ok(()),
    };
    after(model, model.services.pick_file(""), Rc::new(take));
}

pub fn accepting_drops(model: &Model, page: El) -> El {
    let dropped = |event: &Event| {
        let files = get(&get(event, "dataTransfer"), "files");
        let file: File = get(&files, "0").dyn_into().ok()?;
        event.prevent_default();
        Some(action(move |model| read_dropped(model, file.name(), file.array_buffer())))
    };
    if !model.config.shows("event") {
        return page;
    }
    page.listen("dragover", Box::new(Event::prevent_default)).on_event(model, "drop", dropped)
}

fn read_dropped(model: &Model, name: String, bytes: Promise) {
    after(model, bytes, Rc::new(move |model, bytes| take_file(model, name.clone(), &bytes)));
}

fn take_file(model: &mut Model, name: String, bytes: &JsValue) -> Result<(), String> {
    let decoded = import::decode(&Uint8Array::new(bytes).to_vec()).map_err(|cause| format!("{name}: {cause}"))?;
    let is_scenario = decoded.text.trim_start().starts_with('{')
        && ["\"program\"", "\"steps\""].iter().any(|key| decoded.text.contains(key))
        && decoded.text.contains("\"version\"");
    if is_scenario && model.config.editable {
        let scenario = Scenario::parse(&decoded.text).map_err(|invalid| format!("{name}: {invalid}"))?;
        dialog::close(model);
        model.open(scenario);
    } else if name.ends_with(".py") && model.config.editable {
        dialog::close(model);
        model.reduce(Action::Program(ProgramAction::Edit(decoded.text.into())));
        model.reduce(Action::Program(ProgramAction::Replay));
    } else {
        Dialog::Import.open(model);
        model.lab.import =
            State { text: decoded.text.into(), file_name: name, encoding_note: decoded.note, ..State::default() };
        preview(model);
    }
    Ok(())
}

pub fn view(model: &Model) -> El {
    let (state, imported) = (&model.lab.import, &model.lab.import.imported);
    let wanted = model.inlet().map_or_else(
        || "This job reads no folder, topic or port that events could go to.".to_owned(),
        |inlet| {
            format!(
                "JSON, CSV, TSV or cells from a spreadsheet, for {}: {}.",
                input_name(&inlet.input),
                inlet.columns().join(", ")
            )
        },
    );
    let area = el("textarea.input.mono.block").num("rows", 5.0).verbatim();
    let area = (state.text.len() <= MOST_BYTES_SHOWN)
        .then(|| text_field(model, "Paste here, or drop a file on the page", area, &state.text, set_text));
    let label = match state.line_count {
        0 => format!("Add {}", count(imported.count, "row")),
        lines => format!("Run all {lines} lines in the background"),
    };
    let add = button(model, None, &label, (!imported.sends.is_empty()).then(|| action(send))).class("primary");
    el(".stack")
        .child(text("p.muted", &wanted))
        .maybe(area)
        .child(el(".stack").attr("aria-live", "polite").children(remarks(model)))
        .maybe((!imported.preview.is_empty()).then(|| understood(imported)))
        .child(
            el(".row")
                .child(add)
                .child(plain(model, "Choose a file", pick))
                .child(text("span.place", &state.file_name)),
        )
}

fn remarks(model: &Model) -> Vec<El> {
    let (state, imported) = (&model.lab.import, &model.lab.import.imported);
    let question = imported.question.as_ref().map(|question| {
        let about = question.about;
        let answer = |label: &str, yes| {
            small_button(
                model,
                label,
                action(move |model| {
                    model.lab.import.answers.push((about, yes));
                    preview(model);
                }),
            )
        };
        notice(Tone::Warn, text("p", &question.text), vec![answer(&question.yes, true), answer(&question.no, false)])
    });
    let boxed = |tone, lines: Vec<El>| (!lines.is_empty()).then(|| notice(tone, el("div").children(lines), Vec::new()));
    let problems = imported.problems.iter().take(MOST_PROBLEMS).map(|problem| text("p", &problem.to_string()));
    let notes =
        state.encoding_note.into_iter().chain(imported.notes.iter().map(String::as_str)).map(|note| text("p", note));
    [question, boxed(Tone::Bad, problems.collect()), boxed(Tone::Plain, notes.collect())]
        .into_iter()
        .flatten()
        .collect()
}

fn understood(imported: &Imported) -> El {
    let rows = imported.preview.iter().map(|cells| row_of(&cells.iter().map(String::as_str).collect::<Vec<_>>()));
    let head = el("thead").child(el("tr").children(imported.columns.iter().map(|name| heading(name)).collect()));
    let table =
        el("table").child(text("caption.spoken", "Preview")).child(head).child(el("tbody").children(rows.collect()));
    el(".grid.whole").focusable().child(table)
}
