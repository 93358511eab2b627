//! One cell. Its `DataType` says how to read it.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::words::are_equal;

/// Values of one type compare as Spark groups and sorts them: null is least and equals itself, NaN is greatest and
/// equals itself, and the two zeros are equal.
#[derive(Debug, Default)]
// A tag of one byte has a value copied in odd pieces, which stalls the processor. This one costs no room.
#[repr(usize)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    /// Every integer type; a date, in days; a timestamp or a day-time interval, in microseconds; a number of months.
    Int(i64),
    /// A float or a double.
    Double(f64),
    /// The unscaled value.
    Decimal(Rc<i128>),
    Str(Rc<str>),
    Binary(Rc<[u8]>),
    /// An array's elements, a struct's fields, or a map's keys and values in turn.
    List(Rc<[Value]>),
}

impl Value {
    pub fn decimal(unscaled: i128) -> Self {
        Self::Decimal(unscaled.into())
    }

    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Whether a filter keeps the row: null does not.
    #[inline]
    pub fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        if let Self::Int(number) = self { Some(*number) } else { None }
    }

    #[inline]
    pub fn as_double(&self) -> Option<f64> {
        if let Self::Double(number) = self { Some(*number) } else { None }
    }

    /// A decimal's unscaled value, or an integer.
    pub fn as_unscaled(&self) -> Option<i128> {
        if let Self::Decimal(number) = self { Some(**number) } else { self.as_int().map(i128::from) }
    }

    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Str(text) = self { Some(text) } else { None }
    }

    /// The bytes of a binary value or of a string.
    #[inline]
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::Binary(bytes) = self { Some(bytes) } else { self.as_str().map(str::as_bytes) }
    }

    /// The items of a list. Other values, null among them, have none.
    #[inline]
    pub fn items(&self) -> &[Value] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// Item `index` of a list, or null.
    pub fn item(&self, index: usize) -> Self {
        self.items().get(index).cloned().unwrap_or_default()
    }

    /// Orders values of different types, which no plan compares, so that the order is total.
    fn rank(&self) -> u8 {
        match self {
            Self::Null => 0,
            Self::Bool(_) => 1,
            Self::Int(_) => 2,
            Self::Double(_) => 3,
            Self::Decimal(_) => 4,
            Self::Str(_) => 5,
            Self::Binary(_) => 6,
            Self::List(_) => 7,
        }
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Null => Self::Null,
            Self::Bool(flag) => Self::Bool(*flag),
            Self::Int(number) => Self::Int(*number),
            Self::Double(number) => Self::Double(*number),
            Self::Decimal(number) => Self::Decimal(number.clone()),
            Self::Str(text) => Self::Str(text.clone()),
            Self::Binary(bytes) => Self::Binary(bytes.clone()),
            Self::List(items) => Self::List(items.clone()),
        }
    }

    /// A buffer that takes one row after another mostly keeps its types, and often its window.
    #[inline(always)]
    fn clone_from(&mut self, source: &Self) {
        match (self, source) {
            (Self::Int(old), Self::Int(new)) => *old = *new,
            (Self::Str(old), Self::Str(new)) => *old = new.clone(),
            (Self::List(old), Self::List(new)) if Rc::ptr_eq(old, new) => {}
            (old, new) => *old = new.clone(),
        }
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Str(a), Self::Str(b)) => Rc::ptr_eq(a, b) || are_equal(a.as_bytes(), b.as_bytes()),
            (Self::List(a), Self::List(b)) if Rc::ptr_eq(a, b) => true,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::Double(a), Self::Double(b)) => a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan())),
            (Self::Decimal(a), Self::Decimal(b)) => a.cmp(b),
            (Self::Str(a), Self::Str(b)) => a.cmp(b),
            (Self::Binary(a), Self::Binary(b)) => a.cmp(b),
            (Self::List(a), Self::List(b)) => a.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Value {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Int(number) => state.write_i64(*number),
            Self::Str(text) => state.write(text.as_bytes()),
            Self::List(items) if let [Self::Int(start), Self::Int(end)] = **items => {
                state.write_i64(start);
                state.write_i64(end);
            }
            _ => self.hash_rarer(state),
        }
    }
}

impl Value {
    #[inline(never)]
    fn hash_rarer<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Null => state.write_u8(2),
            Self::Bool(flag) => state.write_u8(u8::from(*flag)),
            Self::Int(_) | Self::Str(_) => self.hash(state),
            Self::Double(number) => state.write_u64(if number.is_nan() { 1 } else { (number + 0.0).to_bits() }),
            Self::Decimal(number) => state.write_i128(**number),
            Self::Binary(bytes) => state.write(bytes),
            Self::List(items) => Self::hash_slice(items, state),
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Int(count as i64)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Double(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Str(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&[u8]> for Value {
    fn from(bytes: &[u8]) -> Self {
        Self::Binary(bytes.into())
    }
}

impl From<Vec<Value>> for Value {
    fn from(items: Vec<Value>) -> Self {
        Self::List(items.into())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
