//! Sending events, and moving or removing those that were sent.

use super::replay::Gesture;
use super::scene::Held;
use super::{Model, Selection, Sequel};
use crate::data::{EventId, Micros};
use crate::engine::fact::Phase;
use crate::sim::import::{Ambiguity, Hints, Inlet, Question};
use crate::sim::{Send, Step};

/// What a click on the timeline sends, in turn.
const KEYS: [&str; 2] = ["ann", "bob"];
const MOST_ROWS: usize = 5;

#[derive(Clone)]
pub enum EventAction {
    /// Sends what is typed.
    Send,
    Answer(Ambiguity, bool),
    /// Sends a made-up event to the inlet at this index.
    Add(usize, Micros),
    /// Pauses, sends a made-up event, and steps until its batch lacks only the commit.
    AddUncommitted,
    /// Picks an event up, with the pointer at this x.
    Grab(EventId, f64),
    Release,
    Move(EventId, Micros),
    Remove(EventId),
}

/// The Event box.
#[derive(Default)]
pub struct Entry {
    pub text: String,
    /// Why the text was not sent.
    pub problems: Vec<String>,
    pub question: Option<Question>,
    /// What was assumed about the text that was sent last.
    pub notes: Vec<String>,
    answers: Vec<(Ambiguity, bool)>,
}

impl Entry {
    /// The height of the box, in lines.
    pub fn rows(&self) -> usize {
        self.text.split('\n').take(MOST_ROWS).count()
    }

    /// Takes in what is typed. Gives whether anything but the text has changed, since the box shows that already.
    pub fn retype(&mut self, text: String) -> bool {
        let before = std::mem::replace(self, Self { text, ..Self::default() });
        let had_answer = !before.problems.is_empty() || !before.notes.is_empty() || before.question.is_some();
        had_answer || before.rows() != self.rows()
    }
}

impl Model {
    pub(super) fn reduce_event(&mut self, action: EventAction) {
        match action {
            EventAction::Send => self.send_typed(),
            EventAction::Answer(about, yes) => {
                self.entry.answers.push((about, yes));
                self.send_typed();
            }
            EventAction::Add(inlet, time) => self.add(inlet, time),
            EventAction::AddUncommitted => self.add_uncommitted(),
            EventAction::Grab(event, x) => {
                (self.gesture, self.hover) = (None, None);
                self.scene.held = Some(Held { event, axis: self.survey().axis, grabbed_at: Some(x) });
                self.select(Selection::Event(event));
            }
            EventAction::Release => self.scene.held = None,
            EventAction::Move(event, time) => drop(self.move_event(event, time)),
            EventAction::Remove(event) => drop(self.remove_event(event)),
        }
    }

    /// Where typed events go.
    pub fn inlet(&self) -> Option<&Inlet> {
        let inlets = &self.survey().inlets;
        inlets.get(self.chosen.inlet).or(inlets.first())
    }

    /// Adds the sends to the run, and selects the event if there is just one.
    pub fn send(&mut self, sends: Vec<Send>) {
        self.catch_up();
        let first = self.story().event_count(self.at) as EventId;
        let is_single = sends.iter().map(Send::line_count).sum::<usize>() == 1;
        self.selection = if is_single { Selection::Event(first) } else { Selection::Nothing };
        self.act(sends.into_iter().map(Step::Send).collect());
    }

    fn send_typed(&mut self) {
        if self.is_another_job() {
            self.replay_edits();
        }
        let is_caught_up = self.catch_up();
        let hints = Hints::answered(self.survey().latest, &self.entry.answers);
        let imported = match self.inlet() {
            _ if !is_caught_up => Err("Wait for the replay to finish, or cancel it.".to_owned()),
            None => Err("This job reads no folder, topic or port that an event could go to.".to_owned()),
            Some(inlet) if self.entry.text.trim().is_empty() => {
                Err(format!("Type an event first, such as {}", inlet.sample(hints.now)))
            }
            Some(inlet) => Ok(inlet.import(&self.entry.text, &hints)),
        };
        match imported {
            Err(problem) => self.entry.problems = vec![problem],
            Ok(imported) if imported.sends.is_empty() => {
                let is_one_line = !self.entry.text.trim().contains('\n');
                let problems = imported.problems.iter().map(|problem| match &problem.column {
                    Some(column) if is_one_line => format!("{column}: {}", problem.message),
                    None if is_one_line => problem.message.clone(),
                    _ => problem.to_string(),
                });
                (self.entry.problems, self.entry.question) = (problems.collect(), imported.question);
            }
            Ok(imported) => {
                self.entry = Entry { notes: imported.notes, ..Entry::default() };
                self.send(imported.sends);
            }
        }
    }

    fn add(&mut self, inlet: usize, time: Micros) {
        let count = self.story().event_count(self.at);
        if let Some(inlet) = self.survey().inlets.get(inlet).or(self.inlet()) {
            // The sides of a join match only on equal keys.
            let key = KEYS[if self.survey().inlets.len() > 1 { 0 } else { count % KEYS.len() }];
            self.send(vec![inlet.make(key, count as u32 % 9 + 1, time)]);
        }
    }

    fn add_uncommitted(&mut self) {
        self.playback.is_on = false;
        self.act(vec![Step::Drain]);
        self.add(0, self.survey().latest);
        self.act(vec![Step::Phases(Phase::WriteCommit as u32)]);
    }

    /// The index of the step that sent `event`, the step itself, and the event's line in it.
    pub fn origin_of(&self, event: EventId) -> Option<(usize, &Send, usize)> {
        let arrival = self.story().arrival_of(event).filter(|_| self.config.shows("event"))?;
        let Step::Send(send) = self.run.scenario().steps.get(arrival.step?)? else { return None };
        Some((arrival.step?, send, (event - arrival.first_event) as usize))
    }

    /// The event time of an event that the person may move.
    pub fn movable_time(&self, event: EventId) -> Option<Micros> {
        self.origin_of(event).and_then(|_| self.glance(event).1)
    }

    fn move_event(&mut self, event: EventId, time: Micros) -> Option<()> {
        let (step, send, line) = self.origin_of(event)?;
        let sends = self.survey().inlet_of(&send.input)?.moved(send, line, time)?;
        self.scene.held = self.scene.held.map(|held| Held { grabbed_at: None, ..held });
        let moved = self.run.scenario().with_sends_at(step, sends);
        self.start_replay(moved, Sequel::Branch(Vec::new()), Some(Gesture::Move(event)));
        Some(())
    }

    fn remove_event(&mut self, event: EventId) -> Option<()> {
        let (step, _, line) = self.origin_of(event)?;
        self.selection = Selection::Nothing;
        self.start_replay(self.run.scenario().without_event(step, line), Sequel::Branch(Vec::new()), None);
        Some(())
    }
}
