//! A table of any length, which draws only the rows in view.

use std::rc::Rc;

use super::dom::{El, cut, el, pressed_key, tenths, text};
use super::{Action, Model};

/// As `www/styles/table.css` has it.
const ROW_HEIGHT: f64 = 25.0;
/// A cell shows no more characters than this.
const CELL_LENGTH: usize = 300;

pub struct Grid<'a> {
    /// Unique in the app. It names the table's viewport, and the table for a screen reader.
    pub name: &'a str,
    pub columns: Vec<El>,
    pub len: usize,
    /// Makes the `tr` at an index.
    pub row: &'a dyn Fn(usize) -> El,
    /// The row to scroll to, each time that it changes.
    pub reveal: Option<usize>,
    pub picking: Option<Picking>,
}

/// Lets a row be chosen, by a click or by the arrow keys.
pub struct Picking {
    pub picked: Option<usize>,
    pub pick: Rc<dyn Fn(usize) -> Action>,
}

pub fn heading(name: &str) -> El {
    text("th", name).attr("scope", "col")
}

pub fn headings(names: &[&str]) -> Vec<El> {
    names.iter().map(|name| heading(name)).collect()
}

pub fn cell(content: &str) -> El {
    text("td", &cut(content, CELL_LENGTH))
}

pub fn row_of(cells: &[&str]) -> El {
    el("tr").children(cells.iter().map(|content| cell(content)).collect())
}

impl<'a> Grid<'a> {
    pub fn new(name: &'a str, columns: Vec<El>, len: usize, row: &'a dyn Fn(usize) -> El) -> Self {
        Self { name, columns, len, row, reveal: None, picking: None }
    }

    pub fn view(self, model: &Model) -> El {
        // With this much space after the last row, scrolling to any row leaves none cut in half under the heading.
        let spare = model.viewports.get(self.name).height % ROW_HEIGHT;
        // The heading covers the row at the top, so a row needs the room of two.
        let pixels = self.reveal.map(|index| (index as f64 * ROW_HEIGHT, (index + 2) as f64 * ROW_HEIGHT + spare));
        let length = (self.len + 1) as f64 * ROW_HEIGHT + spare;
        let shown = model.viewports.foresee(self.name, length, pixels).rows(ROW_HEIGHT, self.len);
        let body = el("tbody")
            .maybe(spacer(shown.start))
            .children(shown.clone().map(|index| self.row_at(model, index)).collect())
            .maybe(spacer(self.len - shown.end));
        let table = el("table")
            .css(&format!("margin-bottom:{}px", tenths(spare)))
            .num("aria-rowcount", self.len as f64 + 1.0)
            .child(text("caption.spoken", self.name))
            .child(el("thead").child(el("tr").num("aria-rowindex", 1.0).children(self.columns)))
            .child(body);
        let grid = el(".grid").focusable().viewport(model, self.name).reveal(pixels).child(table);
        match self.picking {
            Some(picking) => picking.by_keys(model, grid.class("pickable"), self.len),
            None => grid,
        }
    }

    fn row_at(&self, model: &Model, index: usize) -> El {
        let row = (self.row)(index).key(&index.to_string()).num("aria-rowindex", index as f64 + 2.0);
        let Some(Picking { picked, pick }) = &self.picking else { return row };
        row.state("aria-selected", *picked == Some(index)).on(model, "click", pick(index))
    }
}

impl Picking {
    fn by_keys(self, model: &Model, grid: El, len: usize) -> El {
        grid.on_event(model, "keydown", move |event| {
            let last = len.checked_sub(1)?;
            let index = match pressed_key(event).as_str() {
                "ArrowDown" => self.picked.map_or(0, |index| index + 1),
                "ArrowUp" => self.picked.map_or(last, |index| index.saturating_sub(1)),
                "Home" => 0,
                "End" => last,
                _ => return None,
            };
            event.prevent_default();
            Some((self.pick)(index.min(last)))
        })
    }
}

fn spacer(rows: usize) -> Option<El> {
    (rows > 0).then(|| el("tr").decorative().css(&format!("height:{}px", rows * ROW_HEIGHT as usize)))
}
