//! Looks at text eight bytes at a time, for the loops that every event passes through.

use std::hash::Hasher;

pub const WORD: usize = 8;

/// How many of these bytes come before a quote, a backslash or a control character.
#[inline(always)]
pub fn plain_bytes(bytes: [u8; WORD], quote: u8) -> usize {
    let word = u64::from_le_bytes(bytes);
    let repeated = |byte: u8| u64::from_le_bytes([byte; WORD]);
    // Sets the top bit of the first byte that is below `limit`, and of none before it.
    let below = |word: u64, limit: u8| word.wrapping_sub(repeated(limit)) & !word;
    let stops = below(word, b' ') | below(word ^ repeated(quote), 1) | below(word ^ repeated(b'\\'), 1);
    (stops & repeated(0x80)).trailing_zeros() as usize / 8
}

/// A quick hash for the tables that every row passes through. `foldhash` needs a 128-bit product, which WebAssembly
/// does not have.
#[derive(Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = product ^ product >> 32;
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks::<WORD>();
        words.iter().for_each(|word| self.write_u64(u64::from_le_bytes(*word)));
        let last = match (rest.first_chunk(), rest.last_chunk(), rest) {
            (Some(start), Some(end), _) => {
                u64::from(u32::from_le_bytes(*start)) | u64::from(u32::from_le_bytes(*end)) << 32
            }
            (.., []) => 0,
            _ => u64::from(u32::from_le_bytes([rest[0], rest[rest.len() / 2], rest[rest.len() - 1], 0])),
        };
        self.write_u64(last ^ (bytes.len() as u64) << 56);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32
    }
}

/// As `==`, which for a few bytes would spend longer on calling `memcmp` than on comparing.
#[inline(always)]
pub fn are_equal(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends_agree<const COUNT: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<COUNT>() == b.first_chunk() && a.last_chunk::<COUNT>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            2..4 => ends_agree::<2>(a, b),
            4..WORD => ends_agree::<4>(a, b),
            WORD..=16 => ends_agree::<WORD>(a, b),
            _ => a == b,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_at_any_place_of_any_length_is_seen() {
        for length in 0..20 {
            let text = vec![b'a'; length];
            assert!(are_equal(&text, &text.clone()));
            assert!(!are_equal(&text, &vec![b'a'; length + 1]));
            for place in 0..length {
                let mut other = text.clone();
                other[place] = b'b';
                assert!(!are_equal(&text, &other), "{place} of {length}");
            }
        }
    }

    #[test]
    fn exactly_the_special_bytes_end_a_plain_run() {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..WORD).map(move |place| (byte, place))) {
            let mut bytes = *b"a\xff !#]\x80z";
            bytes[place] = byte;
            let is_special = byte < b' ' || byte == b'"' || byte == b'\\';
            assert_eq!(plain_bytes(bytes, b'"'), if is_special { place } else { WORD });
        }
    }

    #[test]
    fn regular_keys_spread_over_the_buckets() {
        let writers: [fn(&mut WordHasher, u64); 5] = [
            |hasher, n| hasher.write_u64(n),
            |hasher, n| hasher.write_u64(n << 48),
            |hasher, n| hasher.write_u64(1_709_251_200_000_000 + n * 600_000_000),
            |hasher, n| hasher.write(format!("u{n}").as_bytes()),
            |hasher, n| hasher.write(format!("customer-{n:08}-eu").as_bytes()),
        ];
        for write in writers {
            let bucket = |n| {
                let mut hasher = WordHasher::default();
                write(&mut hasher, n);
                hasher.finish() % 4096
            };
            // Chance would fill 2,589 of them.
            assert!((0..4096).map(bucket).collect::<std::collections::HashSet<_>>().len() > 2400);
        }
    }
}
