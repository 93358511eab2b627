//! Windows and sessions, from the batch that opens them to the batch that evicts them.

use std::ops::Range;

use super::plot::{LETTER, Plot, label, line, path, rect};
use crate::sim::story::{Band, BandEnd, span_text};
use crate::ui::dom::{El, el, tenths};

/// Of more windows than this, the latest are drawn.
const MOST_BANDS: usize = 120;
/// Overlapping windows are set in by this much each, so that every edge shows.
const INSET: f64 = 5.0;
const MOST_LEVELS: usize = 4;
const LEAST_ADORNED_WIDTH: f64 = 14.0;

struct Placed<'a> {
    band: &'a Band,
    x: Range<f64>,
    rows: Range<usize>,
    end: Option<BandEnd>,
    level: usize,
    is_alone: bool,
}

impl Placed<'_> {
    fn inset(&self) -> f64 {
        2.0 + INSET * self.level as f64
    }

    fn overlaps(&self, other: &Self) -> bool {
        let share_time = self.x.start + 0.5 < other.x.end && other.x.start + 0.5 < self.x.end;
        share_time && self.rows.start < other.rows.end && other.rows.start < self.rows.end
    }
}

impl<'a> Plot<'a> {
    pub fn bands(&self) -> Vec<El> {
        let all = self.model.query().map_or(&[][..], |query| query.bands_until(self.model.at));
        let mut placed: Vec<Placed> = all.iter().rev().filter_map(|band| self.place(band)).take(MOST_BANDS).collect();
        crate::data::sort_by(&mut placed, |a, b| a.band.span.start.cmp(&b.band.span.start));
        for index in 0..placed.len() {
            let (before, [this, ..]) = placed.split_at_mut(index) else { break };
            let mut taken = [false; MOST_LEVELS];
            for other in before {
                if this.overlaps(other) {
                    (taken[other.level], other.is_alone, this.is_alone) = (true, false, false);
                }
            }
            this.level = taken.iter().position(|is_taken| !is_taken).unwrap_or(index % MOST_LEVELS);
        }
        let (slivers, others): (Vec<_>, Vec<_>) = placed.iter().partition(|placed| self.is_sliver(placed));
        others.into_iter().map(|placed| self.band(placed)).chain(self.slivers(&slivers)).collect()
    }

    fn is_lit(&self, band: &Band) -> bool {
        self.model.scene.selected_windows.contains(&band.span)
    }

    fn is_sliver(&self, Placed { band, x, end, .. }: &Placed) -> bool {
        x.end - x.start <= LEAST_ADORNED_WIDTH && matches!(end, None | Some(BandEnd::Evicted)) && !self.is_lit(band)
    }

    /// Bands too narrow for a name or an arrow come by the hundred, so they share one drawing.
    fn slivers(&self, slivers: &[&Placed]) -> Option<El> {
        let (mut bodies, mut ends) = (String::new(), String::new());
        for placed in slivers {
            let (x, y) = self.outline(placed);
            bodies += &format!("{}V{}H{}z", line(x.start, y.start, 'H', x.end), tenths(y.end), tenths(x.start));
            ends.extend(placed.end.map(|_| line(x.start, y.end, 'H', x.end)));
        }
        (!slivers.is_empty())
            .then(|| el("g.band").child(path("path.bodies", &bodies)).child(path("path.evicted", &ends)))
    }

    fn outline(&self, placed @ Placed { x, rows, end, .. }: &Placed) -> (Range<f64>, Range<f64>) {
        let bottom = if end.is_some() { self.top(rows.end) - placed.inset() } else { self.height + 8.0 };
        (x.start + 1.0..x.end - 1.0, self.top(rows.start) + placed.inset()..bottom)
    }

    /// Whether a row is tall enough for a window's name above its marks.
    pub fn names_windows(&self) -> bool {
        self.lanes == 1 && self.row_height >= 36.0
    }

    fn place(&self, band: &'a Band) -> Option<Placed<'a>> {
        let end = band.end.filter(|(tick, ..)| *tick <= self.model.at);
        let rows = band.first_batch..end.map_or(usize::MAX, |(_, last, _)| last + 1);
        let x = self.scale.x(band.span.start)..self.scale.x(band.span.end);
        let is_shown =
            rows.start < self.rows.end && self.rows.start < rows.end && !rows.is_empty() && x.end - x.start >= 3.0;
        is_shown.then(|| Placed { band, x, rows, end: end.map(|(.., how)| how), level: 0, is_alone: true })
    }

    fn band(&self, placed @ Placed { band, end, is_alone, .. }: &Placed) -> El {
        let (Range { start: left, end: right }, Range { start: top, end: bottom }) = self.outline(placed);
        let fired = band.fired.iter().filter(|(tick, row)| *tick <= self.model.at && self.rows.contains(row));
        let arrows = fired.map(|(_, row)| {
            let y = self.top(row + 1) - placed.inset() - if *is_alone { 5.5 } else { 0.0 };
            line(right - if *is_alone { 8.0 } else { 5.0 }, y - 3.5, 'V', y + 3.5) + "l6-3.5z"
        });
        let name = span_text(band.span, self.model.survey().latest);
        let has_room = *is_alone && self.names_windows() && right - left > name.chars().count() as f64 * LETTER + 6.0;
        el("g.band")
            .class_if("lit", self.is_lit(band))
            .class_if("layered", !is_alone)
            .class_if("gone", matches!(end, Some(BandEnd::Merged | BandEnd::Abandoned)))
            .child(rect("rect", left..right, top..bottom).num("rx", 3.0))
            .maybe(has_room.then(|| label("text.note", left + 5.0, top + 10.0, &name)))
            .maybe(
                (placed.x.end - placed.x.start > LEAST_ADORNED_WIDTH)
                    .then(|| path("path.fired", &arrows.collect::<String>())),
            )
            .maybe((*end == Some(BandEnd::Evicted)).then(|| path("path.evicted", &line(left, bottom, 'H', right))))
    }
}
