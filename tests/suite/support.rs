//! What several test modules need.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tideline::data::display;
use tideline::engine::fact::Input;
use tideline::sim::{self, Run, Scenario, Send, Step};

/// A path from the top of the checkout.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The files with this extension in a folder and below it, sorted.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if entry.is_dir() {
            files.extend(files_in(&entry, extension));
        } else if entry.extension().is_some_and(|own| own == extension) {
            files.push(entry);
        }
    }
    files.sort();
    files
}

/// A scenario from `json!({...})`, which need not give its version.
pub fn scenario(mut json: Value) -> Scenario {
    json["version"] = 1.into();
    Scenario::parse(&json.to_string()).unwrap()
}

/// The trace, as `tideline run --json` prints it.
pub fn trace(scenario: &Scenario) -> Value {
    serde_json::from_str(&sim::run(scenario).to_json()).unwrap()
}

/// A recorded scenario, by folder and name.
pub fn case(name: &str) -> Scenario {
    Scenario::parse(&fs::read_to_string(path(&format!("tests/conformance/cases/{name}.json"))).unwrap()).unwrap()
}

/// A new, empty folder for one test.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// One file of events for the job of the first visit, each as `ann 5 10:07`.
pub fn send(events: &[&str]) -> Step {
    let lines = events.iter().map(|event| {
        let [user, amount, time] = event.split(' ').collect::<Vec<_>>()[..] else { panic!("{event}") };
        format!("{{\"user\": \"{user}\", \"amount\": {amount}, \"time\": \"2024-03-01 {time}:00\"}}\n")
    });
    Step::Send(Send::new(Input::Folder("events".into()), lines.collect::<String>().into()))
}

/// The rows of the first sink as text, sorted, each with a star if it is marked as repeated.
pub fn sink_rows(run: &Run) -> Vec<String> {
    let (story, at) = (run.story(), run.story().last_tick());
    let Some(view) = story.sink_at(&story.sinks[0], &run.store_at(at), at) else { return Vec::new() };
    let rows = view.table.rows.iter().enumerate().map(|(index, row)| {
        let cells = row.iter().zip(view.table.schema.iter()).map(|(value, field)| display(value, &field.data_type));
        let text = cells.collect::<Vec<_>>().join(" ").replace("2024-03-01 ", "");
        text + if view.repeat(index).is_some() { " *" } else { "" }
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort();
    rows
}

/// Python that defines every public name of the module `m` and every member of its classes, and prints `True`.
pub const LOAD_EVERYTHING: &str = "values = [getattr(m, name) for name in dir(m) if name[0] != '_']
members = [dir(value) for value in values if isinstance(value, type)]
print(values != [])";
