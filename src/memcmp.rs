//! Compares bytes for WebAssembly, eight at a time. Rust's own takes them one by one, and every lookup in the store
//! compares keys that are alike for most of their length.

const WORD: usize = size_of::<u64>();

/// # Safety
/// Both must point to `length` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn memcmp(a: *const u8, b: *const u8, length: usize) -> i32 {
    let mut at = 0;
    // SAFETY: no read goes past `length`.
    unsafe {
        while length - at >= WORD
            && a.add(at).cast::<u64>().read_unaligned() == b.add(at).cast::<u64>().read_unaligned()
        {
            at += WORD;
        }
        while at < length {
            if *a.add(at) != *b.add(at) {
                return i32::from(*a.add(at)) - i32::from(*b.add(at));
            }
            at += 1;
        }
    }
    0
}
