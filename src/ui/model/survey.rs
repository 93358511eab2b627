//! What holds for the whole run, wherever the scrubber is: its inputs and its stretch of event time.

use super::Model;
use crate::data::{EventId, Micros};
use crate::engine::fact::Input;
use crate::sim::import::{self, Inlet};
use crate::sim::story::{QueryStory, Story, Tick};
use crate::ui::timeline::Axis;

/// Each event that waits is parsed for its time, so of more than this a sample is drawn.
const MOST_WAITING: usize = 200;

pub struct Survey {
    pub inlets: Vec<Inlet>,
    pub axis: Axis,
    /// The latest ordinary event time, or else the clock.
    pub latest: Micros,
}

impl Survey {
    fn of(story: &Story, query: Option<&QueryStory>) -> Self {
        let mut inlets = import::inlets(&story.latest_queries());
        if inlets.is_empty() {
            inlets = story.inputs.iter().cloned().map(Inlet::plain).collect();
        }
        let clock = story.frames[story.last_tick()].clock;
        let mut survey = Self { inlets, axis: Axis::default(), latest: clock };
        let waiting = waiting_sample(story, story.last_tick());
        let unread = waiting.iter().filter_map(|event| survey.glance(story, *event).1).collect();
        let has_event_time = survey.inlets.iter().any(Inlet::has_event_time);
        (survey.axis, survey.latest) = Axis::around(query, unread, has_event_time, clock);
        survey
    }

    pub fn inlet_of(&self, input: &Input) -> Option<&Inlet> {
        self.inlets.iter().find(|inlet| inlet.input == *input)
    }

    fn glance(&self, story: &Story, event: EventId) -> (String, Option<Micros>) {
        let line = story.event_text(event);
        let inlet = story.arrival_of(event).and_then(|arrival| self.inlet_of(&arrival.input));
        inlet.map_or_else(|| (line.to_owned(), None), |inlet| inlet.glance(line))
    }
}

pub fn waiting_sample(story: &Story, at: Tick) -> Vec<EventId> {
    let waiting = story.waiting_events(at);
    waiting.iter().copied().step_by(waiting.len() / MOST_WAITING + 1).collect()
}

impl Model {
    pub fn survey(&self) -> &Survey {
        self.scene.survey.get_or_init(|| Survey::of(self.story(), self.query()))
    }

    /// An event in brief, and its event time.
    pub fn glance(&self, event: EventId) -> (String, Option<Micros>) {
        self.survey().glance(self.story(), event)
    }
}
