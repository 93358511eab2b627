//! Sorts and limits.

use std::cmp::Ordering;
use std::rc::Rc;

use super::formula::Formulas;
use super::{Flow, Operator, Stop, collect};
use crate::data::{DataType, Field, Lineage, Result, Rows, Value, sorted_order};
use crate::engine::context::Context;
use crate::engine::optimizer::Step;
use crate::engine::state::{Layout, Stateful, hash_key};
use crate::plan::SortKey;

pub struct Sorter {
    input: Operator,
    width: usize,
    formulas: Formulas,
    pub keys: Vec<SortKey>,
}

/// The rows as they came, the values that they were sorted by, and their indexes in sorted order.
pub struct Sorted {
    pub rows: Rows,
    pub keys: Rows,
    pub order: Vec<usize>,
}

impl Sorter {
    pub fn new(input: Operator, keys: Vec<SortKey>, step: &Step) -> Result<Self> {
        let columns = &step.inputs[0].output;
        let formulas = Formulas::new(&mut keys.iter().map(|key| &key.expr), columns, &step.line)?;
        Ok(Self { input, width: columns.len(), formulas, keys })
    }

    pub fn sort(&self, context: &Context) -> Flow<Sorted> {
        let rows = collect(&self.input, self.width, context)?;
        let (mut keys, mut key) = (Rows::new(self.keys.len()), Vec::new());
        for row in rows.iter() {
            self.formulas.fill(&mut key, row, context)?;
            context.hold(&key)?;
            keys.push(&key, Lineage::Untraced);
        }
        let order = sorted_order(rows.len(), &mut |a, b| {
            let mut orderings =
                keys.row(a).iter().zip(keys.row(b)).zip(&self.keys).map(|((a, b), key)| compare(a, b, key));
            orderings.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
        });
        Ok(Sorted { rows, keys, order })
    }
}

pub fn compare(a: &Value, b: &Value, key: &SortKey) -> Ordering {
    let is_reversed = if a.is_null() || b.is_null() { !key.nulls_first } else { key.descending };
    if is_reversed { b.cmp(a) } else { a.cmp(b) }
}

pub fn sort(sorter: Sorter) -> Operator {
    Box::new(move |context, emit| {
        let Sorted { rows, order, .. } = sorter.sort(context)?;
        order.into_iter().try_for_each(|index| emit(rows.row(index), rows.lineage(index)))
    })
}

/// An input that has state must run to its end, so it is never cut short.
pub fn limit(input: Operator, most: usize, input_has_state: bool) -> Operator {
    Box::new(move |context, emit| {
        if most == 0 && !input_has_state {
            return Ok(());
        }
        let (mut left, mut is_satisfied) = (most, false);
        let flow = input(context, &mut |row, lineage| {
            if left > 0 {
                left -= 1;
                emit(row, lineage)?;
            }
            is_satisfied = left == 0 && !input_has_state;
            if is_satisfied { Err(Stop::Enough) } else { Ok(()) }
        });
        if is_satisfied { Ok(()) } else { flow }
    })
}

pub fn limit_layout() -> Layout {
    Layout::plain(Vec::new(), vec![Field::new("rows", DataType::Long)])
}

/// A limit over all batches together. Its state is the number of rows that it has let through.
pub fn stream_limit(input: Operator, most: usize, operator: Rc<Stateful>) -> Operator {
    Box::new(move |context, emit| {
        let state = &mut *operator.stores[0].borrow_mut();
        let hash = hash_key(&[], 0);
        let slot = state.rows().find(hash, &[], None);
        let before = slot.and_then(|slot| state.rows().row(slot)[0].as_int()).unwrap_or(0);
        let mut count = before;
        input(context, &mut |row, lineage| {
            if usize::try_from(count).is_ok_and(|count| count < most) {
                count += 1;
                emit(row, lineage)?;
            }
            Ok(())
        })?;
        match slot {
            _ if count == before => {}
            None => drop(state.insert(hash, &[&[count.into()]], &Lineage::Untraced, context)?),
            Some(slot) => state.update(slot, &Lineage::Untraced, context, &mut |stored| {
                stored[0] = count.into();
                Ok(())
            })?,
        }
        Ok(())
    })
}
