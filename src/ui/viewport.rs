//! Boxes that scroll, measured so that only what is in view need be drawn.

use std::cell::Cell;

use wasm_bindgen::JsCast;
use web_sys::Element;

use super::dom::{El, get, tenths};
use super::{Action, Model};

/// This many more pixels are drawn at each end, so a box is drawn again only once it has scrolled by half of that.
const SLACK: f64 = 76.0;

#[derive(Clone, Copy)]
pub struct Viewport {
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// The pixels from a top to a bottom.
pub type Stretch = (f64, f64);

/// The viewports on the page, as they were last drawn.
#[derive(Default)]
pub struct Viewports(Vec<Measured>);

struct Measured {
    name: String,
    viewport: Cell<Viewport>,
    /// The pixels that it held.
    length: Cell<f64>,
    /// The last request to reveal something that was carried out.
    revealed: Option<String>,
}

impl Viewport {
    /// Which of `count` rows to draw.
    pub fn rows(&self, row_height: f64, count: usize) -> std::ops::Range<usize> {
        let row_at = |y: f64| ((y / row_height) as usize).min(count);
        // The box is measured only after it is drawn, so it may still be scrolled past an end that has moved up.
        let top = self.top.min(count as f64 * row_height - self.height).max(0.0);
        row_at(top - SLACK)..row_at(top + self.height + SLACK + row_height)
    }

    fn is_drawn_as(&self, other: &Self) -> bool {
        (self.width, self.height) == (other.width, other.height) && (self.top - other.top).abs() <= SLACK / 2.0
    }
}

impl Viewports {
    fn find(&self, name: &str) -> Option<&Measured> {
        self.0.iter().find(|known| known.name == name)
    }

    pub fn get(&self, name: &str) -> Viewport {
        self.find(name).map_or(Viewport { top: 0.0, width: 640.0, height: 240.0 }, |known| known.viewport.get())
    }

    /// The viewport as it will be once it holds `length` pixels and has revealed `stretch`. Drawing it as it is now
    /// would mean drawing and laying out the page twice.
    pub fn foresee(&self, name: &str, length: f64, stretch: Option<Stretch>) -> Viewport {
        let (mut viewport, known) = (self.get(name), self.find(name));
        let is_new = |stretch: &Stretch| known.is_none_or(|known| known.revealed != Some(request(*stretch)));
        if let Some((top, bottom)) = stretch.filter(is_new) {
            viewport.top = viewport.top.max(bottom - viewport.height).min(top);
        }
        // Only a change is foreseen, so that a wrong guess is put right once and for all.
        if known.is_some_and(|known| known.length.replace(length) != length) {
            viewport.top = viewport.top.min(length - viewport.height).max(0.0);
        }
        known.inspect(|known| known.viewport.set(viewport));
        viewport
    }

    /// Carries out each new request to reveal something, and then measures. Gives whether to draw again.
    pub fn measure(&mut self, root: &Element) -> bool {
        let Ok(boxes) = root.query_selector_all("[data-viewport]") else { return false };
        let mut has_changed = false;
        let measured = (0..boxes.length()).filter_map(|index| {
            let element: Element = boxes.item(index)?.unchecked_into();
            reveal(&element);
            let name = element.get_attribute("data-viewport")?;
            let viewport = Viewport {
                top: element.scroll_top().into(),
                width: element.client_width().into(),
                // Unlike the client height, this stays the same when a scroll bar comes and goes.
                height: get(&element, "offsetHeight").as_f64()?,
            };
            let drawn = Some(self.get(&name)).filter(|drawn| drawn.is_drawn_as(&viewport));
            has_changed |= drawn.is_none();
            let length = self.find(&name).map_or(0.0, |known| known.length.get()).into();
            Some(Measured {
                length,
                name,
                viewport: drawn.unwrap_or(viewport).into(),
                revealed: get(&element, "revealed").as_string(),
            })
        });
        self.0 = measured.collect();
        has_changed
    }
}

fn request((top, bottom): Stretch) -> String {
    format!("{} {}", tenths(top.floor()), tenths(bottom.ceil()))
}

/// Scrolls the box itself, never the page around it as `scrollIntoView` would.
pub fn scroll_to_show(element: &Element, top: i32, bottom: i32) {
    element.set_scroll_top(element.scroll_top().max(bottom - element.client_height()).min(top));
}

fn reveal(element: &Element) -> Option<()> {
    let request = element.get_attribute("data-reveal")?;
    if get(element, "revealed") != request {
        js_sys::Reflect::set(element, &"revealed".into(), &request.as_str().into()).ok()?;
        let (top, bottom) = request.split_once(' ')?;
        scroll_to_show(element, top.parse().ok()?, bottom.parse().ok()?);
    }
    Some(())
}

impl El {
    /// Has this element measured under `name`.
    pub fn viewport(self, model: &Model, name: &str) -> Self {
        self.attr("data-viewport", name).on(model, "scroll", Action::Measure)
    }

    /// Scrolls a viewport, once, by as little as brings these pixels into view.
    pub fn reveal(self, stretch: Option<Stretch>) -> Self {
        let Some(stretch) = stretch else { return self };
        self.attr("data-reveal", &request(stretch))
    }
}
