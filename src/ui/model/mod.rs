//! All that the page knows, and the one reducer that changes it.

mod events;
mod playback;
mod program;
mod replay;
mod saving;
mod scene;
mod slice;
mod survey;

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use web_sys::Element;
use yew::Callback;

pub use events::{Entry, EventAction};
pub use playback::{Playback, Speed};
pub use program::{Program, ProgramAction};
pub use replay::{Replay, Sequel};
pub use saving::{Saving, StorageAction};
pub use scene::{Chosen, Scene, Selection, StateTable};
pub use slice::{SLICE_MS, slice};

use super::app::Setup;
use super::editor::Editor;
use super::host::{Config, Services};
use super::lab;
use super::viewport::Viewports;
use crate::data::{Micros, work};
use crate::sim::story::{Story, Tick};
use crate::sim::{Run, Scenario, Step};

#[derive(Clone)]
pub enum Action {
    /// Begins a new run, which Reset then returns to.
    Open(Rc<Scenario>),
    Reset,
    Undo,
    /// Adds steps to the run, which branches if it is rewound.
    Act(Vec<Step>),
    Step,
    RunBatch,
    Play(bool),
    SetSpeed(Speed),
    Restart,
    Scrub(Tick),
    CancelReplay,
    Event(EventAction),
    Program(ProgramAction),
    Storage(StorageAction),
    /// A write to storage has ended, well or badly.
    Written,
    Lab(lab::Action),
    Select(Selection),
    /// Changes what the panes show, and nothing of the run.
    Choose(Rc<dyn Fn(&mut Chosen)>),
    /// Downloads a file of this name, whose text is made only now.
    Download(&'static str, fn(&Model) -> String),
    /// Moves the timeline's cursor.
    Hover(Option<Micros>),
    DismissGuide,
    ToggleTheme,
    Wake(Alarm),
    /// The Event box now holds this.
    Type(String),
    /// Looks at the viewports again.
    Measure,
}

#[derive(Clone, Copy)]
pub enum Alarm {
    Playback,
    Replay,
    CheckProgram,
    TellHost,
    Redraw,
    Lab,
}

pub struct Model {
    pub config: Rc<Config>,
    pub services: Services,
    root: Element,
    pub dispatch: Callback<Action>,
    /// False until the first run is there to draw.
    pub is_ready: bool,
    pub run: Run,
    /// Where the scrubber is.
    pub at: Tick,
    pub scene: Scene,
    /// What Reset returns to.
    pub origin: Scenario,
    /// The origin of a stored run that has none of its own.
    home: Scenario,
    /// The runs that Undo returns to, oldest first.
    pub earlier: Vec<Scenario>,
    /// A long run that is being played, to take the place of this one.
    pub replay: Option<Replay>,
    pub playback: Playback,
    pub program: Program,
    pub entry: Entry,
    pub chosen: Chosen,
    pub selection: Selection,
    pub hover: Option<Micros>,
    pub saving: Saving,
    pub editor: Editor,
    pub viewports: Viewports,
    pub theme: String,
    pub shows_guide: bool,
    pub lab: lab::State,
    /// What made the last change, if more of the same are to be undone with it.
    gesture: Option<replay::Gesture>,
    alarms: [Option<Timeout>; 6],
}

impl Action {
    pub fn choose(change: impl Fn(&mut Chosen) + 'static) -> Self {
        Self::Choose(Rc::new(change))
    }
}

impl Model {
    pub fn new(setup: &Setup, dispatch: Callback<Action>) -> Self {
        let Setup { config, services, .. } = setup;
        let remembered = services.recall("theme").filter(|_| config.theme == "auto");
        let mut model = Self {
            config: config.clone(),
            services: services.clone(),
            root: setup.root.clone(),
            dispatch,
            is_ready: false,
            run: Run::begin(Scenario::default()),
            at: 0,
            scene: Scene::default(),
            origin: setup.open.as_ref().unwrap_or(&setup.origin).clone(),
            home: setup.origin.clone(),
            earlier: Vec::new(),
            replay: None,
            playback: Playback::default(),
            program: Program::default(),
            entry: Entry::default(),
            chosen: Chosen::default(),
            selection: Selection::Nothing,
            hover: None,
            saving: Saving::default(),
            editor: Editor::default(),
            viewports: Viewports::default(),
            theme: remembered.unwrap_or_else(|| config.theme.clone()),
            shows_guide: !config.embedded && services.recall("guide").is_none(),
            lab: lab::State::default(),
            gesture: None,
            alarms: Default::default(),
        };
        model.open_storage(setup.open.is_none());
        model
    }

    pub fn story(&self) -> &Story {
        self.run.story()
    }

    /// Gives whether the page needs drawing again.
    pub fn reduce(&mut self, action: Action) -> bool {
        slice::renew_ration();
        let has_changed = self.apply(action);
        let was_cut_short = work::take_cut_short();
        if was_cut_short {
            lab::give_up(self);
        }
        has_changed || was_cut_short
    }

    fn apply(&mut self, action: Action) -> bool {
        match action {
            Action::Type(text) => return self.entry.retype(text),
            Action::Measure => return self.viewports.measure(&self.root),
            Action::Written => {
                self.note_written();
                return false;
            }
            Action::Wake(Alarm::Lab) => return lab::work(self),
            Action::Wake(Alarm::Redraw) => {}
            Action::Open(scenario) => self.open(Scenario::clone(&scenario)),
            Action::Reset => self.start_replay(self.origin.clone(), Sequel::Reset, None),
            Action::Undo => self.undo(),
            Action::Act(steps) => self.act(steps),
            Action::Step => self.step(false),
            Action::RunBatch => self.step(true),
            Action::Play(on) => self.play(on),
            Action::SetSpeed(speed) => self.playback.speed = speed,
            Action::Restart => self.restart(),
            Action::Scrub(tick) => self.scrub(tick),
            Action::CancelReplay => self.cancel_replay(),
            Action::Event(action) => self.reduce_event(action),
            Action::Program(action) => self.reduce_program(action),
            Action::Storage(action) => self.reduce_storage(action),
            Action::Lab(action) => lab::reduce(self, action),
            Action::Select(selection) => self.select(selection),
            Action::Choose(change) => self.choose(&*change),
            Action::Download(name, text) => self.services.download(name, &text(self)),
            Action::Hover(time) => self.hover = time,
            Action::DismissGuide => self.dismiss_guide(),
            Action::ToggleTheme => self.toggle_theme(),
            Action::Wake(Alarm::Playback) => self.advance(),
            Action::Wake(Alarm::Replay) => self.continue_replay(),
            Action::Wake(Alarm::CheckProgram) => self.check_program(),
            Action::Wake(Alarm::TellHost) => self.services.changed(&self.run.scenario().to_json()),
        }
        true
    }

    /// Replaces any earlier setting of the same alarm.
    pub fn set_alarm(&mut self, alarm: Alarm, milliseconds: u32) {
        let dispatch = self.dispatch.clone();
        self.alarms[alarm as usize] = Some(Timeout::new(milliseconds, move || dispatch.emit(Action::Wake(alarm))));
    }

    fn dismiss_guide(&mut self) {
        self.shows_guide = false;
        self.services.remember("guide", "dismissed");
    }

    fn toggle_theme(&mut self) {
        let system = web_sys::window().and_then(|window| window.match_media("(prefers-color-scheme: dark)").ok()?);
        let is_dark = self.theme == "dark" || (self.theme != "light" && system.is_some_and(|query| query.matches()));
        self.theme = if is_dark { "light" } else { "dark" }.to_owned();
        self.services.remember("theme", &self.theme);
    }
}
