//! Digests, and the two hashes that Spark has for values of any type.

use md5::{Digest, Md5};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};

use super::{Draft, Function, lenient, ok, strict};
use crate::data::{DataType as T, Result, Value, hex, work};
use crate::plan::typed::Args;

pub const SEED: u64 = 42;
/// A decimal of up to this many digits is hashed as a BIGINT.
const MOST_LONG_DIGITS: u8 = 18;
/// Padding the input and printing the result take as long as hashing this many bytes.
const DIGEST_SET_UP_BYTES: usize = 150;

type Hash = fn(&[u8], u64) -> u64;

pub const FUNCTIONS: &[Function] = &[
    strict("md5(col: binary) -> string", digest::<Md5>),
    strict("sha1 sha(col: binary) -> string", digest::<Sha1>),
    strict("sha2(col: binary, numBits: int) -> string?", |args| match args.int(1) {
        224 => digest::<Sha224>(args),
        0 | 256 => digest::<Sha256>(args),
        384 => digest::<Sha384>(args),
        512 => digest::<Sha512>(args),
        _ => Ok(Value::Null),
    }),
    strict("crc32(col: binary) -> bigint", |args| ok(i64::from(crc32(args.bytes(0))))),
    lenient("hash(*cols) -> int!", |args| ok(i64::from(of_arguments(args, murmur3) as i32))).checked(has_no_map),
    lenient("xxhash64(*cols) -> bigint!", |args| ok(of_arguments(args, xxhash64) as i64)).checked(has_no_map),
];

fn digest<Algorithm: Digest>(args: &Args) -> Result<Value> {
    args.spend(args.bytes(0).len() + DIGEST_SET_UP_BYTES, work::HASHED_BYTE)?;
    ok(hex(&Algorithm::digest(args.bytes(0)), ""))
}

fn has_no_map(draft: &mut Draft) -> Result<()> {
    let has_map = draft.args.iter().any(|arg| arg.data_type.contains(|part| matches!(part, T::Map { .. })));
    if has_map { Err(draft.mismatch("HASH_MAP_TYPE", "cannot take a map")) } else { Ok(()) }
}

fn of_arguments(args: &Args, hash: Hash) -> u64 {
    args.values.iter().zip(args.types()).fold(SEED, |seed, (value, data_type)| of_value(value, data_type, seed, hash))
}

/// Each part's hash is the seed of the next.
pub fn of_value(value: &Value, data_type: &T, seed: u64, hash: Hash) -> u64 {
    let int = |number: i64| hash(&(number as i32).to_le_bytes(), seed);
    let long = |number: i64| hash(&number.to_le_bytes(), seed);
    match (value, data_type) {
        (Value::Null, _) => seed,
        (Value::Bool(flag), _) => int((*flag).into()),
        (Value::Int(number), T::Long | T::Timestamp | T::TimestampNtz | T::DayTime { .. }) => long(*number),
        (Value::Int(number), _) => int(*number),
        (Value::Double(number), T::Float) => int(float_bits(*number, data_type)),
        (Value::Double(number), _) => long(float_bits(*number, data_type)),
        (Value::Decimal(unscaled), T::Decimal { precision: ..=MOST_LONG_DIGITS, .. }) => long(**unscaled as i64),
        (Value::Decimal(unscaled), _) => {
            let sign_bits = if **unscaled < 0 { unscaled.leading_ones() } else { unscaled.leading_zeros() };
            hash(&unscaled.to_be_bytes()[(sign_bits as usize - 1) / 8..], seed)
        }
        (Value::List(items), _) => {
            items.iter().enumerate().fold(seed, |seed, (index, item)| of_value(item, data_type.item(index), seed, hash))
        }
        _ => hash(value.as_bytes().unwrap_or(&[]), seed),
    }
}

/// With one zero and one NaN.
pub fn float_bits(number: f64, data_type: &T) -> i64 {
    let number = if number.is_nan() { f64::NAN } else { number + 0.0 };
    if *data_type == T::Float { (number as f32).to_bits().into() } else { number.to_bits() as i64 }
}

/// Bit by bit: a table would be a larger download than this function is worth.
fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

/// The 32-bit Murmur3, except that Spark makes a whole block of each byte that is left over.
pub fn murmur3(bytes: &[u8], seed: u64) -> u64 {
    let (blocks, tail) = bytes.as_chunks();
    let blocks =
        blocks.iter().map(|&block| u32::from_le_bytes(block)).chain(tail.iter().map(|&byte| byte as i8 as u32));
    let mixed = blocks.fold(seed as u32, |state, block| {
        let block = block.wrapping_mul(0xCC9E_2D51).rotate_left(15).wrapping_mul(0x1B87_3593);
        (state ^ block).rotate_left(13).wrapping_mul(5).wrapping_add(0xE654_6B64)
    });
    let state = mixed ^ bytes.len() as u32;
    let state = (state ^ state >> 16).wrapping_mul(0x85EB_CA6B);
    let state = (state ^ state >> 13).wrapping_mul(0xC2B2_AE35);
    (state ^ state >> 16).into()
}

pub fn xxhash64(bytes: &[u8], seed: u64) -> u64 {
    const P1: u64 = 0x9E37_79B1_85EB_CA87;
    const P2: u64 = 0xC2B2_AE3D_27D4_EB4F;
    const P3: u64 = 0x1656_67B1_9E37_79F9;
    const P4: u64 = 0x85EB_CA77_C2B2_AE63;
    const P5: u64 = 0x27D4_EB2F_1656_67C5;
    let round = |lane: u64, word: u64| lane.wrapping_add(word.wrapping_mul(P2)).rotate_left(31).wrapping_mul(P1);
    let (words, tail) = bytes.as_chunks();
    let (striped, words) = words.split_at(words.len() / 4 * 4);
    let mut state = seed.wrapping_add(P5);
    if !striped.is_empty() {
        let mut lanes = [P1.wrapping_add(P2), P2, 0, P1.wrapping_neg()].map(|start| start.wrapping_add(seed));
        for (index, &word) in striped.iter().enumerate() {
            lanes[index % 4] = round(lanes[index % 4], u64::from_le_bytes(word));
        }
        state = lanes.iter().zip([1, 7, 12, 18]).fold(0, |sum, (lane, turn)| lane.rotate_left(turn).wrapping_add(sum));
        state = lanes.iter().fold(state, |state, &lane| (state ^ round(0, lane)).wrapping_mul(P1).wrapping_add(P4));
    }
    state = state.wrapping_add(bytes.len() as u64);
    for &word in words {
        state = (state ^ round(0, u64::from_le_bytes(word))).rotate_left(27).wrapping_mul(P1).wrapping_add(P4);
    }
    let (halves, tail) = tail.as_chunks();
    for &half in halves {
        state = (state ^ u64::from(u32::from_le_bytes(half)).wrapping_mul(P1))
            .rotate_left(23)
            .wrapping_mul(P2)
            .wrapping_add(P3);
    }
    for &byte in tail {
        state = (state ^ u64::from(byte).wrapping_mul(P5)).rotate_left(11).wrapping_mul(P1);
    }
    let state = (state ^ state >> 33).wrapping_mul(P2);
    let state = (state ^ state >> 29).wrapping_mul(P3);
    state ^ state >> 32
}
