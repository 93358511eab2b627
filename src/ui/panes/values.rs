//! Spark's values as the cells of a table.

use std::rc::Rc;

use crate::data::{DataType, Field, Lineage, Table, Value, display};
use crate::engine::fact::Span;
use crate::sim::story::{span_text, time_text};
use crate::ui::dom::{El, el};
use crate::ui::model::Selection;
use crate::ui::table::{Grid, Picking, cell, heading};
use crate::ui::{Action, Model};

pub fn columns(schema: &[Field]) -> Vec<El> {
    let column = |field: &Field| {
        heading(&field.name).tip(&field.data_type.simple_string()).class_if("number", field.data_type.is_numeric())
    };
    schema.iter().map(column).collect()
}

/// A row of values, lit if the selected event is behind it. A time on the day of the latest event has no date.
pub fn row(model: &Model, schema: &[Field], values: &[Value], lineage: &Lineage) -> El {
    let near = model.survey().latest;
    let value_cell = |(field, value): (&Field, &Value)| {
        let whole = display(value, &field.data_type);
        match (value.as_int(), as_span(value, &field.data_type)) {
            _ if matches!(value, Value::Null) => cell("NULL").class("muted"),
            (Some(time), _) if field.data_type.is_timestamp() => cell(&time_text(time, near)).tip(&whole),
            (_, Some(span)) => cell(&span_text(span, near)).tip(&whole),
            _ => cell(&whole).class_if("number", field.data_type.is_numeric()),
        }
    };
    el("tr")
        .class_if("lit", model.selection.is_behind(lineage))
        .children(schema.iter().zip(values).map(value_cell).collect())
}

fn as_span(value: &Value, data_type: &DataType) -> Option<Span> {
    match (data_type.fields(), value.items()) {
        ([first, second], [start, end])
            if &*first.name == "start" && first.data_type.is_timestamp() && second.data_type.is_timestamp() =>
        {
            Some(Span { start: start.as_int()?, end: end.as_int()? })
        }
        _ => None,
    }
}

/// Makes the rows of `grid` light up their events when picked, and scrolls to the last row of the selected event.
pub fn traced<'a>(model: &Model, grid: Grid<'a>, lineage: Rc<dyn Fn(usize) -> Lineage>) -> Grid<'a> {
    let picked = match &model.selection {
        Selection::Row(name, index, _) if **name == *grid.name => Some(*index),
        _ => None,
    };
    let is_event = matches!(model.selection, Selection::Event(_));
    let lit = || (0..if is_event { grid.len } else { 0 }).rfind(|index| model.selection.is_behind(&lineage(*index)));
    let reveal = picked.or_else(lit).or(grid.reveal);
    let name: Rc<str> = grid.name.into();
    let pick = Rc::new(move |index| Action::Select(Selection::Row(name.clone(), index, lineage(index))));
    Grid { reveal, picking: Some(Picking { picked, pick }), ..grid }
}

/// A whole table. `remark` gives the cell that ends a row, if the rows have one.
pub fn table(model: &Model, name: &str, table: &Rc<Table>, remark: Option<&dyn Fn(usize) -> Option<El>>) -> El {
    let draw = |index| {
        let row = row(model, &table.schema, table.rows.row(index), table.rows.lineage(index));
        row.maybe(remark.map(|remark| el("td.remark").maybe(remark(index))))
    };
    let mut columns = columns(&table.schema);
    columns.extend(remark.map(|_| remark_heading()));
    let rows = table.clone();
    let grid = Grid { reveal: table.rows.len().checked_sub(1), ..Grid::new(name, columns, table.rows.len(), &draw) };
    traced(model, grid, Rc::new(move |index| rows.rows.lineage(index).clone())).view(model)
}

pub fn remark_heading() -> El {
    el("th").attr("scope", "col").child(crate::ui::dom::text("span.spoken", "remark"))
}
