//! Expressions bound to the columns of an input.

use crate::data::{Line, Result, Value, work};
use crate::engine::context::Context;
use crate::engine::optimizer::position;
use crate::plan::typed::{Attribute, Bound, Typed};

pub struct Formula {
    bound: Bound,
    /// The input column, if that is all it is.
    column: Option<usize>,
    /// The input column, if all that it does is test that for null, as the optimiser's own filters do.
    required: Option<usize>,
    line: Option<Line>,
}

impl Formula {
    pub fn new(typed: &Typed, input: &[Attribute], line: &Option<Line>) -> Result<Self> {
        let bound = typed.bind(input).map_err(|error| error.at(line.as_ref()))?;
        let tested = if let Some(("isnotnull", [tested])) = typed.as_call() { tested.as_column() } else { None };
        let required = tested.and_then(|column| position(input, column.id));
        Ok(Self { column: bound.as_index(), required, bound, line: line.clone() })
    }

    #[inline(always)]
    pub fn eval(&self, row: &[Value], context: &Context) -> Result<Value> {
        let Some(column) = self.column else { return self.compute(row, context) };
        work::touch(&row[column]);
        Ok(row[column].clone())
    }

    #[inline(never)]
    fn compute(&self, row: &[Value], context: &Context) -> Result<Value> {
        let value = self.bound.eval(row, &context.eval).map_err(|error| error.at(self.line.as_ref()))?;
        work::touch(&value);
        Ok(value)
    }

    #[inline]
    fn holds(&self, row: &[Value], context: &Context) -> Result<bool> {
        let Some(column) = self.required else { return Ok(self.compute(row, context)?.is_true()) };
        work::add(1, work::CELL);
        Ok(!row[column].is_null())
    }
}

#[derive(Default)]
pub struct Formulas(pub Vec<Formula>);

impl Formulas {
    pub fn new(exprs: &mut dyn Iterator<Item = &Typed>, input: &[Attribute], line: &Option<Line>) -> Result<Self> {
        let mut formulas = Vec::new();
        for typed in exprs {
            formulas.push(Formula::new(typed, input, line)?);
        }
        Ok(Self(formulas))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the values are just the `width` columns of the input.
    pub fn is_identity(&self, width: usize) -> bool {
        self.len() == width && self.0.iter().enumerate().all(|(at, formula)| formula.column == Some(at))
    }

    /// Makes `values` the value of each.
    #[inline(always)]
    pub fn fill(&self, values: &mut Vec<Value>, row: &[Value], context: &Context) -> Result<()> {
        if values.len() != self.0.len() {
            values.resize(self.0.len(), Value::Null);
        }
        for (value, formula) in values.iter_mut().zip(&self.0) {
            if let Some(column) = formula.column {
                work::touch(&row[column]);
                value.clone_from(&row[column]);
            } else {
                *value = formula.compute(row, context)?;
            }
        }
        Ok(())
    }

    /// The first of these conditions that does not hold.
    #[inline]
    pub fn first_failure(&self, row: &[Value], context: &Context) -> Result<Option<usize>> {
        for (index, condition) in self.0.iter().enumerate() {
            if !condition.holds(row, context)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}
