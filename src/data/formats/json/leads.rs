//! The text that led up to each value of the last record, such as `, "amount": `. The records of a file mostly have
//! the same keys in the same order, so one comparison takes the place of reading a key and finding its field.

use super::scanner::Scanner;

const MOST_MEMBERS: usize = 256;

/// For each member that names a field: its lead, and that field's index.
#[derive(Default)]
pub struct Leads(Vec<Option<(String, usize)>>);

impl Leads {
    /// Moves past the key of the record's member number `member`, if it is written as before, and gives its field.
    #[inline(always)]
    pub fn follow(&self, member: usize, scanner: &mut Scanner) -> Option<usize> {
        let (lead, field) = self.0.get(member)?.as_ref()?;
        scanner.take_known_key(lead).then_some(*field)
    }

    pub fn learn(&mut self, member: usize, lead: &str, field: usize) {
        if member < MOST_MEMBERS {
            self.0.resize(self.0.len().max(member + 1), None);
            let known = self.0[member].get_or_insert_default();
            lead.clone_into(&mut known.0);
            known.1 = field;
        }
    }
}
