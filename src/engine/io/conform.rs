//! Fits rows to another schema by name, as a table does with what is written and a reader with what is stored.

use std::rc::Rc;

use crate::data::{CastMode, DataType, Error, Field, Result, Rows, Schema, Table, Value, cast};

pub fn position(fields: &[Field], name: &str) -> Option<usize> {
    fields.iter().position(|field| field.name.eq_ignore_ascii_case(name))
}

pub fn is_same(a: &Schema, b: &Schema) -> bool {
    Rc::ptr_eq(a, b) || DataType::Struct(a.clone()).same_type(&DataType::Struct(b.clone()))
}

/// The first name that two fields share.
pub fn repeated_name(fields: &[Field]) -> Option<&str> {
    let mut named = fields.iter().enumerate();
    named.find(|(index, field)| position(fields, &field.name) != Some(*index)).map(|(_, field)| &*field.name)
}

/// Where each of a writer's `partitionBy` columns is.
pub fn partition_positions(fields: &[Field], names: &[String]) -> Result<Vec<usize>> {
    let missing = |name| format!("There is no column {name} to partition by. Name one of the written columns.");
    let find = |name: &String| {
        position(fields, name).ok_or_else(|| Error::spark("PARTITION_COLUMN_NOT_FOUND", missing(name.clone())))
    };
    names.iter().map(find).collect()
}

/// Columns that `table` lacks are null, and those of another type are cast.
pub fn conform(table: &Rc<Table>, to: &Schema) -> Result<Rc<Table>> {
    if is_same(&table.schema, to) {
        return Ok(table.clone());
    }
    let (fit, mut rows) = (Fit::new(&table.schema, to), Rows::new(to.len()));
    for (index, row) in table.rows.iter().enumerate() {
        fit.push_values(row, &mut rows)?;
        rows.end_row(table.rows.lineage(index).clone());
    }
    Ok(Rc::new(Table { schema: to.clone(), rows }))
}

/// Names matched once, for many rows.
pub struct Fit<'a> {
    from: &'a [Field],
    to: &'a [Field],
    /// For each field of `to`: its place in `from`, and whether its type is the same there.
    origins: Vec<Option<(usize, bool)>>,
}

impl<'a> Fit<'a> {
    pub fn new(from: &'a [Field], to: &'a [Field]) -> Self {
        let origin = |field: &Field| {
            position(from, &field.name).map(|index| (index, from[index].data_type.same_type(&field.data_type)))
        };
        Self { from, to, origins: to.iter().map(origin).collect() }
    }

    pub fn push_values(&self, row: &[Value], rows: &mut Rows) -> Result<()> {
        for column in 0..self.to.len() {
            rows.push_value(self.value(row, column)?);
        }
        Ok(())
    }

    pub fn values(&self, row: &[Value]) -> Result<Vec<Value>> {
        (0..self.to.len()).map(|column| self.value(row, column)).collect()
    }

    pub fn value(&self, row: &[Value], column: usize) -> Result<Value> {
        match self.origins[column] {
            None => Ok(Value::Null),
            Some((index, true)) => Ok(row[index].clone()),
            Some((index, false)) => convert(&row[index], &self.from[index].data_type, &self.to[column].data_type),
        }
    }
}

fn convert(value: &Value, from: &DataType, to: &DataType) -> Result<Value> {
    match (from, to) {
        _ if value.is_null() || from == to => Ok(value.clone()),
        (DataType::Struct(from), DataType::Struct(to)) => Ok(Fit::new(from, to).values(value.items())?.into()),
        _ if from.is_nested() && from.same_kind(to) => {
            let items = value.items().iter().enumerate();
            let items = items.map(|(index, item)| convert(item, from.item(index), to.item(index)));
            Ok(items.collect::<Result<Vec<Value>>>()?.into())
        }
        _ => cast(value, from, to, CastMode::Ansi),
    }
}

/// Settles two differing types that are not nested: given the old and the new, it gives the type to keep, or refuses.
pub type Reconcile<'a> = &'a dyn Fn(&DataType, &DataType) -> Option<DataType>;

/// The fields of `old`, then those that only `new` has, at every level. It fails with the field that has no common type.
pub fn merge_schemas(old: &[Field], new: &[Field], reconcile: Reconcile) -> Result<Schema, String> {
    let mut merged = old.to_vec();
    for field in new {
        let Some(kept) = position(old, &field.name).map(|index| &mut merged[index]) else {
            merged.push(Field::new(&field.name, field.data_type.as_nullable()));
            continue;
        };
        let (before, after) = (&kept.data_type, &field.data_type);
        let clash = || format!("{} is {} on one side and {} on the other", field.name, before.sql(), after.sql());
        kept.data_type = merge_types(before, after, reconcile).ok_or_else(clash)?;
    }
    Ok(merged.into())
}

fn merge_types(old: &DataType, new: &DataType, reconcile: Reconcile) -> Option<DataType> {
    let item = |index| merge_types(old.item(index), new.item(index), reconcile);
    match (old, new) {
        _ if old == new => Some(old.clone()),
        (_, DataType::Null) => Some(old.clone()),
        (DataType::Null, _) => Some(new.clone()),
        (DataType::Struct(old), DataType::Struct(new)) => merge_schemas(old, new, reconcile).ok().map(DataType::Struct),
        (DataType::Array { .. }, DataType::Array { .. }) => Some(DataType::array(item(0)?, old.contains_null())),
        (DataType::Map { .. }, DataType::Map { .. }) => Some(DataType::map(item(0)?, item(1)?, old.contains_null())),
        _ => reconcile(old, new),
    }
}
