//! What the sinks of a run hold, and how that differs from another run's.

use std::rc::Rc;

use super::Verdict;
use crate::data::{Line, Map, Table, Value};
use crate::engine::fact::{Fact, Target, WriteKind};
use crate::engine::io;
use crate::sim::moment::{Happening, Moment};
use crate::storage::Store;

/// Of a Kafka record, a consumer's result depends only on these.
const RECORD_COLUMNS: [&str; 2] = ["key", "value"];

#[derive(Clone, Default)]
pub struct Outputs {
    /// What batches wrote to.
    sinks: Vec<Output>,
    /// What batches printed, which is all that some `foreachBatch` functions do.
    printed: Vec<Value>,
}

#[derive(Clone)]
pub struct Output {
    pub target: Target,
    /// Of the latest write that was not skipped.
    pub kind: WriteKind,
    pub line: Option<Line>,
    /// For the console and for memory, which keep nothing in the store.
    logged: Vec<Rc<Table>>,
}

/// How many of each row each sink holds. `None` stands for printed lines.
#[derive(Default)]
pub struct Contents(Vec<(Option<Target>, Counts)>);

type Counts = Map<Vec<Value>, usize>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Difference {
    /// Further copies of rows that should be there.
    pub duplicated: usize,
    pub missing: usize,
    /// Rows that should not be there at all.
    pub foreign: usize,
    /// The first sink that differs.
    pub target: Option<Target>,
}

impl Difference {
    pub fn verdict(&self) -> Verdict {
        match (self.duplicated, self.missing, self.foreign) {
            (0, 0, 0) => Verdict::Same,
            (_, 0, 0) => Verdict::Duplicates,
            (0, _, 0) => Verdict::Lost,
            _ => Verdict::Different,
        }
    }
}

impl Outputs {
    pub fn add(&mut self, moment: &Moment) {
        match moment.happening {
            Happening::Started => {
                let in_memory = self.sinks.iter_mut().filter(|sink| matches!(sink.target, Target::Memory(_)));
                in_memory.for_each(|sink| sink.logged.clear());
            }
            Happening::Phase(_) => moment.facts.iter().for_each(|fact| self.add_fact(fact)),
            _ => {}
        }
    }

    pub fn sink(&self, target: &Target) -> Option<&Output> {
        self.sinks.iter().find(|sink| sink.target == *target)
    }

    fn add_fact(&mut self, fact: &Fact) {
        match fact {
            Fact::Printed(text) if self.sinks.is_empty() => {
                // A table's borders and header are not results.
                let lines = text.lines().skip(if text.starts_with("+-") { 3 } else { 0 });
                self.printed.extend(lines.filter(|line| !line.is_empty() && !line.starts_with("+-")).map(Value::from));
            }
            Fact::Wrote { target, kind, table, line } => {
                let index = self.sinks.iter().position(|sink| sink.target == *target).unwrap_or_else(|| {
                    self.sinks.push(Output {
                        target: target.clone(),
                        kind: kind.clone(),
                        line: line.clone(),
                        logged: Vec::new(),
                    });
                    self.sinks.len() - 1
                });
                let sink = &mut self.sinks[index];
                if matches!(kind, WriteKind::Skipped(_)) {
                    return;
                }
                (sink.kind, sink.line) = (kind.clone(), line.clone());
                if *kind == WriteKind::Overwrite && *target != Target::Console {
                    sink.logged.clear();
                }
                if matches!(target, Target::Console | Target::Memory(_)) {
                    sink.logged.push(table.clone());
                }
            }
            _ => {}
        }
    }

    /// The sinks that count. The console is a log, so it does only where there is no other.
    fn counted(&self) -> Vec<Option<Target>> {
        let others =
            self.sinks.iter().map(|sink| Some(sink.target.clone())).filter(|target| *target != Some(Target::Console));
        let others: Vec<_> = others.collect();
        if others.is_empty() { vec![self.sinks.first().map(|console| console.target.clone())] } else { others }
    }

    fn each_row(&self, target: Option<&Target>, store: &Store, visit: &mut dyn FnMut(&[Value])) {
        match target {
            None => self.printed.chunks(1).for_each(visit),
            Some(target @ (Target::Console | Target::Memory(_))) => {
                self.sink(target)
                    .iter()
                    .flat_map(|sink| &sink.logged)
                    .flat_map(|table| table.rows.iter())
                    .for_each(visit);
            }
            Some(target) => {
                let Some(table) = io::read_target(store, target) else { return };
                if !matches!(target, Target::Topic(_)) {
                    return table.rows.iter().for_each(visit);
                }
                let columns = RECORD_COLUMNS.map(|name| table.schema.iter().position(|field| *field.name == *name));
                for row in table.rows.iter() {
                    visit(&columns.map(|column| column.map_or(Value::Null, |column| row[column].clone())));
                }
            }
        }
    }
}

impl Contents {
    pub fn of(outputs: &Outputs, store: &Store) -> Self {
        let sinks = outputs.counted().into_iter().map(|target| {
            let mut counts = Map::default();
            outputs.each_row(target.as_ref(), store, &mut |row| *counts.entry(row.to_vec()).or_insert(0) += 1);
            (target, counts)
        });
        Self(sinks.collect())
    }

    pub fn difference(&self, outputs: &Outputs, store: &Store) -> Difference {
        let (mut difference, empty) = (Difference::default(), Map::default());
        let mut new_sinks = outputs.counted();
        new_sinks.retain(|target| {
            target.as_ref().is_some_and(|it| *it != Target::Console) && self.0.iter().all(|(known, _)| known != target)
        });
        let sinks = self
            .0
            .iter()
            .map(|(target, counts)| (target, counts))
            .chain(new_sinks.iter().map(|target| (target, &empty)));
        for (target, expected) in sinks {
            let mut found = vec![0_usize; expected.len()];
            let was_same = difference.verdict() == Verdict::Same;
            outputs.each_row(target.as_ref(), store, &mut |row| match expected.get_index_of(row) {
                Some(index) => found[index] += 1,
                None => difference.foreign += 1,
            });
            for (found, expected) in found.iter().zip(expected.values()) {
                difference.duplicated += found.saturating_sub(*expected);
                difference.missing += expected.saturating_sub(*found);
            }
            if was_same && difference.verdict() != Verdict::Same {
                difference.target = Some(target.clone().unwrap_or(Target::Console));
            }
        }
        difference
    }
}
