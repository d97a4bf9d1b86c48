//! Finds the functions, literals, sites and variables that nothing can reach, so that their numbers can be used
//! again and a program that keeps calling `eval` runs in bounded space.

use super::{FuncId, FunctionInfo, LiteralId, Program, Site, SiteId};
use crate::function::{Constant, Function, Op};
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap};
use junco_syntax::core::GlobalId;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;

/// The numbers that are free, each list with its lowest last.
#[derive(Default)]
pub(super) struct Vacancies {
    functions: Vec<FuncId>,
    literals: Vec<LiteralId>,
    sites: Vec<SiteId>,
    refilled: Refilled,
    pinned_literals: EntitySet<LiteralId>,
    /// How many rows have ever been filled.
    filled: usize,
}

/// Rows that were free, and have been filled again.
#[derive(Default)]
pub struct Refilled {
    pub functions: Vec<FuncId>,
    pub literals: Vec<LiteralId>,
}

#[derive(Clone, Copy)]
pub enum Row {
    Function(FuncId),
    Literal(LiteralId),
    Global(GlobalId),
}

/// The rows that have been found to be in use.
#[derive(Default)]
pub struct Reached {
    functions: EntitySet<FuncId>,
    literals: EntitySet<LiteralId>,
    sites: EntitySet<SiteId>,
    /// Those that can be read, and those that code only stores into.
    globals: EntitySet<GlobalId>,
    stored_globals: EntitySet<GlobalId>,
    pub(super) environments: rustc_hash::FxHashSet<u32>,
    unexplored: Vec<Row>,
    /// How much has been looked at.
    pub work: usize,
}

impl Reached {
    pub fn function(&mut self, id: FuncId) {
        if self.functions.insert(id) {
            self.unexplored.push(Row::Function(id));
        }
    }

    pub fn literal(&mut self, id: LiteralId) {
        if self.literals.insert(id) {
            self.unexplored.push(Row::Literal(id));
        }
    }

    pub fn global(&mut self, id: GlobalId) {
        if self.globals.insert(id) {
            self.unexplored.push(Row::Global(id));
        }
    }

    pub(crate) fn stored_global(&mut self, id: GlobalId) {
        self.stored_globals.insert(id);
    }

    pub fn has_global(&self, id: GlobalId) -> bool {
        self.globals.contains(id)
    }

    pub(super) fn mentions_global(&self, id: GlobalId) -> bool {
        self.has_global(id) || self.stored_globals.contains(id)
    }

    pub fn site(&mut self, program: &Program, mut id: SiteId) {
        while self.sites.insert(id) {
            id = program.sites[id].caller;
        }
    }

    pub fn has_function(&self, id: FuncId) -> bool {
        self.functions.contains(id)
    }

    pub fn has_literal(&self, id: LiteralId) -> bool {
        self.literals.contains(id)
    }

    pub(crate) fn constant(&mut self, constant: Constant) {
        match constant {
            Constant::Procedure(id) => self.function(id),
            Constant::Literal(id) => self.literal(id),
            _ => {}
        }
    }

    pub(crate) fn datum(&mut self, datum: &Literal) {
        self.work += datum.nodes.len();
        opaque_slots(datum).for_each(|id| self.literal(id));
    }

    pub(crate) fn code(&mut self, program: &Program, function: &Function) {
        self.work += function.insts.len();
        for inst in function.insts.values() {
            self.site(program, inst.site);
            match inst.op {
                Op::Const(constant) => self.constant(constant),
                Op::MakeClosure(id) | Op::CallKnown(id) | Op::TailCallKnown(id) => {
                    self.function(id)
                }
                Op::CheckBound(id) => self.literal(id),
                Op::GlobalGet(id) => self.global(id),
                Op::GlobalSet(id) | Op::GlobalDefine(id) => self.stored_global(id),
                _ => {}
            }
        }
    }

    /// Follows the program's own references from one more row, and gives that row, from which the
    /// caller must follow any others.
    pub fn explore(&mut self, program: &Program) -> Option<Row> {
        let row = self.unexplored.pop()?;
        match row {
            Row::Literal(id) => self.datum(&program.literals[id]),
            Row::Global(_) => {}
            Row::Function(id) => {
                program.functions[id].next_clause.into_iter().for_each(|next| self.function(next));
                if let Some(baseline) = &program.baselines[id] {
                    self.code(program, &baseline.function);
                }
                program.lowering.explore(program, id, self);
            }
        }
        Some(row)
    }
}

fn opaque_slots(datum: &Literal) -> impl Iterator<Item = LiteralId> {
    datum.nodes.iter().filter_map(|node| match node {
        Node::Opaque(slot) => Some(LiteralId::from_u32(*slot)),
        _ => None,
    })
}

impl Program {
    /// Adds functions with consecutive numbers, and gives the first.
    pub fn add_functions(&mut self, infos: impl IntoIterator<Item = FunctionInfo>) -> FuncId {
        let infos: Vec<_> = infos.into_iter().collect();
        let Vacancies { functions: free, refilled, filled, .. } = &mut self.vacancies;
        *filled += infos.len();
        let Some(&first) = free.last() else { return extend(&mut self.functions, infos) };
        let wanted = (first.index()..first.index() + infos.len()).map(FuncId::new);
        if !free.iter().rev().copied().take(infos.len()).eq(wanted.clone()) {
            return extend(&mut self.functions, infos);
        }
        free.truncate(free.len() - infos.len());
        refilled.functions.extend(wanted.clone());
        wanted.zip(infos).for_each(|(id, info)| self.functions[id] = info);
        first
    }

    /// The number that the next literal will get.
    pub fn next_literal(&self) -> LiteralId {
        self.vacancies.literals.last().copied().unwrap_or(self.literals.next_key())
    }

    pub fn add_literal(&mut self, literal: Literal) -> LiteralId {
        self.vacancies.filled += literal.nodes.len();
        let Some(id) = self.vacancies.literals.pop() else { return self.literals.push(literal) };
        self.vacancies.refilled.literals.push(id);
        self.literals[id] = literal;
        id
    }

    pub fn add_site(&mut self, site: Site) -> SiteId {
        self.vacancies.filled += 1;
        let Some(id) = self.vacancies.sites.pop() else { return self.sites.push(site) };
        self.sites[id] = site;
        id
    }

    /// Counts machine code as growth, at about the size of a row.
    pub fn note_machine_code(&mut self, bytes: usize) {
        self.vacancies.filled += bytes / 16;
    }

    /// A measure of all that has ever been added.
    pub fn growth(&self) -> usize {
        self.vacancies.filled
    }

    pub fn take_refilled(&mut self) -> Refilled {
        std::mem::take(&mut self.vacancies.refilled)
    }

    /// Keeps for good the run-time objects that `datum` mentions, as a macro needs.
    pub fn pin_objects(&mut self, datum: &Literal) {
        opaque_slots(datum).for_each(|id| _ = self.vacancies.pinned_literals.insert(id));
    }

    /// Starts a search with what the program itself needs.
    pub fn roots(&self) -> Reached {
        let mut reached = Reached::default();
        reached.site(self, SiteId::NONE);
        self.vacancies.pinned_literals.iter().for_each(|id| reached.literal(id));
        self.lowering.roots(&mut reached);
        reached
    }

    /// Frees every row that a finished search has not reached.
    pub fn reclaim(&mut self, reached: &Reached) {
        let free = &mut self.vacancies;
        free.functions = unreached(&self.functions, &reached.functions);
        free.literals = unreached(&self.literals, &reached.literals);
        free.sites = unreached(&self.sites, &reached.sites);
        for &id in &free.functions {
            self.functions[id] = FunctionInfo::thunk(Span::NONE, true);
            self.baselines[id] = None;
            self.lowering.forget(id);
        }
        for &id in &free.literals {
            self.literals[id] = Literal { nodes: Vec::new(), root: 0 };
        }
        self.symbols.retain(|_, &mut id| reached.has_literal(id));
        self.reclaim_globals(reached);
    }
}

fn extend(functions: &mut PrimaryMap<FuncId, FunctionInfo>, infos: Vec<FunctionInfo>) -> FuncId {
    let first = functions.next_key();
    infos.into_iter().for_each(|info| _ = functions.push(info));
    first
}

fn unreached<K: EntityRef, V>(table: &PrimaryMap<K, V>, reached: &EntitySet<K>) -> Vec<K> {
    table.keys().rev().filter(|&id| !reached.contains(id)).collect()
}
