//! The history of a run, as the page draws it. Everything carries the tick at which it happened, so looking at an
//! earlier tick filters the history and replays nothing.

mod batch;
mod explain;
mod narrate;
mod periods;
mod query;
mod sinks;
mod state;
mod words;

use std::rc::Rc;

pub use batch::{Batch, BatchEnd, Mark, NO_EVENT, Outcome};
pub use explain::Explanation;
pub use periods::{Period, PeriodKind};
pub use query::{Launch, QueryStatus, QueryStory};
pub use sinks::{Repeat, Sink, SinkView, Written, target_name};
pub use state::{Band, BandEnd, StateLine, StateView};
pub use words::{count, input_name, span_text, time_text};

use super::moment::{Happening, Interrupted, Moment, Move, Position};
use crate::data::{Error, EventId, Micros};
use crate::engine::fact::{Fact, Input, QueryInfo};

/// Indexes `Story::frames`: a place where the scrubber can stop.
pub type Tick = usize;

/// The run just after one action or one phase of a batch.
pub struct Frame {
    pub position: Position,
    /// Processing time.
    pub clock: Micros,
    /// The most telling thing that happened.
    pub happening: Happening,
    pub status: Status,
    /// What Step would do next, and at what processing time.
    pub next: Option<(Move, Micros)>,
}

#[derive(Clone)]
pub enum Status {
    NotStarted,
    Running,
    /// Every query ended by itself, or the program started none.
    Finished,
    Stopped,
    Crashed(Option<Interrupted>),
    Failed(Error),
}

/// Lines that arrived together.
pub struct Arrival {
    pub tick: Tick,
    pub input: Input,
    pub first_event: EventId,
    /// The index of the `send` step, unless the lines were there from the start or the program wrote them.
    pub step: Option<usize>,
    /// Nothing was listening.
    pub is_lost: bool,
    text: Rc<str>,
    line_ends: Vec<u32>,
}

impl Arrival {
    pub fn events(&self) -> std::ops::Range<EventId> {
        self.first_event..self.first_event.saturating_add(self.line_ends.len() as EventId)
    }

    /// The line as it was sent. `event` must be one of `events`.
    pub fn line(&self, event: EventId) -> &str {
        let index = (event - self.first_event) as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.line_ends[before] + 1);
        &self.text[start as usize..self.line_ends[index] as usize]
    }
}

#[derive(Default)]
pub struct Story {
    pub frames: Vec<Frame>,
    /// The folders, topics and ports that the program reads, in the order it opened them.
    pub inputs: Vec<Input>,
    pub arrivals: Vec<Arrival>,
    /// One for each label, across restarts.
    pub queries: Vec<QueryStory>,
    pub sinks: Vec<Sink>,
    /// Standard output, in pieces.
    pub console: Vec<(Tick, String)>,
    /// Failures of the program, of cells and of queries.
    pub errors: Vec<(Tick, Error)>,
    /// What will have ended the job, once nothing of it runs.
    failure: Option<Error>,
}

impl Story {
    pub fn last_tick(&self) -> Tick {
        self.frames.len().saturating_sub(1)
    }

    /// Each query as it last started.
    pub fn latest_queries(&self) -> Vec<Rc<QueryInfo>> {
        self.queries.iter().filter_map(|query| Some(query.launches.last()?.info.clone())).collect()
    }

    pub fn arrival_of(&self, event: EventId) -> Option<&Arrival> {
        let after = self.arrivals.partition_point(|arrival| arrival.first_event <= event);
        self.arrivals[..after].last().filter(|arrival| arrival.events().contains(&event))
    }

    /// The line as it was sent.
    pub fn event_text(&self, event: EventId) -> &str {
        self.arrival_of(event).map_or("", |arrival| arrival.line(event))
    }

    /// How many events had arrived by `at`. They are numbered from 0.
    pub fn event_count(&self, at: Tick) -> usize {
        let after = self.arrivals.partition_point(|arrival| arrival.tick <= at);
        self.arrivals[..after].last().map_or(0, |arrival| arrival.events().end as usize)
    }

    /// The events that had arrived by `at` and that no batch had read.
    pub fn waiting_events(&self, at: Tick) -> Vec<EventId> {
        let mut is_read = vec![false; self.event_count(at)];
        for batch in self.queries.iter().flat_map(|query| query.batches_until(at)) {
            for mark in batch.marks_at(at) {
                if let Some(flag) = is_read.get_mut(mark.event as usize) {
                    *flag = true;
                }
            }
        }
        let wanted = self.arrivals.iter().filter(|sent| sent.tick <= at && self.inputs.contains(&sent.input));
        let events = wanted.filter(|sent| !sent.is_lost).flat_map(Arrival::events);
        events.filter(|event| is_read.get(*event as usize) == Some(&false)).collect()
    }

    pub(super) fn add(&mut self, moment: Moment, is_running: bool) {
        let tick = self.open_frame(&moment);
        if matches!(moment.happening, Happening::Started) {
            self.failure = None;
        }
        if !is_running || matches!(moment.happening, Happening::Phase(_)) {
            self.failure = self.failure.take().or_else(|| moment.errors().next().cloned());
        }
        self.errors.extend(moment.errors().map(|error| (tick, error.clone())));
        let acting = match &moment.happening {
            Happening::Phase(done) => Some(self.query_index(&done.query.label)),
            _ => None,
        };
        let step = moment.position.step.checked_sub(1).filter(|_| matches!(moment.happening, Happening::Outside));
        for fact in moment.facts {
            self.add_fact(fact, acting, step, tick);
        }
        match (&moment.happening, acting) {
            (Happening::Phase(done), Some(index)) => self.queries[index].end_phase(done.phase, tick),
            (Happening::Crashed(interrupted), _) => {
                for query in &mut self.queries {
                    query.crash(interrupted.as_ref(), tick, moment.clock);
                }
                self.forget_memory_tables(tick);
            }
            (Happening::Started, _) => self.forget_memory_tables(tick),
            _ => {}
        }
        let frame = &mut self.frames[tick];
        frame.status = status_after(&frame.status, &moment.happening, self.failure.clone(), is_running);
    }

    /// Moments at one position share a frame, since a run cannot pause between them.
    fn open_frame(&mut self, moment: &Moment) -> Tick {
        let (position, clock, happening) = (moment.position, moment.clock, moment.happening.clone());
        match self.frames.last_mut() {
            Some(frame) if frame.position == position => {
                frame.clock = clock;
                if !matches!(happening, Happening::Program | Happening::Outside) {
                    frame.happening = happening;
                }
            }
            last => {
                let status = last.map_or(Status::NotStarted, |frame| frame.status.clone());
                self.frames.push(Frame { position, clock, happening, status, next: None });
            }
        }
        self.last_tick()
    }

    fn add_fact(&mut self, fact: Fact, acting: Option<usize>, step: Option<usize>, tick: Tick) {
        let clock = self.frames[tick].clock;
        match fact {
            Fact::Printed(text) => self.console.push((tick, text)),
            Fact::Sent { input, first_event, text, lost } => {
                let mut line_ends: Vec<u32> =
                    memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end as u32).collect();
                if !text.is_empty() && !text.ends_with('\n') {
                    line_ends.push(text.len() as u32);
                }
                self.arrivals.push(Arrival { tick, input, first_event, step, is_lost: lost, text, line_ends });
            }
            Fact::InputOpened(input) if !self.inputs.contains(&input) => self.inputs.push(input),
            Fact::QueryStarted { info, recovery } => {
                if let Some(target) = &info.target {
                    self.sink_index(target, tick);
                }
                let index = self.query_index(&info.label);
                self.queries[index].launch(info, recovery, tick, clock);
            }
            Fact::QueryEnded { label, error } => {
                let index = self.query_index(&label);
                self.queries[index].end(error, tick, clock);
            }
            Fact::Wrote { target, kind, table, line } => {
                let by = acting.and_then(|query| Some((query, self.queries[query].batches.len().checked_sub(1)?)));
                let index = self.sink_index(&target, tick);
                self.sinks[index].add(Written::new(tick, by, kind, table, line));
            }
            fact => {
                // State can be loaded as a query starts, outside any phase.
                let latest = || (0..self.queries.len()).max_by_key(|index| self.queries[*index].launch_order());
                let Some(index) = acting.or_else(latest) else { return };
                if let Fact::BatchPlanned(plan) = &fact {
                    self.expect_repeats(index, plan.id);
                }
                self.queries[index].add(fact, tick, clock);
            }
        }
    }

    fn query_index(&mut self, label: &str) -> usize {
        self.queries.iter().position(|query| query.label == label).unwrap_or_else(|| {
            self.queries.push(QueryStory::new(label));
            self.queries.len() - 1
        })
    }
}

fn status_after(before: &Status, happening: &Happening, error: Option<Error>, is_running: bool) -> Status {
    match (happening, before, error) {
        (Happening::Crashed(interrupted), ..) => Status::Crashed(interrupted.clone()),
        (Happening::Started, ..) => Status::Running,
        _ if is_running => Status::Running,
        (Happening::Outside, Status::NotStarted, _) => Status::NotStarted,
        (_, Status::Running, Some(error)) => Status::Failed(error),
        (Happening::Stopped, Status::Running, None) => Status::Stopped,
        (_, Status::Running, None) => Status::Finished,
        (_, ended, _) => ended.clone(),
    }
}
