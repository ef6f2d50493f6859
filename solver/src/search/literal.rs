//! The search's variables and literals.

use std::ops::Not;

use crate::index::define_index;

define_index!(Var);
define_index!(
    /// Twice its variable, plus one if it is negated.
    Lit
);

impl Var {
    #[inline]
    pub fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }
}

impl Lit {
    /// Variable 0 stands for the term `true`.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub fn is_constant(self) -> bool {
        self.var() == Self::TRUE.var()
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
