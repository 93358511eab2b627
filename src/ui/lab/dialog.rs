//! The one modal dialog.

use gloo_timers::callback::Timeout;
use web_sys::HtmlDialogElement;
use yew::NodeRef;

use super::{action, embed, import, large, lesson_list, runs, share, traffic};
use crate::ui::dom::{El, el, text};
use crate::ui::widgets::{Tone, icon_button, notice};
use crate::ui::{Action, Model, icons};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialog {
    Lessons,
    Runs,
    Share,
    Embed,
    Download,
    Traffic,
    Import,
    Large,
    /// Only a message.
    Problem,
}

#[derive(Default)]
pub struct State {
    open: Option<Dialog>,
    message: Option<(Tone, String)>,
    node: NodeRef,
}

struct Page {
    title: &'static str,
    prepare: fn(&mut Model),
    view: fn(&Model) -> El,
}

/// In the order of `Dialog`.
const PAGES: [Page; 9] = [
    Page { title: "Lessons", prepare: lesson_list::load, view: lesson_list::view },
    Page { title: "Saved runs", prepare: runs::load, view: runs::view },
    Page { title: "Share this run", prepare: share::make_link, view: share::link },
    Page { title: "Put this run in a course", prepare: embed::make_snippet, view: embed::view },
    Page { title: "Take it with you", prepare: |_| {}, view: share::downloads },
    Page { title: "Generate traffic", prepare: |_| {}, view: traffic::view },
    Page { title: "Import events", prepare: import::take_typed_text, view: import::view },
    Page { title: "A large run", prepare: |_| {}, view: large::view },
    Page { title: "That did not work", prepare: |_| {}, view: |_| el("div") },
];

impl Dialog {
    pub fn opener(self) -> Action {
        action(move |model| self.open(model))
    }

    pub fn open(self, model: &mut Model) {
        let state = &mut model.lab.dialog;
        (state.open, state.message) = (Some(self), None);
        let node = state.node.clone();
        // Once it has been drawn, so that the focus has somewhere to go.
        Timeout::new(0, move || drop(node.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal()))).forget();
        (PAGES[self as usize].prepare)(model);
    }
}

/// The browser gives the focus back, and then reports the closing.
pub fn close(model: &mut Model) {
    model.lab.dialog.node.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close);
}

pub fn tell(model: &mut Model, message: &str) {
    model.lab.dialog.message = Some((Tone::Good, message.to_owned()));
}

pub fn fail(model: &mut Model, cause: String) {
    if model.lab.dialog.open.is_none() {
        Dialog::Problem.open(model);
    }
    model.lab.dialog.message = Some((Tone::Bad, cause));
}

pub fn view(model: &Model) -> Option<El> {
    let state = &model.lab.dialog;
    let page = &PAGES[state.open? as usize];
    let closer = icon_button(model, icons::CLOSE, "Close", Some(action(close))).class("quiet push");
    let message = state.message.as_ref().map(|(tone, message)| notice(*tone, text("p", message), Vec::new()));
    let dialog = el("dialog.dialog")
        .bind(&state.node)
        .attr("aria-labelledby", "dialog-title")
        .on(model, "close", action(closed))
        .child(el(".dialog-head").child(text("h2", page.title).attr("id", "dialog-title")).child(closer))
        .children(vec![(page.view)(model).class("dialog-body").key(page.title)])
        .child(el(".dialog-message").role("status").maybe(message));
    Some(dialog)
}

fn closed(model: &mut Model) {
    model.lab.dialog.open = None;
    large::closed(model);
}
