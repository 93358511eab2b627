//! Keeps the page's thread free. Long work is done in slices, and no piece of the engine's may outgrow its ration.

use js_sys::Date;

use crate::data::limits::PAGE_WORK;
use crate::data::work;

/// Long work gives way to the browser this often.
pub const SLICE_MS: f64 = 40.0;

/// For the work up to the next point at which the page could give way.
pub fn renew_ration() {
    work::ration(PAGE_WORK as u64);
}

/// Says whether work may go on: for this long, and not once a piece of it has been cut short.
pub fn slice(milliseconds: f64) -> impl FnMut() -> bool {
    let deadline = Date::now() + milliseconds;
    renew_ration();
    move || {
        renew_ration();
        !work::was_cut_short() && Date::now() < deadline
    }
}
