//! Ends a step that would never end by itself, such as a query that reads its own sink.

use super::limits::{
    BATCHES_AT_ONCE, BATCHES_PER_DRAIN, ROWS_PER_DRAIN, UNITS_PER_BYTE, UNITS_PER_EVENT, WAITS_PER_DRAIN,
    WORK_PER_EVENT,
};
use super::moment::{Happening, Moment};
use crate::data::limits::DRAIN_WORK;
use crate::data::{Error, ErrorKind, Micros, Result, work};
use crate::engine::fact::Fact;

#[derive(Clone, Default)]
pub struct Budget {
    /// Events from outside the job, in the whole run.
    events: usize,
    event_bytes: u64,
    batches: usize,
    /// When the latest batch ended, and how many ended then.
    at_once: (Micros, usize),
    rows: usize,
    waits: usize,
    work: u64,
    /// The program or a query has failed for lack of work to spend.
    is_refused: bool,
}

impl Budget {
    pub fn begin_step(&mut self) {
        *self = Self { events: self.events, event_bytes: self.event_bytes, ..Self::default() };
    }

    /// Limits and counts work until `end_work`, `count` or `check`, which leaves out what observers do.
    pub fn begin_work(&self) {
        work::allow(self.most_work().saturating_sub(self.work));
    }

    fn most_work(&self) -> u64 {
        DRAIN_WORK as u64 + self.events as u64 * UNITS_PER_EVENT + self.event_bytes * UNITS_PER_BYTE
    }

    pub fn end_work(&mut self) {
        self.work = self.work.saturating_add(work::finish());
    }

    fn is_overworked(&mut self) -> bool {
        self.end_work();
        self.work > self.most_work()
    }

    /// Whether the run has shown why it must stop.
    pub fn is_refused(&self) -> bool {
        self.is_refused
    }

    pub fn count_wait(&mut self) {
        self.waits += 1;
    }

    pub fn count(&mut self, moment: &Moment) {
        self.is_refused = self.is_overworked() && moment.errors().any(|error| error.kind() == ErrorKind::NotSimulated);
        for fact in &moment.facts {
            match (fact, &moment.happening) {
                (Fact::Sent { text, .. }, Happening::Outside) => {
                    self.events += memchr::memchr_iter(b'\n', text.as_bytes()).count();
                    self.event_bytes += text.len() as u64;
                }
                (Fact::Progress(progress), _) => {
                    self.batches += 1;
                    let (time, count) = self.at_once;
                    self.at_once = (moment.clock, if time == moment.clock { count + 1 } else { 1 });
                    self.rows = self.rows.saturating_add(progress.input_rows);
                }
                _ => {}
            }
        }
    }

    pub fn check(&mut self) -> Result<()> {
        if self.is_overworked() {
            return Err(work::refusal());
        }
        let earned = self.events.saturating_mul(WORK_PER_EVENT);
        if self.batches.saturating_sub(earned) > BATCHES_PER_DRAIN {
            return Err(Error::limit("batches in one drain, as when a query reads what it writes", BATCHES_PER_DRAIN));
        }
        if self.at_once.1.saturating_sub(earned) > BATCHES_AT_ONCE {
            return Err(Error::limit("batches in a row, as when a query reads what it writes", BATCHES_AT_ONCE));
        }
        if self.rows.saturating_sub(earned) > ROWS_PER_DRAIN {
            return Err(Error::limit("rows that the job itself makes and reads in one drain", ROWS_PER_DRAIN));
        }
        if self.waits > WAITS_PER_DRAIN {
            return Err(Error::limit("sleeps and waits in one run of a program", WAITS_PER_DRAIN));
        }
        Ok(())
    }
}
