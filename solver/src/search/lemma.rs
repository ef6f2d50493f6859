//! Theory lemmas: the explanations of conflicts and of implied literals.
//!
//! A lemma is never watched. It is kept while its literal stays assigned, and then its buffers and
//! its slot in the proof serve the next one, so lemmas cost no allocation and no deletion.

use super::Lit;
use crate::index::{IndexVec, define_index};
use crate::proof::{Certificate, Slot};

define_index!(LemmaId);

/// A clause that is valid in a theory.
#[derive(Default)]
pub(crate) struct Lemma {
    pub literals: Vec<Lit>,
    pub certificate: Certificate,
    pub(super) slot: Option<Slot>,
    pub(super) is_written: bool,
}

#[derive(Default)]
pub(super) struct Lemmas {
    pub all: IndexVec<LemmaId, Lemma>,
    free: Vec<LemmaId>,
}

impl Lemmas {
    /// An empty lemma.
    #[inline]
    pub fn acquire(&mut self) -> LemmaId {
        let id = self.free.pop().unwrap_or_else(|| self.all.push(Lemma::default()));
        let lemma = &mut self.all[id];
        lemma.literals.clear();
        lemma.certificate.merges.clear();
        lemma.certificate.multipliers.clear();
        lemma.is_written = false;
        id
    }

    #[inline]
    pub fn release(&mut self, id: LemmaId) {
        self.free.push(id);
    }
}
