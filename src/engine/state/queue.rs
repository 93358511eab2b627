//! State rows in the order in which the watermark evicts them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::Slot;
use crate::data::Micros;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket {
    pub expires: Micros,
    pub id: u64,
    pub slot: Slot,
}

/// Events come mostly in order, so most tickets join the end of a line, and only the others need a heap.
#[derive(Default)]
pub struct ExpiryQueue {
    in_order: VecDeque<Ticket>,
    others: BinaryHeap<Reverse<Ticket>>,
}

impl ExpiryQueue {
    pub fn push(&mut self, ticket: Ticket) {
        if self.in_order.back().is_none_or(|last| *last <= ticket) {
            self.in_order.push_back(ticket);
        } else {
            self.others.push(Reverse(ticket));
        }
    }

    /// Takes the least ticket, if `watermark` has reached it.
    pub fn pop_until(&mut self, watermark: Micros) -> Option<Ticket> {
        let is_due = |ticket: &Ticket| ticket.expires <= watermark;
        let first = self.in_order.front().copied().filter(is_due);
        match self.others.peek() {
            Some(Reverse(other)) if is_due(other) && first.is_none_or(|first| *other < first) => {
                self.others.pop().map(|Reverse(ticket)| ticket)
            }
            _ => first.and_then(|_| self.in_order.pop_front()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tickets_come_out_sorted_and_only_when_due() {
        let mut queue = ExpiryQueue::default();
        for (id, expires) in [10, 30, 20, 30, 10, 50, 40].into_iter().enumerate() {
            queue.push(Ticket { expires, id: id as u64, slot: 0 });
        }
        let mut ids_until = |time| Vec::from_iter(std::iter::from_fn(|| queue.pop_until(time)).map(|it| it.id));
        assert!(ids_until(9).is_empty());
        assert_eq!(ids_until(30), [0, 4, 2, 1, 3]);
        assert_eq!(ids_until(45), [6]);
        assert_eq!(ids_until(50), [5]);
    }
}
