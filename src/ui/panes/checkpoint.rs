//! The Checkpoint region: each batch's files, and what is in them.

use super::values;
use crate::data::sort_by;
use crate::data::time::format_timestamp;
use crate::sim::story::time_text;
use crate::sim::{Step, clock};
use crate::storage::{Key, Record};
use crate::ui::dom::{El, cut, el, field_value, text};
use crate::ui::model::ProgramAction;
use crate::ui::table::{Grid, heading};
use crate::ui::widgets::{Tone, badge, button, empty, icon_button, pane, select};
use crate::ui::{Action, Model, icons};

/// The list of files offers this many on each side of the open one.
const NEARBY_FILES: usize = 40;
const MOST_TEXT: usize = 4_000;

pub fn view(model: &Model) -> El {
    let files = &model.scene.files;
    let delete = (!files.is_empty()).then(|| Action::Act(model.checkpoint_deletion()));
    let delete = button(model, Some(icons::TRASH), "Delete checkpoint", delete).class("small quiet push");
    let tools = model.config.shows("controls").then(|| delete.tip("Stop the job and delete its checkpoint"));
    let pane = pane("checkpoint", "Checkpoint", tools.into_iter().collect());
    let batches = batch_ids(files);
    let latest: Option<Key> = batches.last().map(|id| format!("offsets/{id}").into());
    let open = [&model.chosen.file, &latest].into_iter().find_map(|file| files.binary_search(file.as_ref()?).ok());
    let body = if files.is_empty() {
        empty("Empty. A batch writes its offsets here before it runs, and its commit after.")
    } else {
        el(".tables").child(ledger(model, &batches, open)).maybe(viewer(model, open.unwrap_or(0)))
    };
    pane.child(body).maybe(reprocess(model))
}

fn batch_ids(files: &[Key]) -> Vec<u64> {
    let number = |file: &Key| file.strip_prefix("offsets/").or(file.strip_prefix("commits/"))?.parse().ok();
    let mut ids: Vec<u64> = files.iter().filter_map(number).collect();
    sort_by(&mut ids, Ord::cmp);
    ids.dedup();
    ids
}

fn opening(file: &Key) -> Action {
    let file = file.clone();
    Action::choose(move |chosen| chosen.file = Some(file.clone()))
}

/// A row for each batch, with its files in the order in which it writes them.
fn ledger(model: &Model, batches: &[u64], open: Option<usize>) -> El {
    let files = &model.scene.files;
    let state_folder = files.iter().rfind(|file| file.ends_with(".delta")).and_then(|file| file.rsplit_once('/'));
    let link = |path: &str, label: &str| {
        let index = files.binary_search_by(|file| (**file).cmp(path)).ok()?;
        let link = text("button.file", label).state("aria-pressed", open == Some(index));
        Some(link.on(model, "click", opening(&files[index])))
    };
    let draw = |index: usize| {
        let id = batches[index];
        let [offsets, commit] = ["offsets", "commits"].map(|log| format!("{log}/{id}"));
        let delta = format!("{}.delta", id.saturating_add(1));
        let state = state_folder.map(|(folder, _)| el("td").maybe(link(&format!("{folder}/{delta}"), &delta)));
        el("tr")
            .child(el("td").child(link(&offsets, &offsets).unwrap_or_else(|| badge(Tone::Warn, "no offsets"))))
            .maybe(state)
            .child(el("td").child(link(&commit, &commit).unwrap_or_else(|| badge(Tone::Warn, "no commit"))))
    };
    let stages = [Some("before a batch"), state_folder.map(|_| "its state"), Some("after it")];
    let grid = Grid::new("Files by batch", stages.into_iter().flatten().map(heading).collect(), batches.len(), &draw);
    Grid { reveal: batches.len().checked_sub(1), ..grid }.view(model)
}

/// What a file is for.
fn purpose(model: &Model, file: &str) -> String {
    let (folder, id) = file.split_once('/').unwrap_or((file, ""));
    let batches = model.query().map_or(&[][..], |query| query.batches_until(model.at));
    let watermark =
        batches.iter().rfind(|batch| Ok(batch.plan.id) == id.parse()).and_then(|batch| batch.plan.watermark);
    match (folder, watermark) {
        ("offsets", Some(time @ 1..)) => {
            format!("What batch {id} reads, and its watermark, {}.", time_text(time, model.survey().latest))
        }
        ("offsets", _) => format!("What batch {id} reads."),
        ("commits", _) => format!("Batch {id} is done, and will not run again."),
        ("sources", _) => "What the source has found so far.".to_owned(),
        ("state", _) => "How the state is laid out.".to_owned(),
        _ => "What names this query across restarts.".to_owned(),
    }
}

fn viewer(model: &Model, open: usize) -> Option<El> {
    let files = &model.scene.files;
    let first = open.saturating_sub(NEARBY_FILES);
    let nearby = files[first..files.len().min(open + NEARBY_FILES)].to_vec();
    let names: Vec<&str> = files[first..first + nearby.len()].iter().map(|file| &**file).collect();
    let choose = Box::new(move |index: usize| opening(&nearby[index]));
    let choice = select(model, &names, open - first, choose).class("small mono").label("File");
    let path = format!("{}/{}", model.query_info()?.checkpoint, files[open]);
    let content = match model.scene.store.get(&path)? {
        Record::Text { text: whole, .. } => {
            let raw = text("pre", &cut(&whole, MOST_TEXT));
            el(".content").focusable().child(text("p", &purpose(model, &files[open]))).child(raw)
        }
        Record::Table(table) => values::table(model, "Rows of the file", &table, None),
    };
    let delete = model.config.shows("controls").then(|| {
        icon_button(model, icons::TRASH, "Delete this file", Some(Action::Act(vec![Step::Delete { path }])))
            .class("small quiet")
    });
    Some(el(".viewer").child(el(".viewer-head").child(choice).maybe(delete)).child(content))
}

/// Only Kafka can begin at a time.
fn reprocess(model: &Model) -> Option<El> {
    let is_kafka = model.query_info()?.sources.iter().any(|source| source.format == "kafka");
    if !is_kafka || !model.config.editable || !model.config.shows("controls") {
        return None;
    }
    let start = model.run.scenario().sends().find_map(|send| send.timestamp).unwrap_or(model.story().frames[0].clock);
    let typed = model.chosen.start_time.clone().unwrap_or_else(|| format_timestamp(start));
    let time = clock::parse_instant(&typed);
    let input =
        el("input.input.small.mono").label("Time to read from").value(&typed).state("aria-invalid", time.is_none());
    let input = input.on_event(model, "input", |event| {
        let typed = field_value(event);
        Some(Action::choose(move |chosen| chosen.start_time = Some(typed.clone())))
    });
    let go = button(model, None, "Reprocess from", time.map(|time| Action::Program(ProgramAction::Reprocess(time))));
    let go = go.class("small").tip("Delete the checkpoint, and run the job again from the records of this time");
    Some(el(".pane-foot").child(go).child(input))
}
