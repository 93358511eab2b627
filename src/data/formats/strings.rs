//! Shares the short strings that a reader meets again and again, such as keys, so that a row costs no allocation.

use std::hash::Hasher;
use std::rc::Rc;

use crate::data::Value;
use crate::data::words::{WordHasher, are_equal};

const SLOTS: usize = 1 << 14;
const LONGEST: usize = 32;
/// A reader that meets fewer strings than this would spend more on the slots than they save.
const WARM_UP: usize = 500;

#[derive(Default)]
pub struct SharedStrings {
    /// The last string that had each hash.
    slots: Vec<Option<Rc<str>>>,
    met: usize,
}

impl SharedStrings {
    #[inline]
    pub fn value(&mut self, text: &str) -> Value {
        if self.met < WARM_UP || text.len() > LONGEST {
            self.met = self.met.saturating_add(1);
            return text.into();
        }
        if self.slots.is_empty() {
            self.slots.resize(SLOTS, None);
        }
        let mut hasher = WordHasher::default();
        hasher.write(text.as_bytes());
        let slot = &mut self.slots[hasher.finish() as usize % SLOTS];
        match slot {
            Some(known) if are_equal(known.as_bytes(), text.as_bytes()) => Value::Str(known.clone()),
            _ => Value::Str(slot.insert(text.into()).clone()),
        }
    }
}
