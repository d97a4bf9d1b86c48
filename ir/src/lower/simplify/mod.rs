//! Walks the core language and builds its flow graph, folding and inlining on the way.
//!
//! A variable is bound to the graph's value for it, so constants and known procedures flow to their
//! uses without any analysis. Inlining walks the callee's source again, in a new environment.

mod apply;
mod assignments;
mod blocks;
mod calls;
mod fold;
mod forms;
mod inline;
mod procedures;
mod wrappers;

pub(super) use wrappers::primitive_clause;

use super::graph::{Entered, Frame, FrameId, Graph, Node, ProcedureId, SourcePosition};
use super::letrec::Step;
use super::{Source, constants, deeper, without_assumptions};
use crate::function::{Args, Block, Constant, Op, ValueId};
use crate::options::Pass;
use crate::primitives::{Intrinsic, Prim};
use crate::program::{FuncId, Program};
use crate::types::Types;
use cranelift_entity::{PrimaryMap, entity_impl};
use inline::Inliner;
use junco_syntax::Name;
use junco_syntax::core::{ExprId, ExprKind, GlobalId, Shape, VarId};
use junco_syntax::literal::{self, Literal};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The variables of one walk over a procedure's source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Environment(u32);
entity_impl!(Environment);

/// Where in the source the walk is.
#[derive(Clone)]
struct Scope {
    source: Rc<Source>,
    environment: Environment,
    frame: FrameId,
}

impl Scope {
    fn place(&self, expr: ExprId) -> SourcePosition {
        SourcePosition { span: self.source.form.exprs[expr].span, frame: self.frame }
    }
}

/// A procedure whose source is at hand.
#[derive(Clone)]
struct Lambda {
    source: Rc<Source>,
    expr: ExprId,
    /// None for a top-level procedure.
    environment: Option<Environment>,
    name: Option<Name>,
}

/// What becomes of an expression's value. All but `Next` end the current block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    /// It is given back to the walk, which goes on in the block that is then current.
    Next,
    Return,
    Jump(Block),
    Branch(Block, Block),
}

struct Simplifier<'a> {
    program: &'a mut Program,
    graph: Graph,
    block: Block,
    /// Whether the root is a built-in function.
    builtin: bool,
    /// The parent of each environment.
    environments: PrimaryMap<Environment, Option<Environment>>,
    bindings: FxHashMap<(Environment, VarId), ValueId>,
    constants: FxHashMap<Constant, ValueId>,
    lambdas: FxHashMap<ProcedureId, Lambda>,
    /// No pair that was made before this value is sure to hold what it was made with.
    last_effect: ValueId,
    inliner: Inliner,
    /// The root function and the global that it defines, if a later definition could replace it.
    redefinable_root: Option<(GlobalId, FuncId)>,
}

/// The graph of one clause of a top-level procedure.
pub(super) fn clause(
    program: &mut Program,
    source: Rc<Source>,
    lambda: ExprId,
    index: usize,
    id: FuncId,
) -> Graph {
    let clause = &source.clauses(lambda)[index];
    let name = top_level_name(program, &source, lambda);
    let is_redefinable = |global: &GlobalId| {
        let variable = &program.lowering.globals[global];
        variable.global.mutable && !variable.is_assigned && program.options.runs(Pass::Globals)
    };
    let redefinable = source
        .form
        .defines
        .filter(is_redefinable)
        .filter(|_| index == 0)
        .map(|global| (global, id));
    let (mut simplifier, frame) =
        Simplifier::new(program, name, source.builtin, clause.params.len(), clause.rest.is_some());
    let scope =
        Scope { source: source.clone(), environment: simplifier.environments.push(None), frame };
    simplifier.inliner = Inliner::for_root(source.usage().sizes[clause.body], false);
    simplifier.redefinable_root = redefinable;
    simplifier.clause_body(&scope, clause);
    simplifier.graph
}

/// The graph of a procedure of no arguments that runs a top-level form.
pub(super) fn form(program: &mut Program, source: Rc<Source>, is_last: bool) -> Graph {
    let (mut simplifier, frame) = Simplifier::new(program, None, source.builtin, 0, false);
    let (root, defines) = (source.form.root, source.form.defines);
    simplifier.inliner = Inliner::for_root(source.usage().sizes[root], true);
    let has_place = !source.form.exprs[root].span.is_none();
    let scope = Scope { source, environment: simplifier.environments.push(None), frame };
    if is_last && defines.is_none() && has_place {
        // Only `eval` must make a tail call. Any other form keeps its line in backtraces.
        let value = simplifier.value(&scope, root);
        simplifier.deliver(value, Destination::Return);
    } else if is_last && defines.is_none() {
        simplifier.expr(&scope, root, Destination::Return);
    } else {
        let value = simplifier.value(&scope, root);
        if let Some(id) = defines {
            simplifier.emit(Op::GlobalDefine(id), &[value], scope.place(root));
        }
        simplifier.deliver_constant(Constant::Void, Destination::Return);
    }
    simplifier.graph
}

pub(super) fn top_level_name(program: &Program, source: &Source, lambda: ExprId) -> Option<Name> {
    let defined = || Some(program.global(source.form.defines?)?.name.clone());
    own_name(source, lambda).or_else(defined)
}

fn own_name(source: &Source, lambda: ExprId) -> Option<Name> {
    if let ExprKind::Lambda { name, .. } = source.kind(lambda) { name.clone() } else { None }
}

impl<'a> Simplifier<'a> {
    fn new(
        program: &'a mut Program,
        name: Option<Name>,
        builtin: bool,
        required: usize,
        has_rest: bool,
    ) -> (Self, FrameId) {
        let mut graph = Graph::default();
        let procedure = graph.add_procedure(name.clone(), Span::NONE, builtin, None);
        let root = graph.add_clause(procedure, required, has_rest);
        let frame =
            graph.frames.push(Frame { name, definition: Span::NONE, entered: Entered::As(root) });
        let simplifier = Simplifier {
            program,
            block: graph.clauses[root].entry,
            last_effect: graph.nodes.next_key(),
            graph,
            builtin,
            environments: PrimaryMap::new(),
            bindings: FxHashMap::default(),
            constants: FxHashMap::default(),
            lambdas: FxHashMap::default(),
            inliner: Inliner::default(),
            redefinable_root: None,
        };
        (simplifier, frame)
    }

    fn value(&mut self, scope: &Scope, expr: ExprId) -> ValueId {
        self.expr(scope, expr, Destination::Next)
    }

    /// The result means something only for [`Destination::Next`].
    fn expr(&mut self, scope: &Scope, expr: ExprId, destination: Destination) -> ValueId {
        deeper(|| self.dispatch(scope, expr, destination))
    }

    fn dispatch(&mut self, scope: &Scope, expr: ExprId, destination: Destination) -> ValueId {
        let place = scope.place(expr);
        let value = match scope.source.kind(expr) {
            ExprKind::Literal(datum) => {
                let constant = constants::literal(self.program, &scope.source, expr, datum);
                self.constant(constant)
            }
            ExprKind::Primitive(index) => self.primitive_value(Prim(*index)),
            ExprKind::Local(var) => self.read(scope, *var, place),
            ExprKind::Global(id) => self.read_global(scope, *id, place),
            ExprKind::SetLocal(var, value) => {
                let value = self.value(scope, *value);
                self.assign(scope, *var, value, place);
                self.constant(Constant::Void)
            }
            ExprKind::SetGlobal(id, value) => {
                let value = self.value(scope, *value);
                self.emit(Op::GlobalSet(*id), &[value], place);
                self.constant(Constant::Void)
            }
            ExprKind::Lambda { .. } => {
                let procedure = self.declare(scope, expr);
                self.append(Node::Define([procedure].into_iter().collect()));
                self.procedure_body(procedure);
                self.graph.procedures[procedure].value
            }
            ExprKind::If(test, then, otherwise) => {
                return self.conditional(scope, *test, [*then, *otherwise], destination);
            }
            ExprKind::Call(operator, operands) => {
                return self.application(scope, *operator, operands, place, destination);
            }
            ExprKind::Sequence(exprs) => {
                let (last, others) = exprs.split_last().expect("a sequence is never empty");
                for &other in others {
                    self.value(scope, other);
                }
                return self.expr(scope, *last, destination);
            }
            ExprKind::Let(bindings, body) => {
                return self.let_form(scope, bindings, *body, destination);
            }
            ExprKind::Letrec(bindings, body) => {
                self.letrec(scope, expr, bindings);
                return self.expr(scope, *body, destination);
            }
            ExprKind::Assume(shape, inner) => {
                return self.assume(scope, *shape, *inner, destination);
            }
        };
        self.deliver(value, destination)
    }

    fn primitive_value(&mut self, prim: Prim) -> ValueId {
        let procedure = constants::primitive(self.program, prim);
        self.constant(Constant::Procedure(procedure))
    }

    fn read_global(&mut self, scope: &Scope, id: GlobalId, place: SourcePosition) -> ValueId {
        let variable = &self.program.lowering.globals[&id];
        let Some(constant) = variable.value else {
            return self.emit(Op::GlobalGet(id), &[], place);
        };
        if scope.source.position < variable.defined_from {
            self.emit(Op::GlobalGet(id), &[], place);
        }
        self.constant(constant)
    }

    fn conditional(
        &mut self,
        scope: &Scope,
        test: ExprId,
        arms: [ExprId; 2],
        destination: Destination,
    ) -> ValueId {
        let blocks = [self.new_block(0), self.new_block(0)];
        self.expr(scope, test, Destination::Branch(blocks[0], blocks[1]));
        let reached = blocks.map(|block| self.graph.blocks[block].is_target);
        if reached != [true, true] {
            let taken = usize::from(reached[1]);
            self.block = blocks[taken];
            return self.expr(scope, arms[taken], destination);
        }
        self.joined(destination, |this, destination| {
            for (block, arm) in blocks.into_iter().zip(arms) {
                this.block = block;
                this.expr(scope, arm, destination);
            }
        })
    }

    fn let_form(
        &mut self,
        scope: &Scope,
        bindings: &[(VarId, ExprId)],
        body: ExprId,
        destination: Destination,
    ) -> ValueId {
        if let Destination::Branch(then, _) = destination
            && let Some((first, second)) = as_disjunction(&scope.source, bindings, body)
        {
            let undecided = self.new_block(0);
            let result = self.expr(scope, first, Destination::Branch(then, undecided));
            self.block = undecided;
            let is_needed = self.graph.blocks[undecided].is_target;
            return if is_needed { self.expr(scope, second, destination) } else { result };
        }
        let values: Args = bindings.iter().map(|&(_, value)| self.value(scope, value)).collect();
        for (&(var, _), value) in bindings.iter().zip(values) {
            self.bind(scope, var, value);
        }
        self.expr(scope, body, destination)
    }

    fn letrec(&mut self, scope: &Scope, expr: ExprId, bindings: &[(VarId, ExprId)]) {
        let plan = &scope.source.usage().letrecs[&expr];
        for &(var, _) in bindings {
            self.reserve(scope, var);
        }
        for step in &plan.steps {
            match step {
                Step::Value(index) => {
                    let (var, expr) = bindings[*index];
                    let value = self.value(scope, expr);
                    self.initialise(scope, var, value, scope.place(expr));
                }
                Step::Procedures(range) => {
                    let mut group = smallvec::SmallVec::new();
                    for &index in &plan.procedures[range.clone()] {
                        let (var, expr) = bindings[index];
                        let procedure =
                            self.declare(scope, without_assumptions(&scope.source.form, expr));
                        self.bind(scope, var, self.graph.procedures[procedure].value);
                        group.push(procedure);
                    }
                    self.append(Node::Define(group.clone()));
                    for procedure in group {
                        self.procedure_body(procedure);
                    }
                }
            }
        }
    }

    fn assume(
        &mut self,
        scope: &Scope,
        shape: Shape,
        inner: ExprId,
        destination: Destination,
    ) -> ValueId {
        let may_call = match scope.source.kind(inner) {
            ExprKind::Local(_) | ExprKind::Global(_) => false,
            ExprKind::Call(operator, _) => !calls::is_operation(&scope.source, *operator),
            _ => true,
        };
        if may_call && matches!(destination, Destination::Return | Destination::Branch(..)) {
            return self.expr(scope, inner, destination);
        }
        let value = self.value(scope, inner);
        if !self.type_of(value).within(types_of(shape)) {
            self.emit(Op::Assume(types_of(shape)), &[value], scope.place(inner));
        }
        self.deliver(value, destination)
    }

    fn fail(&mut self, who: &str, expected: &str, value: ValueId, place: SourcePosition) {
        let who = self.program.symbol(&who.into());
        let expected =
            self.program.add_literal(Literal::atom(literal::Node::String(expected.into())));
        let [who, expected] = [who, expected].map(|id| self.constant(Constant::Literal(id)));
        self.operation(Intrinsic::Fail.into(), &[who, expected, value], place);
    }
}

/// The two operands of an `or`, which expands to `(let ((x first)) (if x x second))`.
fn as_disjunction(
    source: &Source,
    bindings: &[(VarId, ExprId)],
    body: ExprId,
) -> Option<(ExprId, ExprId)> {
    let body = match source.kind(body) {
        ExprKind::Sequence(only) if only.len() == 1 => only[0],
        _ => body,
    };
    let (&[(var, first)], &ExprKind::If(test, then, second)) = (bindings, source.kind(body)) else {
        return None;
    };
    let is_var = |expr| matches!(*source.kind(expr), ExprKind::Local(read) if read == var);
    let usage = source.usage().variables[var];
    (is_var(test) && is_var(then) && usage.reads == 2 && !usage.in_cell).then_some((first, second))
}

fn types_of(shape: Shape) -> Types {
    match shape {
        Shape::Fixnum => Types::FIXNUM,
        Shape::Integer => Types::INTEGER,
        Shape::Float => Types::FLOAT,
        Shape::Boolean => Types::BOOLEAN,
        Shape::Char => Types::CHAR,
        Shape::String => Types::STRING,
        Shape::Symbol => Types::SYMBOL,
        Shape::Pair => Types::PAIR,
        Shape::List => Types::LIST,
        Shape::Vector => Types::VECTOR,
        Shape::Bytevector => Types::BYTEVECTOR,
        Shape::F64Vector => Types::F64VECTOR,
        Shape::Procedure => Types::PROCEDURE,
    }
}
