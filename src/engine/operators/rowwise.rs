//! The operators that look at one row at a time.

use std::cell::Cell;
use std::rc::Rc;

use super::formula::{Formula, Formulas};
use super::{Operator, concat};
use crate::data::{DataType, Error, Line, Micros, Result, Value, work};
use crate::engine::fact::Fate;
use crate::engine::limits::MOST_WINDOWS_PER_ROW;
use crate::engine::optimizer::{Expr, Predicate, Step};
use crate::plan::Generator;
use crate::plan::typed::{Attribute, Typed};

pub fn project(input: Operator, exprs: &[Expr], columns: &[Attribute]) -> Result<Operator> {
    let mut formulas = Formulas::default();
    for expr in exprs {
        formulas.0.push(Formula::new(&expr.typed, columns, &expr.line)?);
    }
    if formulas.is_identity(columns.len()) {
        return Ok(input);
    }
    Ok(Box::new(move |context, emit| {
        let mut values = Vec::new();
        input(context, &mut |row, lineage| {
            formulas.fill(&mut values, row, context)?;
            context.explain_parsing(lineage);
            emit(&values, lineage)
        })
    }))
}

/// Only a filter on the stream's own rows `explains` those that it removes.
pub fn filter(input: Operator, predicates: &[Predicate], columns: &[Attribute], explains: bool) -> Result<Operator> {
    if predicates.is_empty() {
        return Ok(input);
    }
    let (mut conditions, mut fates) = (Formulas::default(), Vec::new());
    for Predicate { expr, reason, line } in predicates {
        conditions.0.push(Formula::new(&expr.typed, columns, &expr.line)?);
        fates.push(Fate::Filtered { reason, line: line.clone() });
    }
    Ok(Box::new(move |context, emit| {
        input(context, &mut |row, lineage| {
            let failure = conditions.first_failure(row, context)?;
            context.explain_parsing(lineage);
            let Some(failure) = failure else { return emit(row, lineage) };
            if explains {
                context.explain(lineage, || fates[failure].clone());
            }
            Ok(())
        })
    }))
}

pub fn generate(input: Operator, generator: Generator, arg: &Typed, outer: bool, step: &Step) -> Result<Operator> {
    let collection = Formula::new(arg, &step.inputs[0].output, &step.line)?;
    let item_width = if matches!(arg.data_type, DataType::Map { .. }) { 2 } else { 1 };
    let (width, line) = (step.output.len(), step.line.clone());
    Ok(Box::new(move |context, emit| {
        let mut values = Vec::new();
        input(context, &mut |row, lineage| {
            let collection = collection.eval(row, context)?;
            context.explain_parsing(lineage);
            concat(&mut values, &[row]);
            if outer && collection.items().is_empty() {
                values.resize(width, Value::Null);
                return emit(&values, lineage);
            }
            for (position, item) in collection.items().chunks(item_width).enumerate() {
                context.count_row_made().map_err(|error| error.at(line.as_ref()))?;
                values.truncate(row.len());
                if generator == Generator::PosExplode {
                    values.push(position.into());
                }
                values.extend_from_slice(if generator == Generator::Inline { item[0].items() } else { item });
                values.resize(width, Value::Null);
                emit(&values, lineage)?;
            }
            Ok(())
        })
    }))
}

#[derive(Clone, Copy, Default)]
pub struct EventTimes {
    count: i64,
    least: Micros,
    greatest: Micros,
    sum: i128,
}

impl EventTimes {
    #[inline]
    fn with(self, time: Micros) -> Self {
        let (least, greatest) = if self.count == 0 { (time, time) } else { (self.least, self.greatest) };
        Self {
            count: self.count + 1,
            least: least.min(time),
            greatest: greatest.max(time),
            sum: self.sum + i128::from(time),
        }
    }

    pub fn greatest(self) -> Option<Micros> {
        (self.count > 0).then_some(self.greatest)
    }

    /// The least, the mean and the greatest.
    pub fn summary(self) -> Option<[Micros; 3]> {
        Some([self.least, self.sum.checked_div(self.count.into())? as Micros, self.greatest])
    }
}

/// What one `withWatermark` has seen.
pub struct WatermarkTap {
    pub identity: (usize, Micros),
    pub delay: Micros,
    /// The event times of the running batch.
    pub seen: Cell<EventTimes>,
    /// Its own watermark, once it has had a row. A restart forgets it.
    pub watermark: Cell<Option<Micros>>,
}

/// Spark reads the event time's eight bytes whatever they hold. For a window, that is its offset and size in the row.
const WINDOW_READ_AS_TIME: Micros = (16 << 32) | 24;

/// A null event time counts as the epoch.
pub fn watermark(input: Operator, column: usize, tap: Rc<WatermarkTap>) -> Operator {
    Box::new(move |context, emit| {
        input(context, &mut |row, lineage| {
            let time = match row[column] {
                Value::Int(time) => time,
                Value::List(_) => WINDOW_READ_AS_TIME,
                _ => 0,
            };
            tap.seen.update(|seen| seen.with(time));
            emit(row, lineage)
        })
    })
}

/// Tells the page each row's event time.
pub fn stamp(input: Operator, time: Formula) -> Operator {
    Box::new(move |context, emit| {
        input(context, &mut |row, lineage| {
            if let Ok(Value::Int(time)) = time.eval(row, context) {
                context.explain(lineage, || Fate::Timed { source: context.source.get(), time });
            }
            emit(row, lineage)
        })
    })
}

pub struct Windows {
    pub size: Micros,
    pub slide: Micros,
    pub offset: Micros,
}

/// Rows that arrive together mostly fall in the same few windows, and share them.
const WINDOWS_REMEMBERED: usize = 64;

pub fn window(input: Operator, time: Formula, windows: Windows, line: Option<Line>) -> Operator {
    let Windows { size, slide, offset } = windows;
    let has_too_many = size > slide.saturating_mul(MOST_WINDOWS_PER_ROW as i64);
    Box::new(move |context, emit| {
        let mut recent = [const { (0, Value::Null) }; WINDOWS_REMEMBERED];
        let (mut values, mut latest) = (Vec::new(), None::<(i64, Micros)>);
        input(context, &mut |row, lineage| {
            let Value::Int(time) = time.eval(row, context)? else { return Ok(()) };
            if has_too_many {
                return Err(Error::limit("windows for one row", MOST_WINDOWS_PER_ROW).at(line.as_ref()).into());
            }
            work::add(row.len(), work::CELL);
            if values.is_empty() {
                values.resize(row.len() + 1, Value::Null);
            }
            values.iter_mut().zip(row).for_each(|(value, cell)| value.clone_from(cell));
            let shifted = time.saturating_sub(offset);
            // Division is slow, and a row mostly starts the same slide as the one before.
            if latest.is_none_or(|(_, from)| !(from..from.saturating_add(slide)).contains(&shifted)) {
                latest = Some((shifted.div_euclid(slide), shifted.saturating_sub(shifted.rem_euclid(slide))));
            }
            let (mut number, from) = latest.unwrap_or_default();
            let mut age = shifted - from;
            loop {
                let start = time.saturating_sub(age);
                let (known, window) = &mut recent[number as usize % WINDOWS_REMEMBERED];
                if *known != start || window.is_null() {
                    *known = start;
                    *window = Value::List([start.into(), start.saturating_add(size).into()].into());
                }
                values[row.len()].clone_from(window);
                emit(&values, lineage)?;
                (number, age) = (number.wrapping_sub(1), age.saturating_add(slide));
                if age >= size {
                    return Ok(());
                }
                context.count_row_made().map_err(|error| error.at(line.as_ref()))?;
            }
        })
    })
}
