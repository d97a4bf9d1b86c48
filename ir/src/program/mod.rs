//! The functions, literals and source places of everything that a VM has loaded.

mod reclaim;
mod transfer;
mod transient;

pub use reclaim::{Reached, Refilled, Row};
pub use transfer::{PortableCode, Reference, Renumbering};
pub use transient::{Dead, Transient};

use crate::function::Function;
use crate::liveness::Liveness;
use crate::options::Options;
use crate::primitives::Control;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use junco_syntax::Name;
use junco_syntax::core::{Form, GlobalId, Globals};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One clause of a `lambda` or `case-lambda`. A procedure goes by the id of its first clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(u32);
entity_impl!(FuncId, "f");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LiteralId(u32);
entity_impl!(LiteralId, "lit");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(u32);
entity_impl!(SiteId, "site");

impl SiteId {
    pub const NONE: SiteId = SiteId(0);
}

/// A place in the source, as a backtrace shows it.
#[derive(Clone, Debug)]
pub struct Site {
    pub span: Span,
    /// The procedure whose text holds the place.
    pub procedure: Option<Name>,
    /// Where that procedure is defined, unless it is the whole function.
    pub definition: Span,
    /// The call through which that procedure was inlined, or `NONE`.
    pub caller: SiteId,
}

#[derive(Clone, Debug)]
pub struct FunctionInfo {
    pub name: Option<Name>,
    pub span: Span,
    pub required: u32,
    pub has_rest: bool,
    /// The size of its closure, which all the clauses of a procedure share.
    pub captures: u32,
    /// The clause to try when this one does not take the number of arguments given.
    pub next_clause: Option<FuncId>,
    /// Part of a built-in library.
    pub builtin: bool,
    /// Set if the machine carries it out, in which case it has no baseline.
    pub control: Option<Control>,
}

impl FunctionInfo {
    /// A function of no arguments and no captures.
    pub(crate) fn thunk(span: Span, builtin: bool) -> FunctionInfo {
        FunctionInfo {
            name: None,
            span,
            required: 0,
            has_rest: false,
            captures: 0,
            next_clause: None,
            builtin,
            control: None,
        }
    }
}

/// A function as lowering leaves it.
#[derive(Debug)]
pub struct Baseline {
    pub function: Function,
    pub liveness: Liveness,
}

/// The three tables gain rows in [`Program::load`] and [`Program::baseline`], and lose them only in
/// [`Program::reclaim`].
pub struct Program {
    pub options: Options,
    /// Promises that all code is loaded before any of it runs, which `eval` would break.
    pub is_whole: bool,
    /// Whether lowering notes where the user's variables are, for the debugger.
    pub names_variables: bool,
    /// Whether compiled code may rely on what callers of `(junco unsafe)` promise.
    pub trusts_unsafe: bool,
    pub functions: PrimaryMap<FuncId, FunctionInfo>,
    pub literals: PrimaryMap<LiteralId, Literal>,
    pub sites: PrimaryMap<SiteId, Site>,
    pub transient: Transient,
    symbols: FxHashMap<Name, LiteralId>,
    baselines: SecondaryMap<FuncId, Option<Rc<Baseline>>>,
    vacancies: reclaim::Vacancies,
    pub(crate) lowering: crate::lower::State,
}

impl Default for Program {
    fn default() -> Program {
        Program::new(Options::default())
    }
}

impl Program {
    pub fn new(options: Options) -> Program {
        let nowhere = Site {
            span: Span::NONE,
            procedure: None,
            definition: Span::NONE,
            caller: SiteId::NONE,
        };
        Program {
            options,
            is_whole: false,
            names_variables: false,
            trusts_unsafe: true,
            functions: PrimaryMap::new(),
            literals: PrimaryMap::new(),
            sites: PrimaryMap::from_iter([nowhere]),
            transient: Transient::default(),
            symbols: FxHashMap::default(),
            baselines: SecondaryMap::new(),
            vacancies: Default::default(),
            lowering: Default::default(),
        }
    }

    /// Takes in a unit of code, and the built-in definitions that it can reach. Gives a function of
    /// no arguments and no captures, which must be run before any unit that is loaded later. It
    /// initialises those definitions, runs the forms in order, and tail-calls the last.
    pub fn load(&mut self, forms: Vec<Form>, globals: &mut dyn Globals) -> FuncId {
        crate::lower::load(self, forms, globals)
    }

    /// Lowers the function the first time that it is asked for, which may add functions, literals
    /// and sites.
    pub fn baseline(&mut self, id: FuncId) -> Rc<Baseline> {
        if let Some(baseline) = &self.baselines[id] {
            return baseline.clone();
        }
        let function = crate::lower::function(self, id);
        self.set_baseline(id, function)
    }

    /// Supplies a function's code directly, as the text form does.
    pub fn set_baseline(&mut self, id: FuncId, function: Function) -> Rc<Baseline> {
        let baseline = Rc::new(Baseline { liveness: Liveness::of(&function), function });
        self.baselines[id] = Some(baseline.clone());
        baseline
    }

    /// Whether a call may return more than once, through a continuation.
    pub fn may_reenter(&self) -> bool {
        !self.is_whole || self.lowering.reaches_call_cc
    }

    /// The name and kind of a global that loaded code mentions.
    pub fn global(&self, id: GlobalId) -> Option<&junco_syntax::core::Global> {
        self.lowering.global(id)
    }

    /// The global's definition has run. A continuation captured before that may run it again.
    pub fn note_definition(&mut self, id: GlobalId, after_capture: bool) {
        self.lowering.note_definition(id, after_capture);
    }

    /// Whether a global that has a value may get another, by assignment or by its definition.
    pub fn may_change(&self, id: GlobalId) -> bool {
        self.lowering.may_change(id)
    }

    /// Whether any code that has been loaded has a `set!` of the global.
    pub fn is_assigned(&self, id: GlobalId) -> bool {
        self.lowering.is_assigned(id)
    }

    /// The clause of `procedure` that takes this many arguments.
    pub fn clause_for(&self, procedure: FuncId, arguments: usize) -> Option<FuncId> {
        std::iter::successors(Some(procedure), |&id| self.functions[id].next_clause).find(|&id| {
            let FunctionInfo { required, has_rest, .. } = self.functions[id];
            arguments == required as usize || has_rest && arguments > required as usize
        })
    }

    /// The numbers of arguments below 64 that `procedure` takes, as bits.
    pub fn arities(&self, procedure: FuncId) -> u64 {
        let clauses = std::iter::successors(Some(procedure), |&id| self.functions[id].next_clause);
        clauses.fold(0, |arities, id| {
            let FunctionInfo { required, has_rest, .. } = self.functions[id];
            arities | if has_rest { u64::MAX } else { 1 }.unbounded_shl(required)
        })
    }

    /// The one literal for this symbol.
    pub fn symbol(&mut self, name: &Name) -> LiteralId {
        self.symbols.get(name).copied().unwrap_or_else(|| {
            let id = self.add_literal(Literal::atom(Node::Symbol(name.clone())));
            self.symbols.insert(name.clone(), id);
            id
        })
    }
}
