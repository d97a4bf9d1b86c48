//! From the core language to baseline functions.
//!
//! [`load`] only sorts out a unit's definitions. Each top-level procedure or form is lowered when it
//! is first called, together with the procedures inside it, by these passes:
//!
//! | Pass | What it makes |
//! |---|---|
//! | [`usage`], [`letrec`] | facts about a form's variables, and an order for each `letrec*` |
//! | [`simplify`] | one flow [`graph`] for all those procedures, with inlining and cells done |
//! | [`known_calls`] | the clause that each call reaches, and what is live or escapes |
//! | [`contify`] | the function whose frame each clause runs in |
//! | [`escapes`] | jumps in place of continuations that only leave early |
//! | [`closures`] | what each function captures, and which are lifted |
//! | [`split`] | one [`Function`] for each clause that kept a frame of its own |
//! | [`tidy`] | the same, without needless blocks, cells, parameters and operations |

mod builtin;
mod closures;
mod constants;
mod contify;
mod escapes;
mod globals;
mod graph;
mod known_calls;
mod letrec;
mod references;
mod simplify;
mod split;
mod tail_calls;
mod tidy;
mod usage;

pub(crate) use builtin::Builtin;
pub(crate) use constants::immediate;
pub(crate) use globals::load;

use crate::function::{Constant, Function};
use crate::options::Pass;
use crate::primitives::Prim;
use crate::program::{FuncId, Program};
use crate::verify::{Stage, debug_verify};
use junco_syntax::core::{Clause, ExprId, ExprKind, Form, Global, GlobalId};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

const MOST_NESTED_ESCAPES: usize = 3;

/// What lowering remembers between one function and the next.
#[derive(Default)]
pub(crate) struct State {
    globals: FxHashMap<GlobalId, globals::Variable>,
    /// See [`Program::builtin_objects`].
    pub(crate) builtin_objects: Vec<GlobalId>,
    /// How many forms have been loaded.
    forms: u32,
    /// Whether any of them can capture a continuation that may be called more than once.
    pub(crate) reaches_call_cc: bool,
    pending: FxHashMap<FuncId, Pending>,
    /// What each top-level procedure stands for, by its first clause.
    origins: FxHashMap<FuncId, Origin>,
    primitives: FxHashMap<Prim, FuncId>,
    /// The answers of [`tail_calls::keeps_caller`].
    keeps_caller: FxHashMap<FuncId, bool>,
}

impl State {
    pub fn global(&self, id: GlobalId) -> Option<&Global> {
        self.globals.get(&id).map(|variable| &variable.global)
    }

    pub fn note_definition(&mut self, id: GlobalId, after_capture: bool) {
        if let Some(variable) = self.globals.get_mut(&id) {
            variable.is_final = !(after_capture && self.reaches_call_cc);
        }
    }

    pub fn is_assigned(&self, id: GlobalId) -> bool {
        self.globals.get(&id).is_none_or(|variable| variable.is_assigned)
    }

    pub fn may_change(&self, id: GlobalId) -> bool {
        self.globals.get(&id).is_none_or(|globals::Variable { global, is_final, .. }| {
            global.mutable || self.reaches_call_cc && !global.builtin && !is_final
        })
    }
}

/// A top-level form that has been loaded.
struct Source {
    form: Form,
    /// Its place in the order that forms run.
    position: u32,
    builtin: bool,
    usage: OnceCell<usage::Usage>,
    /// Every inlined copy of a literal must be the same object.
    literals: RefCell<FxHashMap<ExprId, Constant>>,
}

impl Source {
    fn kind(&self, expr: ExprId) -> &ExprKind {
        &self.form.exprs[expr].kind
    }

    fn usage(&self) -> &usage::Usage {
        self.usage.get_or_init(|| usage::Usage::of(&self.form))
    }

    fn clauses(&self, lambda: ExprId) -> &[Clause] {
        match self.kind(lambda) {
            ExprKind::Lambda { clauses, .. } => clauses,
            _ => &[],
        }
    }
}

#[derive(Clone)]
enum Origin {
    Lambda(Rc<Source>, ExprId),
    Primitive(Prim),
}

/// A function that nobody has asked for yet.
enum Pending {
    /// A clause of a top-level procedure, by its index.
    Clause(Rc<Source>, ExprId, usize),
    /// A form to run. Only a unit's last form returns its value.
    Form { source: Rc<Source>, is_last: bool },
    /// A clause of the procedure that stands for a primitive.
    Primitive(Prim),
    /// Lowered along with the procedure around it, all but the tidying.
    Split(Function),
}

pub(crate) fn function(program: &mut Program, id: FuncId) -> Function {
    let pending = program.lowering.pending.remove(&id);
    let function = match pending.expect("a function without a baseline is a control primitive") {
        Pending::Split(function) => function,
        Pending::Clause(source, lambda, index) => {
            let graph = simplify::clause(program, source, lambda, index, id);
            convert(program, graph, id)
        }
        Pending::Form { source, is_last } => {
            let graph = simplify::form(program, source, is_last);
            convert(program, graph, id)
        }
        Pending::Primitive(prim) => {
            let graph = simplify::primitive_clause(program, prim, id);
            convert(program, graph, id)
        }
    };
    let function = tidy::run(program, function);
    debug_verify(program, &function, Stage::Baseline(id), "lowering");
    function
}

/// Gives the function for the graph's root, and leaves the others pending.
fn convert(program: &mut Program, mut graph: graph::Graph, root: FuncId) -> Function {
    let analyse = |graph: &mut graph::Graph| {
        let live = known_calls::run(program, graph, root);
        let homes = contify::run(graph, &live, &program.options);
        (live, homes)
    };
    let (mut live, mut homes) = analyse(&mut graph);
    // Each round removes one level of nested continuations.
    for _ in 0..MOST_NESTED_ESCAPES {
        if !program.options.runs(Pass::Contify) || !escapes::run(program, &mut graph, &live, &homes)
        {
            break;
        }
        (live, homes) = analyse(&mut graph);
    }
    let closures = closures::run(&graph, &live, &homes, &program.options);
    split::run(program, &graph, &live, &homes, &closures, root)
}

/// Runs one step of a recursion over the program, on a new piece of stack if this one is short.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, step)
}

/// Looks through what the type checker has proved about an expression.
fn without_assumptions(form: &Form, mut expr: ExprId) -> ExprId {
    while let ExprKind::Assume(_, inner) = form.exprs[expr].kind {
        expr = inner;
    }
    expr
}
