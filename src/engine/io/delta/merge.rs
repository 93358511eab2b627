//! MERGE, UPDATE and DELETE.

use std::rc::Rc;

use super::index::{KeyIndex, Keys};
use super::layout::FileId;
use super::log::{Commit, Metadata, RowId};
use super::schema::check_names;
use super::snapshot::Snapshot;
use super::transaction::Transaction;
use crate::data::{Error, Line, Lineage, Map, Result, Rows, Schema, Table, Value};
use crate::engine::Session;
use crate::engine::fact::WriteKind;
use crate::engine::io::catalog::{self, TableRef};
use crate::engine::io::conform::{Fit, is_same};
use crate::engine::io::limits::MOST_MERGE_COMPARISONS;
use crate::engine::io::place::Place;
use crate::plan::typed::{Attribute, Bound, EvalContext, Typed};
use crate::plan::{Options, Plan};

/// Functions that give another result when they are applied to their own.
const ACCUMULATING: [&str; 10] =
    ["+", "-", "*", "/", "try_add", "concat", "concat_ws", "array_append", "array_prepend", "date_add"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Matched,
    NotMatched,
    NotMatchedBySource,
}

pub struct Clause {
    pub when: When,
    pub condition: Option<Typed>,
    /// The new row: an expression of the right type for each target column. `None` deletes.
    pub row: Option<Vec<Typed>>,
}

/// The table that a statement changes.
pub struct Subject {
    pub table: TableRef,
    /// Its columns, in order, as the expressions name them. Further ones are added: that is schema evolution.
    pub columns: Vec<Attribute>,
    pub line: Option<Line>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Affected {
    pub inserted: usize,
    pub updated: usize,
    pub deleted: usize,
}

pub fn merge(
    session: &Session,
    subject: &Subject,
    source: &Rc<Plan>,
    on: &Typed,
    clauses: &[Clause],
) -> Result<Affected> {
    let place = locate(session, subject)?;
    let transaction = Transaction::on_table(session, &place, subject.line.as_ref())?.identified(&Options::default())?;
    if transaction.is_skipped(source.schema()) {
        return Ok(Affected::default());
    }
    let (given, both) = (Rc::new(session.execute(source)?), [&subject.columns[..], &source.output].concat());
    let (keys, on) = (Keys::new(on, &subject.columns, &source.output)?, on.bind(&both)?);
    let schema = schema_of(subject);
    let mut edit = Edit::new(&transaction.snapshot, &schema, &both, clauses)?;
    session.evaluate(subject.line.as_ref(), &mut |context| edit.join(&given.rows, &keys, &on, context))?;
    let adds = transaction.id.is_none() && edit.actions.iter().any(|action| action.adds);
    let (commit, affected) = edit.finish("MERGE")?;
    let Affected { inserted, updated, deleted } = affected;
    transaction.deliver(commit, given, WriteKind::Merge { inserted, updated, deleted, adds })?;
    Ok(affected)
}

/// UPDATE, or DELETE if there is no `row`.
pub fn update(
    session: &Session,
    subject: &Subject,
    condition: Option<Typed>,
    row: Option<Vec<Typed>>,
) -> Result<Affected> {
    let (place, schema) = (locate(session, subject)?, schema_of(subject));
    let transaction = Transaction::on_table(session, &place, subject.line.as_ref())?.identified(&Options::default())?;
    if transaction.is_skipped(schema.clone()) {
        return Ok(Affected::default());
    }
    let (operation, kind) = if row.is_some() { ("UPDATE", WriteKind::Update) } else { ("DELETE", WriteKind::Delete) };
    let clauses = [Clause { when: When::NotMatchedBySource, condition, row }];
    let mut edit = Edit::new(&transaction.snapshot, &schema, &subject.columns, &clauses)?;
    session.evaluate(subject.line.as_ref(), &mut |context| edit.sweep(&Map::default(), false, context))?;
    let (commit, affected) = edit.finish(operation)?;
    let changed = commit.rows.clone().unwrap_or_else(|| Rc::new(Table { rows: Rows::new(schema.len()), schema }));
    transaction.deliver(commit, changed, kind)?;
    Ok(affected)
}

fn locate(session: &Session, subject: &Subject) -> Result<Place> {
    let place = catalog::locate(session, &subject.table)?;
    if !place.is_delta() {
        let message =
            format!("{} is a table of {} files. Only a Delta table's rows can change.", place.name(), place.format);
        return Err(Error::spark("UNSUPPORTED_FEATURE.TABLE_OPERATION", message));
    }
    Ok(place)
}

fn schema_of(subject: &Subject) -> Schema {
    subject.columns.iter().map(|column| column.field.clone()).collect()
}

/// A clause, bound to the target's columns followed by the source's.
struct Action {
    when: When,
    condition: Option<Bound>,
    row: Option<Vec<Bound>>,
    /// Whether it builds on the target's own value, so that doing it twice differs from doing it once.
    adds: bool,
}

impl Action {
    fn new(clause: &Clause, columns: &[Attribute], target: &[Attribute]) -> Result<Self> {
        let accumulates = |part: &Typed| {
            part.as_call().is_some_and(|(name, _)| ACCUMULATING.contains(&name))
                && part.references().iter().any(|read| target.iter().any(|column| column.id == read.id))
        };
        Ok(Self {
            when: clause.when,
            condition: clause.condition.as_ref().map(|condition| condition.bind(columns)).transpose()?,
            row: clause.row.as_ref().map(|row| row.iter().map(|value| value.bind(columns)).collect()).transpose()?,
            adds: clause.row.iter().flatten().any(|value| value.any(&accumulates)),
        })
    }
}

/// The changes of one statement, as they are found.
struct Edit<'a> {
    snapshot: &'a Snapshot,
    schema: &'a Schema,
    fit: Fit<'a>,
    actions: Vec<Action>,
    /// The target row, then the source row, that the clauses are looking at.
    pair: Vec<Value>,
    commit: Commit,
    updates: Rows,
    inserts: Rows,
    /// One unchanged row of each file that is rewritten.
    copied: Map<Option<FileId>, RowId>,
}

impl<'a> Edit<'a> {
    fn new(snapshot: &'a Snapshot, schema: &'a Schema, columns: &[Attribute], clauses: &[Clause]) -> Result<Self> {
        let actions = clauses.iter().map(|clause| Action::new(clause, columns, &columns[..schema.len()]));
        Ok(Self {
            snapshot,
            schema,
            fit: Fit::new(&snapshot.metadata.schema, schema),
            actions: actions.collect::<Result<_>>()?,
            pair: vec![Value::Null; columns.len()],
            commit: Commit::default(),
            updates: Rows::new(schema.len()),
            inserts: Rows::new(schema.len()),
            copied: Map::default(),
        })
    }

    fn has(&self, when: When) -> bool {
        self.actions.iter().any(|action| action.when == when)
    }

    fn join(&mut self, source: &Rows, keys: &Keys, on: &Bound, context: &EvalContext) -> Result<()> {
        let index = KeyIndex::take(self.snapshot, keys, context)?;
        let (mut matched, mut comparisons) = (Map::default(), 0_usize);
        for (number, row) in source.iter().enumerate() {
            self.pair[self.schema.len()..].clone_from_slice(row);
            let (candidates, mut is_matched) = (index.candidates(keys, row, context)?, false);
            comparisons += candidates.len().saturating_sub(1);
            if comparisons > MOST_MERGE_COMPARISONS {
                return Err(Error::limit("pairs of rows compared by one MERGE", MOST_MERGE_COMPARISONS));
            }
            for id in candidates {
                let own = self.load_target(id)?;
                if on.eval(&self.pair, context)?.is_true() {
                    is_matched = true;
                    self.take_match(
                        id,
                        matched.insert(id, ()).is_none(),
                        [own, source.lineage(number).clone()],
                        context,
                    )?;
                }
            }
            if !is_matched {
                self.pair[..self.schema.len()].fill(Value::Null);
                self.act(When::NotMatched, 0, [Lineage::Untraced, source.lineage(number).clone()], context)?;
            }
        }
        self.snapshot.index.keep(index);
        if self.has(When::NotMatchedBySource) { self.sweep(&matched, true, context) } else { Ok(()) }
    }

    fn take_match(&mut self, id: RowId, is_first: bool, lineage: [Lineage; 2], context: &EvalContext) -> Result<()> {
        let mut matching = self.actions.iter().filter(|action| action.when == When::Matched);
        let only_deletes = matching.all(|action| action.row.is_none() && action.condition.is_none());
        if !is_first && !only_deletes {
            let message = "Several source rows match one row of the table, so the result would depend on their order. \
                           Keep one source row for each key, with dropDuplicates or row_number.";
            return Err(Error::spark("DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE", message));
        }
        // Delta spares a file in which no row changes only when the MERGE cannot both change and add rows.
        let rewrites = self.has(When::Matched) && self.actions.iter().any(|action| action.when != When::Matched);
        if is_first && !self.act(When::Matched, id, lineage, context)? && rewrites {
            self.copied.insert(self.snapshot.file_of(id), id);
        }
        Ok(())
    }

    /// Offers each row that is not `matched` to the clauses for such rows.
    fn sweep(&mut self, matched: &Map<RowId, ()>, rewrites_all: bool, context: &EvalContext) -> Result<()> {
        self.pair.fill(Value::Null);
        let snapshot = self.snapshot;
        for (id, ..) in snapshot.rows().filter(|(id, ..)| !matched.contains_key(id)) {
            let own = self.load_target(id)?;
            if !self.act(When::NotMatchedBySource, id, [Lineage::Untraced, own], context)? && rewrites_all {
                self.copied.insert(snapshot.file_of(id), id);
            }
        }
        Ok(())
    }

    fn load_target(&mut self, id: RowId) -> Result<Lineage> {
        let (row, lineage) = self.snapshot.row(id).unwrap_or_default();
        for column in 0..self.schema.len() {
            self.pair[column] = self.fit.value(row, column)?;
        }
        Ok(lineage)
    }

    /// Applies the first clause that fits the pair, if one does. The new row has the `old` lineage only if it adds.
    fn act(&mut self, when: When, id: RowId, [old, new]: [Lineage; 2], context: &EvalContext) -> Result<bool> {
        for action in self.actions.iter().filter(|action| action.when == when) {
            if !action
                .condition
                .as_ref()
                .map_or(Ok(true), |test| test.eval(&self.pair, context).map(|met| met.is_true()))?
            {
                continue;
            }
            let Some(values) = &action.row else {
                self.commit.deleted.push(id);
                return Ok(true);
            };
            let rows = if when == When::NotMatched { &mut self.inserts } else { &mut self.updates };
            for value in values {
                rows.push_value(value.eval(&self.pair, context)?);
            }
            rows.end_row(if action.adds { old.union(&new) } else { new });
            self.commit.updated.extend((when != When::NotMatched).then_some(id));
            return Ok(true);
        }
        Ok(false)
    }

    fn finish(mut self, operation: &str) -> Result<(Commit, Affected)> {
        let (mut commit, old) = (self.commit, &self.snapshot.metadata);
        let affected =
            Affected { inserted: self.inserts.len(), updated: self.updates.len(), deleted: commit.deleted.len() };
        if !is_same(&old.schema, self.schema) {
            check_names(commit.metadata.insert(Metadata { schema: self.schema.clone(), ..old.clone() }))?;
        }
        self.updates.extend(&self.inserts);
        commit.rows = Some(Rc::new(Table { schema: self.schema.clone(), rows: self.updates }));
        (commit.operation, commit.copied) = (operation.to_owned(), self.copied.into_values().collect());
        Ok((commit, affected))
    }
}
