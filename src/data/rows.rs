//! A batch of rows, stored flat so that a row costs no allocation.

use super::{Lineage, Schema, Value};

#[derive(Clone, Debug, Default)]
pub struct Rows {
    width: usize,
    len: usize,
    values: Vec<Value>,
    /// May be shorter than `len`: the rows past its end are untraced.
    lineage: Vec<Lineage>,
}

/// Rows with their schema.
#[derive(Clone, Debug)]
pub struct Table {
    pub schema: Schema,
    pub rows: Rows,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn with_capacity(width: usize, rows: usize) -> Self {
        Self { values: Vec::with_capacity(width * rows), ..Self::new(width) }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn row(&self, index: usize) -> &[Value] {
        &self.values[index * self.width..][..self.width]
    }

    #[inline]
    pub fn lineage(&self, index: usize) -> &Lineage {
        self.lineage.get(index).unwrap_or(&Lineage::Untraced)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        (0..self.len).map(|index| self.row(index))
    }

    /// Adds a whole row.
    pub fn push(&mut self, row: &[Value], lineage: Lineage) {
        self.push_values(row);
        self.end_row(lineage);
    }

    /// Adds one cell to the row that `end_row` will finish.
    pub fn push_value(&mut self, value: Value) {
        self.values.push(value);
    }

    /// Adds cells to the row that `end_row` will finish.
    pub fn push_values(&mut self, values: &[Value]) {
        self.values.extend_from_slice(values);
    }

    /// Moves cells to the row that `end_row` will finish.
    #[inline]
    pub fn take_values(&mut self, values: &mut Vec<Value>) {
        // One by one, since WebAssembly is slow to begin a block copy.
        values.drain(..).for_each(|value| self.values.push(value));
    }

    #[inline]
    pub fn end_row(&mut self, lineage: Lineage) {
        if !matches!(lineage, Lineage::Untraced) {
            self.lineage.resize(self.len, Lineage::Untraced);
            self.lineage.push(lineage);
        }
        self.len += 1;
        debug_assert_eq!(self.values.len(), self.len * self.width);
    }

    pub fn extend(&mut self, other: &Rows) {
        for (index, row) in other.iter().enumerate() {
            self.push(row, other.lineage(index).clone());
        }
    }
}
