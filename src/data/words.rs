//! Looks at text eight bytes at a time, for the loops that every event passes through.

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
}
