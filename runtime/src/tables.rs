//! The context's mapping, and its tables of globals, literals and functions.

use crate::context::*;
use crate::os::Reservation;
use crate::watched::WatchedGlobals;
use crate::{Failure, Interrupter, Runtime, constants, stubs};
use cranelift_entity::{EntityRef, EntitySet};
use junco_gc::{Header, Kind, Value, tag};
use junco_ir::function::{Constant, Op};
use junco_ir::program::{Baseline, FuncId, LiteralId, Program, Reached};
use junco_syntax::core::GlobalId;
use junco_syntax::literal::{Literal, Node};
use std::rc::Rc;

/// Tables are committed this many bytes at a time.
const GROWTH: usize = 1 << 16;

pub(crate) struct Tables {
    mapping: Reservation,
    interrupter: Interrupter,
    globals: usize,
    literals: usize,
    functions: usize,
    watched: WatchedGlobals,
    /// The literals before this one are not young.
    first_young_literal: usize,
    /// The functions whose globals have been given slots.
    prepared: EntitySet<FuncId>,
}

impl Tables {
    pub(crate) fn new() -> Result<Tables, Failure> {
        const { assert!(size_of::<Context>() <= GLOBALS_OFFSET) };
        let mapping = Reservation::new(MAPPING_SIZE).map_err(|_| Failure::out_of_memory())?;
        mapping.commit(0..size_of::<Context>()).map_err(|_| Failure::out_of_memory())?;
        // SAFETY: the context has just been committed, and zero is valid for each of its fields.
        stubs::install(unsafe { &mut *mapping.start().cast() });
        let limit = mapping.start().wrapping_add(std::mem::offset_of!(Context, stack_limit));
        Ok(Tables {
            mapping,
            // SAFETY: dropping the tables disconnects it, before the mapping goes.
            interrupter: unsafe { Interrupter::new(limit.cast()) },
            globals: 0,
            literals: 0,
            functions: 0,
            watched: WatchedGlobals::default(),
            first_young_literal: 0,
            prepared: EntitySet::new(),
        })
    }

    #[inline(always)]
    pub(crate) fn context(&self) -> *mut Context {
        self.mapping.start().cast()
    }

    #[inline(always)]
    fn at<T>(&self, offset: usize) -> *mut T {
        self.mapping.start().wrapping_add(offset).cast()
    }

    /// Lets the table of `T` at `offset` grow from `old` rows to `new`.
    fn grow<T>(&self, offset: usize, old: usize, new: usize, max: usize) -> Result<(), Failure> {
        if new > max {
            return Err(Failure::error("too much code has been loaded into this VM", &[]));
        }
        let [from, to] =
            [old, new].map(|rows| offset + (rows * size_of::<T>()).next_multiple_of(GROWTH));
        if from < to {
            self.mapping.commit(from..to).map_err(|_| Failure::out_of_memory())?;
        }
        Ok(())
    }

    fn add_global(&mut self, id: GlobalId) -> Result<(), Failure> {
        self.grow::<Value>(GLOBALS_OFFSET, self.globals, id.index() + 1, MAX_GLOBALS)?;
        while self.globals <= id.index() {
            // SAFETY: the table has just grown to hold this row.
            unsafe { *self.at(global_offset(GlobalId::new(self.globals))) = Value::UNBOUND };
            self.globals += 1;
        }
        Ok(())
    }

    /// `id` may be the row after the last.
    fn set_literal(&mut self, id: LiteralId, value: Value) -> Result<(), Failure> {
        let rows = self.literals.max(id.index() + 1);
        self.grow::<Value>(LITERALS_OFFSET, self.literals, rows, MAX_LITERALS)?;
        // SAFETY: the table has just grown to hold this row.
        unsafe { *self.at(literal_offset(id)) = value };
        self.literals = rows;
        self.first_young_literal = self.first_young_literal.min(id.index());
        Ok(())
    }

    /// Makes the rows of the functions that are new, and of `refilled`.
    fn add_functions(&mut self, program: &Program, refilled: &[FuncId]) -> Result<(), Failure> {
        let count = program.functions.len();
        self.grow::<FunctionEntry>(FUNCTIONS_OFFSET, self.functions, count, MAX_FUNCTIONS)?;
        for id in (self.functions..count).map(FuncId::new).chain(refilled.iter().copied()) {
            let offset = function_offset(id);
            // SAFETY: the context is committed, and the table has just grown to hold this row.
            unsafe {
                self.at::<FunctionEntry>(offset).write(FunctionEntry {
                    closure: Header::identified(Kind::Closure, 0, offset as u32),
                    checked_entry: stubs::checked_entry(program.functions[id].control),
                    direct_entry: (*self.context()).direct_stub,
                    code: std::ptr::null_mut(),
                    arities: program.arities(id),
                });
            }
            self.prepared.remove(id);
        }
        self.functions = count;
        Ok(())
    }

    pub(crate) fn visit(&mut self, minor: bool, visit: &mut dyn FnMut(*mut Value) -> bool) {
        let mut visit = |slot: *mut Value| {
            // SAFETY: each slot below is a row of a table.
            unsafe { *slot }.is_pointer() && visit(slot)
        };
        let start = self.mapping.start();
        self.watched.visit(minor, |id| {
            let slot = start.wrapping_add(global_offset(id)).cast();
            // SAFETY: a watched global has its row.
            visit(slot) || unsafe { *slot } == Value::UNBOUND
        });
        let from = if minor { self.first_young_literal } else { 0 };
        self.first_young_literal = self.literals;
        for index in from..self.literals {
            if visit(self.at(literal_offset(LiteralId::new(index)))) {
                self.first_young_literal = self.first_young_literal.min(index);
            }
        }
    }
}

impl Drop for Tables {
    fn drop(&mut self) {
        self.interrupter.disconnect();
    }
}

impl Runtime {
    pub fn interrupter(&self) -> Interrupter {
        self.tables.interrupter.clone()
    }

    /// Gives rows to the functions and literals that the program has gained.
    pub fn sync(&mut self) -> Result<(), Failure> {
        let refilled = self.program.take_refilled();
        let added = self.tables.add_functions(&self.program, &refilled.functions);
        let fresh = (self.tables.literals..self.program.literals.len()).map(LiteralId::new);
        for id in refilled.literals.into_iter().chain(fresh) {
            let value = self.build_literal(id);
            self.tables.set_literal(id, value)?;
        }
        added
    }

    /// Frees the rows that a finished search has not reached. The tables must be in step.
    pub fn reclaim(&mut self, reached: &Reached) {
        for id in self.program.literals.keys().filter(|&id| !reached.has_literal(id)) {
            // SAFETY: the table holds this row.
            unsafe { *self.tables.at(literal_offset(id)) = Value::FALSE };
        }
        let unread = self.program.transient.globals().filter(|&id| !reached.has_global(id));
        let unread: Vec<_> = unread.filter(|id| id.index() < self.tables.globals).collect();
        self.program.reclaim(reached);
        for id in unread {
            // Code may still assign one that has kept its number, which it could not if it were unbound.
            let value =
                if self.program.transient.has_global(id) { Value::VOID } else { Value::UNBOUND };
            if self.global(id) != Value::UNBOUND {
                // SAFETY: the table holds this row.
                unsafe { *self.tables.at(global_offset(id)) = value };
            }
        }
    }

    /// The runtime's roots, but for its literals and its transient variables.
    pub fn variables_and_handles(&self) -> Vec<Value> {
        let mut values = self.held_values();
        let lasting = self.variables().filter(|&id| !self.program.transient.has_global(id));
        values.extend(lasting.map(|id| self.global(id)));
        values
    }

    /// The globals that have rows.
    pub fn variables(&self) -> impl Iterator<Item = GlobalId> {
        (0..self.tables.globals).map(GlobalId::new)
    }

    pub fn literals(&self) -> impl Iterator<Item = Value> {
        (0..self.tables.literals).map(|index| self.literal(LiteralId::new(index)))
    }

    /// What the handles hold.
    pub fn held_values(&self) -> Vec<Value> {
        self.handles.values()
    }

    /// The function as lowering leaves it, with a row for everything that it mentions. The engines
    /// must get their functions from here.
    pub fn baseline(&mut self, id: FuncId) -> Result<Rc<Baseline>, Failure> {
        let baseline = self.program.baseline(id);
        if self.tables.prepared.contains(id) {
            return Ok(baseline);
        }
        self.sync()?;
        let function = &baseline.function;
        for inst in function.insts.values() {
            match inst.op {
                Op::GlobalGet(global) => self.tables.add_global(global)?,
                Op::GlobalSet(global) | Op::GlobalDefine(global) => {
                    self.tables.add_global(global)?;
                    if let None | Some(Constant::Literal(_)) = function.as_constant(inst.args[0]) {
                        match inst.op {
                            Op::GlobalSet(_) => self.tables.watched.watch_always(global),
                            _ => self.tables.watched.watch(global),
                        }
                    }
                }
                _ => {}
            }
        }
        self.tables.prepared.insert(id);
        Ok(baseline)
    }

    /// [`Value::UNBOUND`] if it has no value yet.
    #[inline]
    pub fn global(&self, id: GlobalId) -> Value {
        if id.index() >= self.tables.globals {
            return Value::UNBOUND;
        }
        // SAFETY: the table holds this row.
        unsafe { *self.tables.at(global_offset(id)) }
    }

    /// A definition must come through here if the global may have a value already.
    pub fn set_global(&mut self, id: GlobalId, value: Value) -> Result<(), Failure> {
        self.tables.add_global(id)?;
        if value.is_pointer() {
            self.tables.watched.watch(id);
        }
        // SAFETY: the table has just grown to hold this row.
        unsafe { *self.tables.at(global_offset(id)) = value };
        Ok(())
    }

    pub fn literal(&self, id: LiteralId) -> Value {
        assert!(id.index() < self.tables.literals, "the tables are in step with the program");
        // SAFETY: the table holds this row.
        unsafe { *self.tables.at(literal_offset(id)) }
    }

    /// Keeps `value` in a new literal slot, and gives the node that stands for it.
    pub fn opaque_literal(&mut self, value: Value) -> Result<Node, Failure> {
        self.sync()?;
        let id = self.program.next_literal();
        let node = Node::Opaque(id.as_u32());
        self.tables.set_literal(id, value)?;
        self.program.add_literal(Literal::atom(node.clone()));
        Ok(node)
    }

    /// The function's row, whose address never changes.
    #[inline]
    pub fn entry(&self, id: FuncId) -> *mut FunctionEntry {
        assert!(id.index() < self.tables.functions, "the tables are in step with the program");
        self.tables.at(function_offset(id))
    }

    /// The one closure of a function that captures nothing.
    pub fn procedure(&self, id: FuncId) -> Value {
        Value(self.entry(id) as u64 | tag::CLOSURE)
    }

    /// The word for a constant. Only a literal's can change, when its object moves.
    pub fn constant(&self, constant: Constant) -> Value {
        match constant {
            Constant::Literal(id) => self.literal(id),
            Constant::Procedure(id) => self.procedure(id),
            _ => constants::word(constant),
        }
    }
}
