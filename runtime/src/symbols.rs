//! The table of symbols, which does not keep them alive.

use crate::Runtime;
use crate::text::{Text, symbol_name};
use crate::weak::WeakSlots;
use junco_gc::{Kind, Mutator, Value};
use rustc_hash::FxHasher;
use std::hash::Hasher;

/// Ends a chain.
const NONE: u32 = u32::MAX;

/// A chained hash table of slots. Names are compared in the heap, so it holds no copy of them.
pub(crate) struct Symbols {
    /// Each symbol, with its own slot's number.
    slots: WeakSlots<u32>,
    /// By slot: the symbol's hash, and the next slot in its chain.
    links: Vec<(u32, u32)>,
    /// The first slot of each chain. The length is a power of two.
    chains: Vec<u32>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        Symbols { slots: WeakSlots::default(), links: Vec::new(), chains: vec![NONE; 256] }
    }
}

impl Symbols {
    pub(crate) fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
    ) {
        let Symbols { slots, links, chains } = self;
        slots.sweep(mutator, minor, survivor, |dead| {
            let (hash, next) = links[dead as usize];
            let mask = chains.len() - 1;
            let mut link = &mut chains[hash as usize & mask];
            while *link != dead {
                let slot = *link as usize;
                link = &mut links[slot].1;
            }
            *link = next;
        });
    }

    #[inline]
    fn find(&mut self, name: &str, hash: u32) -> Option<Value> {
        let mut slot = self.chains[hash as usize & (self.chains.len() - 1)];
        loop {
            let &(stored, next) = self.links.get(slot as usize)?;
            if stored == hash
                && let Some(&mut (symbol, _)) = self.slots.get_mut(slot as usize)
                && symbol_name(symbol).is_some_and(|text| spells(text, name))
            {
                return Some(symbol);
            }
            slot = next;
        }
    }

    fn insert(&mut self, symbol: Value, hash: u32) {
        let slot = self.slots.next_index();
        if slot as usize == self.links.len() {
            self.links.push((hash, NONE));
        }
        self.links[slot as usize].0 = hash;
        self.slots.insert(symbol, slot);
        if self.links.len() * 2 <= self.chains.len() {
            return self.link(slot);
        }
        // The slots grow only when none is free, so every one is in use.
        self.chains = vec![NONE; self.chains.len() * 2];
        (0..self.links.len() as u32).for_each(|slot| self.link(slot));
    }

    fn link(&mut self, slot: u32) {
        let (hash, next) = &mut self.links[slot as usize];
        let mask = self.chains.len() - 1;
        *next = std::mem::replace(&mut self.chains[*hash as usize & mask], slot);
    }
}

#[inline]
fn spells(text: Text<'_>, name: &str) -> bool {
    // Names are short, so this loop is quicker than a call to compare memory.
    let is_same_ascii = |bytes: &[u8]| {
        bytes.len() == name.len()
            && bytes.iter().zip(name.bytes()).all(|(&a, b)| a == b && b.is_ascii())
    };
    matches!(text, Text::Latin1(bytes) if is_same_ascii(bytes)) || text.chars().eq(name.chars())
}

impl Runtime {
    /// The one symbol with this name.
    pub fn symbol(&mut self, name: &str) -> Value {
        let mut hasher = FxHasher::default();
        hasher.write(name.as_bytes());
        let hash = hasher.finish() as u32;
        if let Some(symbol) = self.symbols.find(name, hash) {
            self.heap.revive(symbol);
            return symbol;
        }
        let text = self.string(name);
        let symbol = self.heap.object(Kind::Symbol, &[text, Value::fixnum(hash.into())]);
        self.symbols.insert(symbol, hash);
        symbol
    }
}
