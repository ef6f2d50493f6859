//! Lists of numbers, packed into bytes that a record borrows.
//!
//! A varint holds seven bits in each byte, the lowest first; a set high bit means that more follow.
//! Zigzag coding maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ... so that small magnitudes stay short.

use serde::{Deserialize, Serialize, Serializer};

use crate::Error;

/// A list of `u32`, each stored as the zigzag varint of its wrapping difference from the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct List<'a>(#[serde(serialize_with = "as_bytes")] pub(crate) &'a [u8]);

impl List<'_> {
    /// Replaces the contents of `items` with this list.
    #[inline]
    pub fn unpack_into(self, items: &mut Vec<u32>) -> Result<(), Error> {
        items.clear();
        let (mut bytes, mut last) = (self.0, 0u32);
        while !bytes.is_empty() {
            let difference = i32::try_from(unzigzag(take_varint(&mut bytes)?));
            last = last.wrapping_add_signed(difference.map_err(|_| damaged())?);
            items.push(last);
        }
        Ok(())
    }

    /// The items of this list.
    pub fn unpack(self) -> Result<Vec<u32>, Error> {
        let mut items = Vec::new();
        self.unpack_into(&mut items)?;
        Ok(items)
    }
}

/// Reusable storage for a [`List`].
#[derive(Clone, Debug, Default)]
pub struct ListBuffer(Vec<u8>);

impl ListBuffer {
    /// Replaces the stored list with `items`.
    #[inline]
    pub fn pack(&mut self, items: impl IntoIterator<Item = u32>) -> List<'_> {
        self.0.clear();
        let mut last = 0u32;
        for item in items {
            let difference = item.wrapping_sub(last).cast_signed();
            put_varint(&mut self.0, zigzag(difference.into()));
            last = item;
        }
        self.list()
    }

    /// The stored list.
    pub fn list(&self) -> List<'_> {
        List(&self.0)
    }
}

/// An integer of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integer<'a> {
    /// One that fits a machine word.
    Small(i64),
    /// Any integer, by sign and magnitude.
    Big {
        /// Whether it is below zero.
        negative: bool,
        /// Its magnitude, lowest byte first.
        magnitude: &'a [u8],
    },
}

/// A list of integers of any size, and an iterator over them.
///
/// Each starts with a varint. If that is even, its half is the integer, zigzag coded. Otherwise its
/// second bit is the sign, and its higher bits count the bytes of the magnitude, which follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Integers<'a>(#[serde(serialize_with = "as_bytes")] pub(crate) &'a [u8]);

impl<'a> Integers<'a> {
    /// Whether no integer is left.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Removes the first integer. It is an error if there is none.
    #[inline]
    pub fn take(&mut self) -> Result<Integer<'a>, Error> {
        let head = take_varint(&mut self.0)?;
        if head & 1 == 0 {
            return Ok(Integer::Small(unzigzag(head >> 1)));
        }
        let length = usize::try_from(head >> 2).map_err(|_| damaged())?;
        let magnitude = self.0.split_off(..length).ok_or_else(damaged)?;
        let negative = head & 2 != 0;
        Ok(Integer::Big { negative, magnitude })
    }
}

/// Reusable storage for [`Integers`].
#[derive(Clone, Debug, Default)]
pub struct IntegersBuffer(Vec<u8>);

impl IntegersBuffer {
    /// Empties the stored list.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Appends to the stored list.
    #[inline]
    pub fn push(&mut self, integer: Integer<'_>) {
        match integer {
            Integer::Small(value) if zigzag(value) >> 63 == 0 => {
                put_varint(&mut self.0, zigzag(value) << 1);
            }
            Integer::Small(value) => self.push_big(value < 0, &value.unsigned_abs().to_le_bytes()),
            Integer::Big { negative, magnitude } => self.push_big(negative, magnitude),
        }
    }

    fn push_big(&mut self, negative: bool, magnitude: &[u8]) {
        let head = (magnitude.len() as u64) << 2 | u64::from(negative) << 1 | 1;
        put_varint(&mut self.0, head);
        self.0.extend_from_slice(magnitude);
    }

    /// The stored list.
    pub fn integers(&self) -> Integers<'_> {
        Integers(&self.0)
    }
}

/// Serde would otherwise write a slice one byte at a time.
fn as_bytes<S: Serializer>(bytes: &&[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63).cast_unsigned()
}

fn unzigzag(code: u64) -> i64 {
    (code >> 1).cast_signed() ^ -(code & 1).cast_signed()
}

#[inline]
fn put_varint(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

#[inline]
fn take_varint(bytes: &mut &[u8]) -> Result<u64, Error> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first().ok_or_else(damaged)?;
        if shift == 63 && byte > 1 {
            break;
        }
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(damaged())
}

#[cold]
fn damaged() -> Error {
    Error::Damaged("a list of numbers is malformed".to_owned())
}
