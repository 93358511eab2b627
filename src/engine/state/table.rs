//! Rows that can be found by a hash. Groups, joins and state stores are all built on it.

use std::hash::{Hash, Hasher};

use crate::data::words::WordHasher;
use crate::data::{Lineage, Value};

/// A row's place, which stays the same until the row is removed.
pub type Slot = usize;

const NONE: u32 = u32::MAX;

/// The rows of one bucket form a ring, oldest first.
#[derive(Clone, Copy)]
struct Link {
    hash: u32,
    next: u32,
    previous: u32,
}

/// The values are flat, so a row costs no allocation. Several rows may have one key.
#[derive(Default)]
pub struct RowTable {
    width: usize,
    values: Vec<Value>,
    links: Vec<Link>,
    /// May be shorter than `links`: the rows past its end are untraced.
    lineage: Vec<Lineage>,
    buckets: Vec<u32>,
    free: Vec<u32>,
}

/// Hashes a key, together with a number that tells rows of one key apart.
#[inline]
pub fn hash_key(key: &[Value], salt: i64) -> u32 {
    let mut hasher = WordHasher::default();
    for value in key {
        value.hash(&mut hasher);
    }
    hasher.write_u64(salt as u64);
    hasher.finish() as u32
}

impl RowTable {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.links.len() - self.free.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn row(&self, slot: Slot) -> &[Value] {
        &self.values[slot * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, slot: Slot) -> &mut [Value] {
        &mut self.values[slot * self.width..][..self.width]
    }

    pub fn hash(&self, slot: Slot) -> u32 {
        self.links[slot].hash
    }

    pub fn lineage(&self, slot: Slot) -> &Lineage {
        self.lineage.get(slot).unwrap_or(&Lineage::Untraced)
    }

    pub fn set_lineage(&mut self, slot: Slot, lineage: &Lineage) {
        if slot >= self.lineage.len() {
            if matches!(lineage, Lineage::Untraced) {
                return;
            }
            self.lineage.resize(slot + 1, Lineage::Untraced);
        }
        self.lineage[slot] = lineage.clone();
    }

    /// The oldest row with this hash that starts with `key` and came after the row `after`.
    #[inline(always)]
    pub fn find(&self, hash: u32, key: &[Value], after: Option<Slot>) -> Option<Slot> {
        let first = *self.buckets.get(self.bucket(hash))?;
        let mut at = match after {
            Some(slot) => Some(self.links[slot].next).filter(|&next| next != first)?,
            None => first,
        };
        loop {
            let link = self.links.get(at as usize)?;
            if link.hash == hash && self.row(at as usize).iter().zip(key).all(|(cell, part)| cell == part) {
                return Some(at as usize);
            }
            at = link.next;
            if at == first {
                return None;
            }
        }
    }

    /// The rows with this hash that start with `key`, oldest first.
    pub fn find_all(&self, hash: u32, key: &[Value]) -> impl Iterator<Item = Slot> {
        std::iter::successors(self.find(hash, key, None), move |&slot| self.find(hash, key, Some(slot)))
    }

    /// Adds the row that `parts` make up together.
    pub fn insert(&mut self, hash: u32, parts: &[&[Value]], lineage: &Lineage) -> Slot {
        if self.len() * 2 >= self.buckets.len() {
            self.grow();
        }
        let slot = if let Some(slot) = self.free.pop() {
            let mut cells = self.row_mut(slot as usize);
            for part in parts {
                let (filled, rest) = cells.split_at_mut(part.len());
                filled.clone_from_slice(part);
                cells = rest;
            }
            slot as usize
        } else {
            parts.iter().for_each(|part| self.values.extend_from_slice(part));
            self.links.push(Link { hash, next: NONE, previous: NONE });
            self.links.len() - 1
        };
        self.link(slot as u32, hash);
        self.set_lineage(slot, lineage);
        slot
    }

    pub fn remove(&mut self, slot: Slot) {
        let Link { hash, next, previous } = self.links[slot];
        self.links[previous as usize].next = next;
        self.links[next as usize].previous = previous;
        let bucket = self.bucket(hash);
        if self.buckets[bucket] as usize == slot {
            self.buckets[bucket] = if next as usize == slot { NONE } else { next };
        }
        self.row_mut(slot).fill_with(Value::default);
        self.free.push(slot as u32);
    }

    #[inline]
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.buckets.len().wrapping_sub(1)
    }

    fn link(&mut self, slot: u32, hash: u32) {
        let bucket = self.bucket(hash);
        let first = self.buckets[bucket];
        self.links[slot as usize] = if first == NONE {
            self.buckets[bucket] = slot;
            Link { hash, next: slot, previous: slot }
        } else {
            let last = std::mem::replace(&mut self.links[first as usize].previous, slot);
            self.links[last as usize].next = slot;
            Link { hash, next: first, previous: last }
        };
    }

    #[cold]
    fn grow(&mut self) {
        let buckets = vec![NONE; (self.buckets.len() * 4).max(8)];
        for first in std::mem::replace(&mut self.buckets, buckets) {
            let mut at = first;
            while let Some(&Link { hash, next, .. }) = self.links.get(at as usize) {
                self.link(at, hash);
                at = if next == first { NONE } else { next };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values_of(table: &RowTable, key: i64) -> Vec<i64> {
        let key = [Value::Int(key)];
        table.find_all(hash_key(&key, 0) % 3, &key).filter_map(|slot| table.row(slot)[1].as_int()).collect()
    }

    #[test]
    fn rows_of_a_key_stay_in_order_through_collisions_growth_and_removal() {
        let mut table = RowTable::new(2);
        let add = |table: &mut RowTable, number: i64| {
            let key = [Value::Int(number % 10)];
            table.insert(hash_key(&key, 0) % 3, &[&key, &[Value::Int(number)]], &Lineage::Untraced)
        };
        let slots: Vec<Slot> = (0..50).map(|number| add(&mut table, number)).collect();
        for number in [0, 3, 23, 43] {
            table.remove(slots[number]);
        }
        add(&mut table, 53);
        assert_eq!(values_of(&table, 3), [13, 33, 53]);
        assert_eq!(values_of(&table, 0), [10, 20, 30, 40]);
        assert_eq!(table.len(), 47);
    }
}
