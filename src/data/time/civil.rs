//! The Gregorian calendar, extended to every year that a Spark date can hold.

use super::{DAY, HOUR, MINUTE, SECOND};
use crate::data::Micros;

/// The calendar repeats every 400 years.
const DAYS_IN_ERA: i64 = 146_097;
/// Counting from a first of March puts the leap day at the end of the year.
const DAYS_FROM_MARCH_0000_TO_EPOCH: i64 = 719_468;
const LAST_YEAR: i64 = 5_881_580;
const ERAS_BEFORE_ZERO: i64 = LAST_YEAR / 400 + 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Civil {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    pub micro: i64,
}

impl Civil {
    pub fn of(time: Micros) -> Self {
        let clock = time.rem_euclid(DAY);
        Self {
            hour: clock / HOUR,
            minute: clock / MINUTE % 60,
            second: clock / SECOND % 60,
            micro: clock % SECOND,
            ..date_of(time.div_euclid(DAY))
        }
    }

    /// `None` if there is no such moment.
    #[inline]
    pub fn micros(&self) -> Option<Micros> {
        let Self { year, month, day, hour, minute, second, micro } = *self;
        let is_below = |part: i64, end| (0..end).contains(&part);
        if !(is_below(hour, 24) && is_below(minute, 60) && is_below(second, 60) && is_below(micro, SECOND)) {
            return None;
        }
        // A checked multiplication is slow in WebAssembly.
        let midnight = days_of(year, month, day).filter(|days| days.abs() <= Micros::MAX / DAY)? * DAY;
        midnight.checked_add(hour * HOUR + minute * MINUTE + second * SECOND + micro)
    }
}

/// Days since the epoch. `None` if there is no such date.
#[inline]
pub fn days_of(year: i64, month: i64, day: i64) -> Option<i64> {
    let is_date = (-LAST_YEAR..=LAST_YEAR).contains(&year)
        && (1..=12).contains(&month)
        && (1..=days_in_month(year, month)).contains(&day);
    is_date.then(|| count_days(year, month, day)).filter(|&days| i32::try_from(days).is_ok())
}

#[inline]
fn count_days(year: i64, month: i64, day: i64) -> i64 {
    let (year, months_since_march) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    // Whole eras make the year positive, since division is far quicker without a sign.
    let year = (year + ERAS_BEFORE_ZERO * 400) as u32;
    let days_in_year = (153 * months_since_march as u32 + 2) / 5 + day as u32 - 1;
    let days = i64::from(year) * 365 + i64::from(year / 4 - year / 100 + year / 400 + days_in_year);
    days - ERAS_BEFORE_ZERO * DAYS_IN_ERA - DAYS_FROM_MARCH_0000_TO_EPOCH
}

/// The first of January is 1.
pub fn day_of_year(days: i64) -> i64 {
    let days = days.rem_euclid(DAYS_IN_ERA);
    days - count_days(date_of(days).year, 1, 1) + 1
}

/// Midnight on a day since the epoch.
pub fn date_of(days: i64) -> Civil {
    let days = days.saturating_add(DAYS_FROM_MARCH_0000_TO_EPOCH);
    let (era, day_of_era) = (days.div_euclid(DAYS_IN_ERA), days.rem_euclid(DAYS_IN_ERA));
    let year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - days_before(year_of_era);
    let months_since_march = (5 * day_of_year + 2) / 153;
    Civil {
        year: era * 400 + year_of_era + i64::from(months_since_march >= 10),
        month: (months_since_march + 2) % 12 + 1,
        day: day_of_year - (153 * months_since_march + 2) / 5 + 1,
        ..Civil::default()
    }
}

fn days_before(year_of_era: i64) -> i64 {
    year_of_era * 365 + year_of_era / 4 - year_of_era / 100
}

pub fn days_in_month(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The same day of a later month, or that month's last.
pub fn add_months(days: i64, months: i64) -> Option<i64> {
    let date = date_of(days);
    let months = (date.year * 12 + date.month - 1).checked_add(months)?;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
    days_of(year, month, date.day.min(days_in_month(year, month)))
}

/// Monday is 0.
pub fn weekday(days: i64) -> i64 {
    (days.rem_euclid(7) + 3) % 7
}

/// The year and number of a week, which belongs to the year of its Thursday.
pub fn iso_week(days: i64) -> (i64, i64) {
    let thursday = days - weekday(days) + 3;
    (date_of(thursday).year, (day_of_year(thursday) + 6) / 7)
}
