//! An open-addressing hash table whose entries leave in the reverse order of their arrival.
//!
//! That order needs no tombstones. A merge never removes the entries that it outdates: their keys
//! name classes that are no longer roots, so no lookup asks for them until the merge is undone.

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    value: u32,
}

pub(super) struct StackTable {
    /// A power of two of them, at most a quarter in use.
    entries: Vec<Entry>,
    shift: u32,
    /// The positions in use, oldest first.
    arrivals: Vec<u32>,
}

impl StackTable {
    pub fn new() -> Self {
        Self::with_bits(6)
    }

    fn with_bits(bits: u32) -> Self {
        Self {
            entries: vec![Entry { key: 0, value: EMPTY }; 1 << bits],
            shift: 64 - bits,
            arrivals: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    /// The first value under `key` that `accept` takes, or else the free position for the key.
    #[inline]
    fn probe(&self, key: u64, accept: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut position = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize;
        loop {
            let entry = self.entries[position];
            if entry.value == EMPTY {
                return Err(position);
            }
            if entry.key == key && accept(entry.value) {
                return Ok(entry.value);
            }
            position = (position + 1) & (self.entries.len() - 1);
        }
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<u32> {
        self.probe(key, |_| true).ok()
    }

    /// Returns a value under `key` that `accept` takes. If there is none, adds `value`.
    #[inline]
    pub fn find_or_add(
        &mut self,
        key: u64,
        value: u32,
        accept: impl Fn(u32) -> bool,
    ) -> Option<u32> {
        let position = match self.probe(key, accept) {
            Ok(found) => return Some(found),
            Err(position) => position,
        };
        self.entries[position] = Entry { key, value };
        self.arrivals.push(position as u32);
        if self.arrivals.len() * 4 > self.entries.len() {
            self.grow();
        }
        None
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::with_bits(64 - self.shift + 1));
        for entry in old.arrivals.iter().map(|&position| old.entries[position as usize]) {
            if let Err(position) = self.probe(entry.key, |_| false) {
                self.entries[position] = entry;
                self.arrivals.push(position as u32);
            }
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.arrivals
            .drain(len..)
            .for_each(|position| self.entries[position as usize].value = EMPTY);
    }
}
