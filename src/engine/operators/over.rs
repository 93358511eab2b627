//! Functions over a window of rows: ranks, neighbours, and aggregates over a frame.

use std::ops::Range;
use std::rc::Rc;

use super::aggregate::Aggregates;
use super::formula::Formulas;
use super::order::{Sorted, Sorter, compare};
use super::{Operator, concat};
use crate::data::{DataType, Error, Result, Value};
use crate::engine::context::Context;
use crate::engine::optimizer::Step;
use crate::plan::typed::Typed;
use crate::plan::{SortKey, WindowCall, WindowFrame};

enum Function {
    Ranking(Rc<str>, Formulas),
    Aggregate(Aggregates, WindowFrame),
}

pub fn over(
    input: Operator,
    partition: &[Typed],
    order: &[SortKey],
    calls: &[WindowCall],
    step: &Step,
) -> Result<Operator> {
    let ascending = |expr: &Typed| SortKey { expr: expr.clone(), descending: false, nulls_first: true };
    let sorter = Sorter::new(input, partition.iter().map(ascending).chain(order.iter().cloned()).collect(), step)?;
    let (columns, line, first_order) = (&step.inputs[0].output, step.line.clone(), partition.len());
    let mut functions = Vec::new();
    for call in calls {
        functions.push(match call {
            WindowCall::Ranking { name, args } => {
                Function::Ranking(name.clone(), Formulas::new(&mut args.iter(), columns, &line)?)
            }
            WindowCall::Aggregate { call, frame } => {
                Function::Aggregate(Aggregates::new(std::slice::from_ref(call), columns, &line)?, *frame)
            }
        });
    }
    Ok(Box::new(move |context, emit| {
        let sorted = sorter.sort(context)?;
        let partition_of = |index| &sorted.keys.row(index)[..first_order];
        let mut values = Vec::new();
        for members in sorted.order.chunk_by(|&a, &b| partition_of(a) == partition_of(b)) {
            let partition =
                Partition { sorted: &sorted, members, first_order, order: sorter.keys.get(first_order), context };
            let mut results = Vec::new();
            for function in &functions {
                results.push(partition.apply(function).map_err(|error| error.at(line.as_ref()))?);
            }
            for (at, &index) in members.iter().enumerate() {
                concat(&mut values, &[sorted.rows.row(index)]);
                values.extend(results.iter().map(|column| column[at].clone()));
                emit(&values, sorted.rows.lineage(index))?;
            }
        }
        Ok(())
    }))
}

/// The rows of one partition, counted from 0 in their order.
struct Partition<'a> {
    sorted: &'a Sorted,
    members: &'a [usize],
    /// Where the ordering values start among a row's sort keys, and how the first of them sorts.
    first_order: usize,
    order: Option<&'a SortKey>,
    context: &'a Context<'a>,
}

impl Partition<'_> {
    fn row(&self, at: usize) -> &[Value] {
        self.sorted.rows.row(self.members[at])
    }

    fn apply(&self, function: &Function) -> Result<Vec<Value>> {
        let mut results = Vec::new();
        let mut running = Running::default();
        let keys = &self.sorted.keys;
        for (dense_rank, peers) in self.members.chunk_by(|&a, &b| keys.row(a) == keys.row(b)).enumerate() {
            let peers = results.len()..results.len() + peers.len();
            for at in peers.clone() {
                results.push(match function {
                    Function::Ranking(name, _) if &**name == "dense_rank" => (dense_rank + 1).into(),
                    Function::Ranking(name, args) => self.rank(name, args, at, &peers)?,
                    Function::Aggregate(aggregates, frame) => {
                        running.over(self.frame(*frame, at, &peers), aggregates, self)?
                    }
                });
            }
        }
        Ok(results)
    }

    /// `peers` are the rows that sort equal to the one `at`.
    fn rank(&self, name: &str, args: &Formulas, at: usize, peers: &Range<usize>) -> Result<Value> {
        let count = self.members.len();
        let arg = |index: usize, at: usize| args.0[index].eval(self.row(at), self.context);
        let number = |index| arg(index, at).map(|value| value.as_int().unwrap_or(1));
        Ok(match name {
            "row_number" => (at + 1).into(),
            "rank" => (peers.start + 1).into(),
            "percent_rank" => (peers.start as f64 / (count - 1).max(1) as f64).into(),
            "cume_dist" => (peers.end as f64 / count as f64).into(),
            "ntile" => tile(at, count, usize::try_from(number(0)?).unwrap_or(count).max(1)).into(),
            "nth_value" => match usize::try_from(number(1)? - 1) {
                Ok(nth) if nth < peers.end => arg(0, nth)?,
                _ => Value::Null,
            },
            "lag" | "lead" => {
                let distance = if name == "lag" { number(1)?.saturating_neg() } else { number(1)? };
                match usize::try_from(distance.saturating_add(at as i64)) {
                    Ok(neighbour) if neighbour < count => arg(0, neighbour)?,
                    _ => arg(2, at)?,
                }
            }
            _ => return Err(Error::not_simulated(name)),
        })
    }

    fn frame(&self, frame: WindowFrame, at: usize, peers: &Range<usize>) -> Range<usize> {
        let count = self.members.len();
        let edge = |offset: i64, is_end: bool| match (frame.by_range, self.order) {
            (false, _) => offset.saturating_add(at as i64 + i64::from(is_end)).clamp(0, count as i64) as usize,
            (true, Some(key)) if offset != 0 => {
                let value = |index: usize| &self.sorted.keys.row(index)[self.first_order];
                let distance = if key.descending { offset.saturating_neg() } else { offset };
                let bound = shifted(value(self.members[at]), distance, &key.expr.data_type);
                self.members.partition_point(|&index| {
                    let ordering = compare(value(index), &bound, key);
                    ordering.is_lt() || (is_end && ordering.is_eq())
                })
            }
            (true, _) if is_end => peers.end,
            (true, _) => peers.start,
        };
        frame.start.map_or(0, |offset| edge(offset, false))..frame.end.map_or(count, |offset| edge(offset, true))
    }
}

/// The first tiles get one row more when the rows do not divide evenly.
fn tile(at: usize, count: usize, tiles: usize) -> usize {
    let (size, larger) = (count / tiles, count % tiles);
    match at.checked_sub(larger * (size + 1)) {
        None => at / (size + 1) + 1,
        Some(past_larger) => larger + past_larger / size + 1,
    }
}

fn shifted(value: &Value, distance: i64, data_type: &DataType) -> Value {
    match (value, data_type) {
        (Value::Int(number), _) => number.saturating_add(distance).into(),
        (Value::Double(number), _) => (number + distance as f64).into(),
        (Value::Decimal(unscaled), DataType::Decimal { scale, .. }) => Value::decimal(
            unscaled.saturating_add(10_i128.saturating_pow((*scale).into()).saturating_mul(distance.into())),
        ),
        _ => Value::Null,
    }
}

/// An aggregate over the last frame. A frame that only grows adds to it, and any other starts again.
#[derive(Default)]
struct Running {
    rows: Range<usize>,
    buffers: Vec<Value>,
    result: Vec<Value>,
}

impl Running {
    fn over(&mut self, frame: Range<usize>, aggregates: &Aggregates, partition: &Partition) -> Result<Value> {
        if self.result.is_empty() || frame != self.rows {
            if self.result.is_empty() || frame.start != self.rows.start || frame.end < self.rows.end {
                self.buffers.clone_from(&aggregates.initial);
                self.rows.end = frame.start;
            }
            for at in self.rows.end.max(frame.start)..frame.end {
                partition.context.count_comparisons(1)?;
                aggregates.update(&mut self.buffers, partition.row(at), partition.context)?;
            }
            self.rows = frame;
            self.result.clear();
            aggregates.finish(&self.buffers, &mut self.result)?;
            partition.context.hold(&self.result)?;
        }
        Ok(self.result[0].clone())
    }
}
