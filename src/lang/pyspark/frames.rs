//! Native calls that transform and run the plan of a DataFrame.

use std::rc::Rc;

use super::call::{Call, Result, expr, opaque, plan};
use super::values::rows_to_python;
use crate::data::{self, DataType, ShowOptions, Table};
use crate::lang::python::Value;
use crate::plan::analysis::{JoinOn, Select, Slice, subsets};
use crate::plan::{Expr, JoinKind, Plan, SetOperation};

/// What running a plan costs of the interpreter's allowance, apart from its rows.
const STEPS_PER_RUN: usize = 2_000;

pub fn is_streaming(call: &Call) -> Result {
    Ok(call.plan(0)?.is_streaming.into())
}

pub fn names(call: &Call) -> Result {
    Ok(Value::list(call.plan(0)?.output.iter().map(|column| Value::from(&*column.field.name)).collect()))
}

pub fn numeric_names(call: &Call) -> Result {
    let schema = call.plan(0)?.schema();
    let numeric = schema.iter().filter(|field| field.data_type.is_numeric());
    Ok(Value::list(numeric.map(|field| Value::from(&*field.name)).collect()))
}

/// An expression for each column, which tells apart those of one name.
pub fn columns(call: &Call) -> Result {
    Ok(Value::list(call.plan(0)?.output.iter().map(|column| opaque(Expr::column(column))).collect::<Result<_>>()?))
}

pub fn schema(call: &Call) -> Result {
    Ok(DataType::Struct(call.plan(0)?.schema()).json().into())
}

pub fn column(call: &Call) -> Result {
    expr(call.analyzer().column(&call.plan(0)?, call.text(1)?))
}

pub fn select(call: &Call) -> Result {
    let keys = call.args.is_given(2).then(|| call.exprs(2)).transpose()?;
    let items = call.exprs(1)?;
    call.py.spend(items.len() * 20)?;
    let sets = match (&keys, call.args.get(3).as_str()) {
        (Some(keys), Some(form)) => subsets(keys, form == "cube")?,
        _ => Vec::new(),
    };
    plan(call.analyzer().select(&call.plan(0)?, &Select { keys, sets, ..Select::of(items) }))
}

pub fn filter(call: &Call) -> Result {
    plan(call.analyzer().filter(&call.plan(0)?, &call.expr(1)?))
}

pub fn sort(call: &Call) -> Result {
    plan(call.analyzer().sort(&call.plan(0)?, &call.exprs(1)?))
}

pub fn slice(call: &Call) -> Result {
    let slice = if call.flag(2) { Slice::Skip } else { Slice::Keep };
    plan(call.analyzer().slice(&call.plan(0)?, slice, &Expr::integer(call.args.int(1)?)))
}

pub fn deduplicate(call: &Call) -> Result {
    let names = call.args.is_given(1).then(|| call.texts(1)).transpose()?;
    plan(call.analyzer().deduplicate(&call.plan(0)?, names.as_deref(), call.flag(2)))
}

pub fn rename(call: &Call) -> Result {
    plan(call.analyzer().rename(&call.plan(0)?, &call.texts(1)?))
}

pub fn without(call: &Call) -> Result {
    plan(call.analyzer().without(&call.plan(0)?, &call.exprs(1)?))
}

pub fn join(call: &Call) -> Result {
    let on = match call.expr(3) {
        Ok(condition) => JoinOn::Condition(condition),
        Err(_) if call.args.is_given(3) => JoinOn::Using(call.texts(3)?),
        Err(_) => JoinOn::Nothing,
    };
    plan(call.analyzer().join(&call.plan(0)?, &call.plan(1)?, JoinKind::parse(call.text(2)?)?, &on))
}

pub fn combine(call: &Call) -> Result {
    let (left, right) = (call.plan(0)?, call.plan(1)?);
    plan(match call.text(2)? {
        "union" => call.analyzer().union(&left, &right),
        "intersect" => call.analyzer().set_operation(&left, &right, SetOperation::Intersect, call.flag(3)),
        _ => call.analyzer().set_operation(&left, &right, SetOperation::Except, call.flag(3)),
    })
}

pub fn qualify(call: &Call) -> Result {
    plan(Ok(call.analyzer().alias(&call.plan(0)?, call.text(1)?)))
}

pub fn watermark(call: &Call) -> Result {
    plan(call.analyzer().watermark(&call.plan(0)?, call.text(1)?, call.text(2)?))
}

pub fn run(call: &Call, plan: &Rc<Plan>) -> Result<Table> {
    let table = call.session().execute(plan)?;
    call.py.spend(STEPS_PER_RUN + table.rows.len())?;
    Ok(table)
}

pub fn collect(call: &Call) -> Result {
    let table = run(call, &call.plan(0)?)?;
    rows_to_python(call.py, &table.rows, &table.schema)
}

/// Reads one row more than it shows, to know whether to say that there are more.
pub fn show(call: &Call) -> Result {
    let rows = call.args.int(1)?.clamp(0, i64::from(i32::MAX) - 1);
    let head = call.analyzer().slice(&call.plan(0)?, Slice::Keep, &Expr::integer(rows + 1))?;
    let truncate = usize::try_from(call.args.int(2)?).unwrap_or(0);
    Ok(data::show(&run(call, &head)?, ShowOptions { rows: rows as usize, truncate, vertical: call.flag(3) })?.into())
}

/// The same columns over the rows that the plan gives now.
pub fn freeze(call: &Call) -> Result {
    let input = call.plan(0)?;
    plan(call.analyzer().stand_in(&input, run(call, &input)?.rows))
}
