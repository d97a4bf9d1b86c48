//! Loads a unit: finds the built-in definitions that it reaches, and the globals that are constants.

use super::{Origin, Pending, Source, constants, simplify, without_assumptions};
use crate::function::{BlockData, Constant, Function, Op, Repr};
use crate::options::Pass;
use crate::primitives::Prim;
use crate::program::{FuncId, FunctionInfo, Program, SiteId};
use junco_syntax::core::{ExprId, ExprKind, Form, Global, GlobalId, Globals};
use junco_syntax::powers::Powers;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(super) struct Variable {
    pub global: Global,
    /// The only value that it will ever have, if that is known.
    pub value: Option<Constant>,
    /// The position of the first form whose code is sure to find it defined.
    pub defined_from: u32,
    /// Whether its definition has run, with no continuation that could run it again.
    pub is_final: bool,
    pub is_assigned: bool,
}

pub(crate) fn load(program: &mut Program, forms: Vec<Form>, globals: &mut dyn Globals) -> FuncId {
    let builtins = reachable_builtins(program, &forms, globals);
    let count = builtins.len() + forms.len();
    let has_result = !forms.is_empty();
    let builtins = builtins.into_iter().map(|form| (form, true));
    let mut unit = Unit::new();
    let mut unreached = FxHashMap::default();
    for (index, (form, builtin)) in
        builtins.chain(forms.into_iter().map(|form| (form, false))).enumerate()
    {
        program.lowering.reaches_call_cc |= captures_for_reentry(&form);
        note_assignments(program, &form);
        let position = program.lowering.forms;
        program.lowering.forms += 1;
        let source = Source {
            form,
            position,
            builtin,
            usage: Default::default(),
            literals: Default::default(),
        };
        let source = Rc::new(source);
        let definition = source.form.defines.and_then(|id| Some((id, constant(program, &source)?)));
        if let Some((id, value)) = definition {
            define_constant(program, id, value, &source);
            unit.define(id, value);
            if !builtin {
                unreached.entry(id).or_insert_with(Vec::new).push(source);
            }
            continue;
        }
        if !builtin {
            note_early_uses(program, source.clone(), &mut unreached);
        }
        let is_last = has_result && index + 1 == count;
        let thunk = program.add_functions([FunctionInfo::thunk(
            source.form.exprs[source.form.root].span,
            builtin,
        )]);
        program.lowering.pending.insert(thunk, Pending::Form { source, is_last });
        if is_last && count == 1 {
            // The usual `eval` needs no function around its one form.
            return thunk;
        }
        unit.call(thunk, is_last);
    }
    let id = program.add_functions([FunctionInfo::thunk(Span::NONE, true)]);
    program.lowering.pending.insert(id, Pending::Split(unit.finish()));
    id
}

fn note_assignments(program: &mut Program, form: &Form) {
    for expr in form.exprs.values() {
        if let ExprKind::SetGlobal(id, _) = expr.kind
            && let Some(variable) = program.lowering.globals.get_mut(&id)
        {
            variable.is_assigned = true;
        }
    }
}

fn mentions(form: &Form) -> impl Iterator<Item = GlobalId> {
    form.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => Some(id),
        _ => None,
    })
}

/// Notes every global that the forms reach. Gives the built-in definitions that are new among them,
/// in an order that they can run in: procedures first, and then as their libraries declare them.
fn reachable_builtins(
    program: &mut Program,
    forms: &[Form],
    globals: &mut dyn Globals,
) -> Vec<Form> {
    let mut pending: Vec<GlobalId> =
        forms.iter().flat_map(|form| mentions(form).chain(form.defines)).collect();
    let mut definitions = Vec::new();
    while let Some(id) = pending.pop() {
        if program.lowering.globals.contains_key(&id) {
            continue;
        }
        let global = globals.global(id).clone();
        if global.builtin {
            let form = globals.builtin_definition(id);
            pending.extend(mentions(&form));
            if !global.mutable && !is_procedure(&form) {
                program.lowering.builtin_objects.push(id);
            }
            definitions.push(form);
        }
        program.lowering.globals.insert(
            id,
            Variable { global, value: None, defined_from: 0, is_final: false, is_assigned: false },
        );
    }
    definitions.sort_by_key(|form| (!is_procedure(form), form.defines));
    definitions
}

fn is_procedure(form: &Form) -> bool {
    matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. })
}

/// The built-in definitions that a form reaches are loaded too, so only its primitives matter.
fn captures_for_reentry(form: &Form) -> bool {
    let captures = |index: u16| Prim(index).info().powers.has(Powers::CAPTURE);
    form.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Primitive(at) if captures(at)))
}

/// The value of a definition that needs no code.
fn constant(program: &mut Program, source: &Rc<Source>) -> Option<Constant> {
    let root = without_assumptions(&source.form, source.form.root);
    match source.kind(root) {
        ExprKind::Literal(datum) => Some(constants::literal(program, source, root, datum)),
        ExprKind::Primitive(index) => {
            Some(Constant::Procedure(constants::primitive(program, Prim(*index))))
        }
        ExprKind::Global(id) => program.lowering.globals[id].value,
        ExprKind::Lambda { clauses, .. } if !clauses.is_empty() => {
            Some(Constant::Procedure(procedure(program, source, root)))
        }
        _ => None,
    }
}

fn procedure(program: &mut Program, source: &Rc<Source>, lambda: ExprId) -> FuncId {
    let clauses = source.clauses(lambda);
    let name = simplify::top_level_name(program, source, lambda);
    let infos = clauses.iter().map(|clause| FunctionInfo {
        name: name.clone(),
        required: clause.params.len() as u32,
        has_rest: clause.rest.is_some(),
        ..FunctionInfo::thunk(source.form.exprs[lambda].span, source.builtin)
    });
    let first = constants::add_procedure(program, infos);
    for index in 0..clauses.len() {
        let id = FuncId::from_u32(first.as_u32() + index as u32);
        program.lowering.pending.insert(id, Pending::Clause(source.clone(), lambda, index));
    }
    program.lowering.origins.insert(first, Origin::Lambda(source.clone(), lambda));
    first
}

fn define_constant(program: &mut Program, id: GlobalId, value: Constant, source: &Source) {
    let enabled = source.builtin || program.options.runs(Pass::Globals);
    let Some(variable) = program.lowering.globals.get_mut(&id) else { return };
    if enabled && !variable.global.mutable {
        variable.value = Some(value);
        variable.defined_from = variable.defined_from.min(source.position);
    }
}

/// Marks the globals that running this form may read although they are not yet defined. Earlier code
/// must check for those; any other constant is defined by the time that anything can read it.
fn note_early_uses(
    program: &mut Program,
    form: Rc<Source>,
    unreached: &mut FxHashMap<GlobalId, Vec<Rc<Source>>>,
) {
    let mut pending = vec![form];
    while let Some(source) = pending.pop() {
        for id in mentions(&source.form) {
            pending.extend(unreached.remove(&id).into_iter().flatten());
            let variable = program.lowering.globals.get_mut(&id);
            if let Some(variable) = variable.filter(|variable| variable.value.is_none()) {
                variable.defined_from = u32::MAX;
            }
        }
    }
}

/// The function that runs a unit's forms in order.
struct Unit {
    function: Function,
    ended: bool,
}

impl Unit {
    fn new() -> Unit {
        let mut function = Function::default();
        function.blocks.push(BlockData::default());
        function.add_param(Function::ENTRY, Repr::Tagged);
        Unit { function, ended: false }
    }

    fn push(&mut self, op: Op, operand: Constant) {
        let operand = self.function.constant(operand);
        let inst = self.function.make(op, &[operand], op.repr(), SiteId::NONE);
        self.function.blocks[Function::ENTRY].insts.push(inst);
        self.ended = op.is_terminator();
    }

    fn define(&mut self, id: GlobalId, value: Constant) {
        self.push(Op::GlobalDefine(id), value);
    }

    fn call(&mut self, thunk: FuncId, is_last: bool) {
        let op = if is_last { Op::TailCallKnown(thunk) } else { Op::CallKnown(thunk) };
        self.push(op, Constant::Procedure(thunk));
    }

    fn finish(mut self) -> Function {
        if !self.ended {
            self.push(Op::Return, Constant::Void);
        }
        self.function
    }
}
