//! The drawing itself: event time across, one row for each batch, and the watermark as a tide that comes in.

use std::ops::Range;

use super::axis::Scale;
use crate::data::Micros;
use crate::engine::fact::Phase;
use crate::sim::story::{Batch, BatchEnd, count, time_text};
use crate::ui::Model;
use crate::ui::dom::{El, cut, el, tenths, text};
use crate::ui::model::Selection;
use crate::ui::viewport::Viewport;

const MOST_LANES: usize = 4;
/// A narrower plot has no column for each batch's output, and its axis has two lines.
const WIDE: f64 = 520.0;
/// The width of the columns that name a batch and count its output.
const GUTTER: f64 = 70.0;
const LONGEST_LANE_NAME: usize = 9;
/// A fair guess at the width of a character of a label.
pub const LETTER: f64 = 6.2;

pub struct Plot<'a> {
    pub model: &'a Model,
    pub batches: &'a [Batch],
    pub scale: Scale,
    /// One for each source.
    pub lanes: usize,
    pub row_height: f64,
    /// The rows to draw. After the batches comes a row for the events that wait, if any do.
    pub rows: Range<usize>,
    pub width: f64,
    pub height: f64,
}

pub fn rect(selector: &'static str, x: Range<f64>, y: Range<f64>) -> El {
    let (width, height) = ((x.end - x.start).max(0.0), (y.end - y.start).max(0.0));
    el(selector).num("x", x.start).num("y", y.start).num("width", width).num("height", height)
}

pub fn label(selector: &'static str, x: f64, y: f64, content: &str) -> El {
    text(selector, content).num("x", x).num("y", y)
}

pub fn path(selector: &'static str, commands: &str) -> El {
    el(selector).attr("d", commands)
}

/// A path's move to a point, then a line along an axis: `H` to an x or `V` to a y.
pub fn line(x: f64, y: f64, along: char, to: f64) -> String {
    format!("M{} {}{along}{}", tenths(x), tenths(y), tenths(to))
}

impl<'a> Plot<'a> {
    pub fn new(model: &'a Model, viewport: Viewport) -> Self {
        let batches = model.query().map_or(&[][..], |query| query.batches_until(model.at));
        let lanes = model.query_info().map_or(1, |info| info.sources.len().clamp(1, MOST_LANES));
        let count = batches.len() + usize::from(!model.scene.waiting.is_empty());
        // Rows keep the height that they have at the end of the run, so that scrubbing moves nothing.
        let final_count = model.query().map_or(0, |query| query.batches.len()).max(count).max(1);
        let least = if lanes == 1 { 32.0 } else { 22.0 * lanes as f64 };
        let rows_in_view = final_count.min((viewport.height / least) as usize).max(1);
        let row_height = (viewport.height / rows_in_view as f64).clamp(least, least + 24.0);
        let axis = model.scene.held.map_or(model.survey().axis, |held| held.axis);
        let right = viewport.width - if viewport.width < WIDE { 0.0 } else { GUTTER };
        let longest_name = (0..lanes).map(|lane| lane_name(model, lane).chars().count()).max().unwrap_or(0);
        let left = GUTTER + if lanes > 1 { longest_name as f64 * LETTER } else { 0.0 };
        Self {
            model,
            batches,
            scale: Scale { axis, left, right: right.max(left + 50.0) },
            lanes,
            row_height,
            rows: viewport.rows(row_height, count),
            width: viewport.width,
            height: (count as f64 * row_height).max(viewport.height),
        }
    }

    pub fn row_count(&self) -> usize {
        self.batches.len() + usize::from(!self.model.scene.waiting.is_empty())
    }

    pub fn scroll_as(&mut self, viewport: Viewport) {
        self.rows = viewport.rows(self.row_height, self.row_count());
    }

    pub fn is_narrow(&self) -> bool {
        self.width < WIDE
    }

    pub fn top(&self, row: usize) -> f64 {
        row as f64 * self.row_height
    }

    pub fn shown_batches(&self) -> impl Iterator<Item = (usize, &'a Batch)> {
        self.batches.iter().enumerate().take(self.rows.end).skip(self.rows.start)
    }

    pub fn time_text(&self, time: Micros) -> String {
        time_text(time, self.model.survey().latest)
    }

    /// The watermark of the latest batch, once it has left the epoch.
    pub fn watermark(&self) -> Option<Micros> {
        self.batches.last().and_then(watermark_of).filter(|_| self.scale.axis.is_timed())
    }

    pub fn body(&self) -> El {
        let across = self.scale.ticks().into_iter().map(|(x, _)| line(x, 0.0, 'V', self.height));
        el("g")
            .maybe(self.tide("path.water", true))
            .child(path("path.gridline", &across.collect::<String>()))
            .children(self.rows.clone().map(|row| self.row(row)).collect())
            .children(self.bands())
            .maybe(self.tide("path.tide", false))
            .children(self.rows.clone().map(|row| self.marks(row)).collect())
    }

    /// The watermark's steps down the rows: as a line, or as the water behind it.
    fn tide(&self, selector: &'static str, is_filled: bool) -> Option<El> {
        let mut commands = String::new();
        for (row, batch) in self.shown_batches().filter(|_| self.scale.axis.is_timed()) {
            let bottom = if row + 1 == self.batches.len() { self.height } else { self.top(row + 1) };
            match watermark_of(batch).map(|time| self.scale.x(time)) {
                None if commands.is_empty() => {}
                Some(x) if commands.is_empty() => {
                    commands = format!("{}V{}", line(self.scale.left, self.top(row), 'H', x), tenths(bottom));
                }
                x => commands += &format!("H{}V{}", tenths(x.unwrap_or(self.scale.left)), tenths(bottom)),
            }
        }
        let shore = if is_filled { format!("H{}z", tenths(self.scale.left)) } else { String::new() };
        (!commands.is_empty()).then(|| path(selector, &(commands + &shore)))
    }

    fn row(&self, row: usize) -> El {
        let (top, bottom) = (self.top(row), self.top(row + 1));
        let middle = (top + bottom) / 2.0;
        let group =
            el("g").key(&row.to_string()).child(path("path.gridline", &line(0.0, bottom - 0.5, 'H', self.width)));
        let group =
            group.children((0..self.lanes).filter(|_| self.lanes > 1).map(|lane| self.lane(row, lane)).collect());
        let Some(batch) = self.batches.get(row) else {
            return group.child(label("text.faint", 10.0, middle + 4.0, "waiting"));
        };
        let note = batch_note(batch, self.model.at);
        let output = batch.output.as_ref().filter(|_| batch.has_done(Phase::Run, self.model.at));
        let output = output.filter(|_| !self.is_narrow()).map(|table| match table.rows.len() {
            0 => label("text.faint", self.scale.right + 10.0, middle + 4.0, "nothing"),
            rows => label("text", self.scale.right + 10.0, middle + 4.0, &count(rows, "row")),
        });
        let baseline = middle + if note.is_some() { -2.0 } else { 4.0 };
        let handle = |x| rect("rect.handle", x, top..bottom).num("data-batch", row as f64);
        group
            .class_if("chosen", self.model.selection == Selection::Batch(row))
            .child(handle(0.0..self.scale.left))
            .child(handle(self.scale.right..self.width))
            .child(label("text.name", 10.0, baseline, &format!("batch {}", batch.plan.id)))
            .maybe(note.map(|(selector, note)| label(selector, 10.0, middle + 10.0, note)))
            .maybe(output)
    }

    pub fn lane_height(&self) -> f64 {
        self.row_height / self.lanes as f64
    }

    fn lane(&self, row: usize, lane: usize) -> El {
        let top = self.top(row) + lane as f64 * self.lane_height();
        let (left, middle) = (self.scale.left, top + self.lane_height() / 2.0);
        let divider = (lane > 0).then(|| path("path.lane", &line(GUTTER, top, 'H', self.scale.right)));
        el("g").maybe(divider).child(label("text.note.end", left - 5.0, middle + 3.0, &lane_name(self.model, lane)))
    }
}

fn lane_name(model: &Model, lane: usize) -> String {
    let place = model.query_info().and_then(|info| info.sources.get(lane)).map_or("", |source| &source.place);
    cut(place.rsplit('/').next().unwrap_or(place), LONGEST_LANE_NAME)
}

pub fn watermark_of(batch: &Batch) -> Option<Micros> {
    batch.plan.watermark.filter(|time| *time > 0)
}

fn batch_note(batch: &Batch, at: usize) -> Option<(&'static str, &'static str)> {
    match batch.end_at(at) {
        Some(BatchEnd::Crashed(_)) => Some(("text.note.alarm", "crashed")),
        Some(BatchEnd::Failed(_)) => Some(("text.note.alarm", "failed")),
        Some(BatchEnd::Stopped) => Some(("text.note", "stopped")),
        _ if batch.plan.is_replay => Some(("text.note.caution", "run again")),
        None => Some(("text.note", "running")),
        _ => (!batch.plan.has_data).then_some(("text.note", "no data")),
    }
}

/// Short enough to stand beside a mark.
pub fn shortened(caption: &str) -> String {
    cut(caption, 18)
}
