//! Finds a row's partners among the rows that a join has filed. A filed row is its key, its columns, and whether it
//! has had a partner. The left side is 0 and the right is 1.

use super::formula::Formulas;
use super::{Emit, Flow};
use crate::data::{Line, Lineage, Result, Value, work};
use crate::engine::context::Context;
use crate::engine::optimizer::{Band, JoinKey, Step};
use crate::engine::state::{RowTable, Slot, hash_key};
use crate::plan::JoinKind;
use crate::plan::typed::Typed;

pub struct Matcher {
    pub kind: JoinKind,
    pub keys: [Formulas; 2],
    pub band: Option<Band>,
    pub widths: [usize; 2],
    /// The conditions on a pair of rows, beyond equal keys.
    conditions: Formulas,
    pub line: Option<Line>,
}

/// Room for one row's work, kept from row to row.
#[derive(Default)]
pub struct Scratch {
    pub key: Vec<Value>,
    pub partners: Vec<Slot>,
    pair: Vec<Value>,
}

impl Matcher {
    pub fn new(kind: JoinKind, keys: &[JoinKey], conditions: &[&Typed], step: &Step) -> Result<Self> {
        let [left, right] = [&step.inputs[0].output[..], &step.inputs[1].output];
        let keys_of =
            |side: usize, columns| Formulas::new(&mut keys.iter().map(|key| key.sides[side]), columns, &step.line);
        Ok(Self {
            kind,
            keys: [keys_of(0, left)?, keys_of(1, right)?],
            band: Band::of_join(conditions, left, right),
            widths: [left.len(), right.len()],
            conditions: Formulas::new(&mut conditions.iter().copied(), &[left, right].concat(), &step.line)?,
            line: step.line.clone(),
        })
    }

    /// Whether a row of `side` that has no partner is emitted, with nulls.
    pub fn keeps_unmatched(&self, side: usize) -> bool {
        self.kind == JoinKind::Full || self.kind == [JoinKind::Left, JoinKind::Right][side]
    }

    fn time(&self, side: usize, row: &[Value]) -> Option<(Band, i64)> {
        self.band.and_then(|band| Some((band, row[band.columns[side]].as_int()?)))
    }

    /// Where to file a row.
    pub fn hash(&self, side: usize, key: &[Value], row: &[Value]) -> u32 {
        hash_key(key, self.time(side, row).map_or(0, |(band, time)| band.bucket(time)))
    }

    /// The columns of a filed row.
    pub fn columns<'a>(&self, filed: &'a [Value]) -> &'a [Value] {
        &filed[self.keys[0].len()..filed.len() - 1]
    }

    /// Finds up to `most` partners for a row of `side`, whose key is in `scratch`.
    pub fn find(
        &self,
        (side, row): (usize, &[Value]),
        others: &RowTable,
        most: usize,
        scratch: &mut Scratch,
        context: &Context,
    ) -> Result<()> {
        let Scratch { key, partners, pair } = scratch;
        partners.clear();
        let buckets = self.time(side, row).map_or([0; 2], |(band, time)| band.partner_buckets(side, time));
        let hashes = buckets.map(|bucket| hash_key(key, bucket));
        for &hash in &hashes[..if hashes[0] == hashes[1] { 1 } else { 2 }] {
            for slot in others.find_all(hash, key) {
                if self.conditions.len() > 0 {
                    context.count_comparisons(1).map_err(|error| error.at(self.line.as_ref()))?;
                    self.pair_up(side, row, self.columns(others.row(slot)), pair);
                    if self.conditions.first_failure(pair, context)?.is_some() {
                        continue;
                    }
                }
                partners.push(slot);
                if partners.len() == most {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Emits a row of `side` beside each of the partners that were found.
    pub fn emit_pairs(
        &self,
        (side, row, lineage): (usize, &[Value], &Lineage),
        others: &RowTable,
        scratch: &mut Scratch,
        context: &Context,
        emit: Emit,
    ) -> Flow {
        for &slot in &scratch.partners {
            context.count_row_made().map_err(|error| error.at(self.line.as_ref()))?;
            self.pair_up(side, row, self.columns(others.row(slot)), &mut scratch.pair);
            emit(&scratch.pair, &lineage.union(others.lineage(slot)))?;
        }
        Ok(())
    }

    /// Emits a row that has no partner, if this kind of join keeps it.
    pub fn emit_unmatched(
        &self,
        (side, row, lineage): (usize, &[Value], &Lineage),
        scratch: &mut Scratch,
        emit: Emit,
    ) -> Flow {
        if !self.keeps_unmatched(side) {
            return Ok(());
        }
        self.pair_up(side, row, &[], &mut scratch.pair);
        emit(&scratch.pair, lineage)
    }

    /// Makes `pair` the left row, then the right. A missing one becomes nulls.
    fn pair_up(&self, side: usize, row: &[Value], other: &[Value], pair: &mut Vec<Value>) {
        let [left, right] = if side == 0 { [row, other] } else { [other, row] };
        work::add(self.widths[0] + self.widths[1], 2 * work::CELL);
        pair.clear();
        pair.extend_from_slice(left);
        pair.resize(self.widths[0], Value::Null);
        pair.extend_from_slice(right);
        pair.resize(self.widths[0] + self.widths[1], Value::Null);
    }
}

pub fn was_matched(filed: &[Value]) -> bool {
    filed.last().is_some_and(Value::is_true)
}

pub fn mark_matched(filed: &mut [Value]) {
    filed[filed.len() - 1] = true.into();
}
