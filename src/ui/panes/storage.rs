//! What the person must know about storage.

use crate::storage::Fault;
use crate::ui::dom::{El, text};
use crate::ui::model::StorageAction;
use crate::ui::widgets::{Tone, notice, small_button};
use crate::ui::{Action, Model};

pub fn notices(model: &Model) -> Vec<El> {
    let mishap = model.saving.mishap.as_ref().map(|fault| {
        let message = match fault {
            Fault::Deleted => "That run has been deleted.",
            Fault::Newer => "That run is from a newer version of Tideline, and is left as it is.",
            _ => "The browser's storage refused that. The saved runs are as they were.",
        };
        let dismiss = small_button(model, "Dismiss", Action::Storage(StorageAction::List));
        notice(Tone::Warn, text("p", message), vec![dismiss])
    });
    let wiped = model.saving.was_wiped.then(|| {
        let message = "The browser found its storage damaged and emptied it, so the runs saved here before are gone.";
        let dismiss = small_button(model, "Dismiss", Action::Storage(StorageAction::Wiped(false)));
        notice(Tone::Warn, text("p", message), vec![dismiss])
    });
    model.saving.fault().map(|fault| unsaved(model, &fault)).into_iter().chain(mishap).chain(wiped).collect()
}

fn unsaved(model: &Model, fault: &Fault) -> El {
    let button = |label, action| small_button(model, label, Action::Storage(action));
    let mut buttons = match fault {
        Fault::Unavailable | Fault::Newer => Vec::new(),
        Fault::Blocked | Fault::Full | Fault::Aborted(_) => vec![button("Try again", StorageAction::SaveAgain)],
        Fault::Deleted | Fault::Damaged(_) => vec![button("Save as a new run", StorageAction::SaveAgain)],
        Fault::Taken => {
            vec![button("Take over", StorageAction::TakeOver), button("Save as a new run", StorageAction::SaveAgain)]
        }
    };
    let export = Action::Download("scenario.json", |model| model.run.portable_scenario().to_json());
    buttons.push(small_button(model, "Export this run", export));
    let tone = if *fault == Fault::Unavailable { Tone::Info } else { Tone::Warn };
    notice(tone, text("p", &format!("{fault} The run goes on in memory.")), buttons)
}
