//! The integer types that the engines can count in.

use super::Edge;
use crate::number::Integer;

pub(super) trait Weight: Clone + Ord + Default + Send + 'static {
    /// The type serves if the length of every path fits in this many bits.
    const BITS_FOR_PATHS: usize;

    /// The integer must fit.
    fn from_integer(integer: &Integer) -> Self;
    fn to_integer(&self) -> Integer;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;

    /// Whether a potential has moved so far that further sums might overflow.
    fn has_drifted(&self) -> bool;

    #[inline]
    fn is_negative(&self) -> bool {
        *self < Self::default()
    }
}

macro_rules! machine_word {
    ($word:ty) => {
        impl Weight for $word {
            const BITS_FOR_PATHS: usize = <$word>::BITS as usize - 4;

            fn from_integer(integer: &Integer) -> Self {
                integer.to_i64().and_then(|value| value.try_into().ok()).expect("the weights fit")
            }

            fn to_integer(&self) -> Integer {
                i64::from(*self).into()
            }

            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline]
            fn has_drifted(&self) -> bool {
                self.abs() > Self::MAX / 8
            }
        }
    };
}

machine_word!(i32);
machine_word!(i64);

impl Weight for Integer {
    const BITS_FOR_PATHS: usize = usize::MAX;

    fn from_integer(integer: &Integer) -> Self {
        integer.clone()
    }

    fn to_integer(&self) -> Integer {
        self.clone()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn has_drifted(&self) -> bool {
        false
    }
}

impl Edge<Integer> {
    pub(super) fn narrowed<W: Weight>(&self) -> Edge<W> {
        Edge {
            from: self.from,
            to: self.to,
            weight: W::from_integer(&self.weight),
            literal: self.literal,
        }
    }
}
