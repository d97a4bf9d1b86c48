//! The table of symbols, which does not keep them alive.

use crate::Runtime;
use crate::weak::WeakSlots;
use junco_frontend::Name;
use junco_gc::{Kind, Mutator, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

#[derive(Default)]
pub(crate) struct Symbols {
    by_name: FxHashMap<Name, u32>,
    slots: WeakSlots<Name>,
}

impl Symbols {
    pub(crate) fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
    ) {
        self.slots.sweep(mutator, minor, survivor, |name| _ = self.by_name.remove(&name));
    }
}

impl Runtime {
    /// The one symbol with this name.
    pub fn symbol(&mut self, name: &str) -> Value {
        let known = self.symbols.by_name.get(name);
        if let Some(&mut (symbol, _)) = known.and_then(|&i| self.symbols.slots.get_mut(i as usize))
        {
            self.heap.revive(symbol);
            return symbol;
        }
        let hash = Value::fixnum((FxBuildHasher.hash_one(name) as u32).into());
        let text = self.string(name);
        let symbol = self.heap.object(Kind::Symbol, &[text, hash]);
        let name = Name::from(name);
        let index = self.symbols.slots.insert(symbol, name.clone());
        self.symbols.by_name.insert(name, index);
        symbol
    }
}
