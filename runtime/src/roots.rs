//! Everything that a collection starts from, and the tables that it must sweep.

use crate::Runtime;
use crate::code_map::CodeMap;
use crate::data::table::Epochs;
use crate::handle::Handles;
use crate::ports::Ports;
use crate::symbols::Symbols;
use crate::tables::Tables;
use crate::weak::WeakSlots;
use junco_gc::{Heap, Roots, Value};
use std::any::Any;

/// The machine's share of [`Roots`].
pub trait StackRoots {
    fn visit_roots(
        &mut self,
        map: &CodeMap,
        minor: bool,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    );

    fn visit_old_roots(
        &mut self,
        map: &CodeMap,
        restart: bool,
        frames: usize,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool;

    fn stack_bytes(&self) -> usize;

    fn visit_frames(&mut self, map: &CodeMap, frames: Value, visit: &mut dyn FnMut(*mut Value));
}

struct AllRoots<'a> {
    stack: &'a mut dyn StackRoots,
    code_map: &'a CodeMap,
    tables: &'a mut Tables,
    handles: &'a Handles,
    epochs: &'a mut Epochs,
    symbols: &'a mut Symbols,
    ports: &'a mut Ports,
    journal: Option<&'a mut crate::journal::Journal>,
    foreign: &'a mut WeakSlots<Box<dyn Any>>,
    /// The data of dead foreign objects. It may run a host's code, so it is dropped afterwards.
    dead: Vec<Box<dyn Any>>,
}

impl Runtime {
    /// Calls `collect` with the runtime's own roots, and those of `stack`.
    pub fn with_roots<T>(
        &mut self,
        stack: &mut dyn StackRoots,
        collect: impl FnOnce(&mut Heap, &mut dyn Roots) -> T,
    ) -> T {
        let outcome = self.while_channels_move(|runtime| {
            let Runtime { heap, code_map, tables, handles, symbols, ports, foreign, .. } = runtime;
            let (journal, dead) = (runtime.journal.as_deref_mut(), Vec::new());
            collect(
                heap,
                &mut AllRoots {
                    stack,
                    code_map,
                    tables,
                    handles,
                    epochs: &mut runtime.epochs,
                    symbols,
                    ports,
                    journal,
                    foreign,
                    dead,
                },
            )
        });
        self.close_orphans();
        outcome
    }
}

impl Roots for AllRoots<'_> {
    fn visit_roots(&mut self, minor: bool, visit: &mut dyn FnMut(*mut Value) -> bool) {
        self.stack.visit_roots(self.code_map, minor, visit);
        self.tables.visit(minor, visit);
        self.handles.visit(visit);
    }

    fn visit_old_roots(
        &mut self,
        restart: bool,
        frames: usize,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool {
        if restart {
            self.tables.visit(false, visit);
        }
        self.stack.visit_old_roots(self.code_map, restart, frames, visit)
    }

    fn stack_bytes(&self) -> usize {
        self.stack.stack_bytes()
    }

    fn visit_frames(&mut self, frames: Value, visit: &mut dyn FnMut(*mut Value)) {
        self.stack.visit_frames(self.code_map, frames, visit);
    }

    fn keys_hashed_by_address(&self) -> usize {
        self.epochs.keys_hashed_by_address()
    }

    fn sweep_weak(&mut self, minor: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>) {
        // SAFETY: the context outlives this, and the young range, which is all that is read, is fixed.
        let mutator = unsafe { &(*self.tables.context()).mutator };
        self.epochs.note_collection(minor);
        self.symbols.sweep(mutator, minor, survivor);
        self.ports.sweep(mutator, minor, survivor);
        self.journal.iter_mut().for_each(|journal| journal.sweep(mutator, minor, survivor));
        self.foreign.sweep(mutator, minor, survivor, |data| self.dead.push(data));
    }
}
