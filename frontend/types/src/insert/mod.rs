//! Contract insertion: carries out the checker's edits on the core language.

mod cast;
mod code;
mod guard;
mod shape;

use super::edit::{ContractKind, Edit, When};
use super::narrow::PathElement;
use super::survey::UnitSurvey;
use super::table::Ty;
use super::{ContractStyle, TypeEnvironment};
use code::FormBuilder;
use junco_syntax::Name;
use junco_syntax::annotation::Host;
use junco_syntax::core::{ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::read::read_literals;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

pub struct Inserter<'a> {
    world: &'a mut TypeEnvironment,
    survey: &'a UnitSurvey,
    host: &'a dyn Host,
    style: ContractStyle,
    /// Each type as a datum, and each annotation's place as text.
    data: FxHashMap<Ty, Literal>,
    places: FxHashMap<Span, Name>,
}

impl<'a> Inserter<'a> {
    pub(super) fn new(
        world: &'a mut TypeEnvironment,
        survey: &'a UnitSurvey,
        host: &'a dyn Host,
        style: ContractStyle,
    ) -> Self {
        Inserter {
            world,
            survey,
            host,
            style,
            data: Default::default(),
            places: Default::default(),
        }
    }

    pub fn rewrite(&mut self, form: &mut Form, edits: Vec<(ExprId, Edit)>) {
        for (expr, edit) in edits {
            let span = form.exprs[expr].span;
            let code = &mut FormBuilder { form, host: self.host, span };
            match edit.action {
                ContractKind::Parameter(when, clause, var) => {
                    self.parameter(
                        code,
                        expr,
                        clause,
                        var,
                        Edit { action: ContractKind::Test(when), ..edit },
                    );
                }
                ContractKind::Answer if self.has_effect(edit) => {
                    self.check_answer(code, expr, edit)
                }
                _ if self.has_effect(edit) => {
                    code.wrap(expr, |code, e| self.contract(code, e, edit))
                }
                _ => {}
            }
        }
        if self.style == ContractStyle::Inline {
            remove_marks(form);
        }
    }

    fn is_tested(&self, when: When) -> bool {
        when == When::Always || when == When::Unsealed && !self.survey.sealed
    }

    fn has_effect(&mut self, edit: Edit) -> bool {
        match edit.action {
            ContractKind::Test(when) if self.is_tested(when) => !self.admits_everything(edit.ty),
            ContractKind::Test(_) => !edit.tail && self.assumption(edit.ty).is_some(),
            ContractKind::Cast => !self.admits_everything(edit.ty),
            ContractKind::Guard | ContractKind::Adapt => {
                !self.survey.sealed && self.guarded_arrow(edit.ty).is_some()
            }
            ContractKind::Elements | ContractKind::Path(_) => {
                !self.survey.sealed
                    && self.style != ContractStyle::Readable
                    && !self.admits_everything(edit.ty)
            }
            ContractKind::Answer => !self.survey.sealed && self.style != ContractStyle::Readable,
            ContractKind::Unreachable => self.style != ContractStyle::Readable,
            ContractKind::Parameter(..) => false,
        }
    }

    /// Binds the parameter's variable to the checked value of a new parameter.
    fn parameter(
        &mut self,
        code: &mut FormBuilder,
        lambda: ExprId,
        index: usize,
        var: VarId,
        edit: Edit,
    ) {
        if !self.has_effect(edit) {
            return;
        }
        let unchecked = code.form.vars.push(code.form.vars[var].clone());
        let ExprKind::Lambda { clauses, .. } = &mut code.form.exprs[lambda].kind else { return };
        let clause = &mut clauses[index];
        clause
            .params
            .iter_mut()
            .filter(|param| **param == var)
            .for_each(|param| *param = unchecked);
        let body = clause.body;
        // The procedure of a record has no text, so its failures are shown at the caller.
        code.span = if code.form.exprs[body].span.is_none() { Span::NONE } else { code.span };
        code.wrap(body, |code, body| {
            let value = code.local(unchecked);
            let checked = self.contract(code, value, edit);
            code.add(ExprKind::Let(vec![(var, checked)], body))
        });
    }

    fn contract(&mut self, code: &mut FormBuilder, value: ExprId, edit: Edit) -> ExprId {
        match edit.action {
            ContractKind::Test(when) if !self.is_tested(when) => match self.assumption(edit.ty) {
                Some(shape) => code.add(ExprKind::Assume(shape, value)),
                None => value,
            },
            ContractKind::Unreachable => {
                let unknown = code.atom(Node::Void);
                let blame = self.blame(code, unknown, edit);
                if self.style == ContractStyle::Direct {
                    code.add(ExprKind::Sequence(vec![blame, value]))
                } else {
                    blame
                }
            }
            _ if self.style == ContractStyle::Direct => {
                let check = code.lambda(1, |code, vars| self.check(code, vars[0], edit));
                let expected = self.datum(code, edit.ty);
                code.call_builtin("%contract", [value, expected, check])
            }
            _ if self.style == ContractStyle::Readable => {
                let contract = self.datum(code, edit.ty);
                let parties =
                    ["untyped", "typed"].map(|party| code.atom(Node::Symbol(party.into())));
                code.call_builtin("protect", [contract, value, parties[0], parties[1]])
            }
            _ if self.style == ContractStyle::Inline
                && edit.merges
                && code.may_tail_call(value) =>
            {
                self.in_tail_position(code, value, edit)
            }
            _ => code.bind(value, |code, var| self.check(code, var, edit)),
        }
    }

    /// The variable's value, once it has passed.
    fn check(&mut self, code: &mut FormBuilder, var: VarId, edit: Edit) -> ExprId {
        match edit.action {
            ContractKind::Guard => self.guard(code, var, edit),
            ContractKind::Adapt => self.adapt(code, var, edit),
            ContractKind::Elements => {
                let edit = Edit { action: ContractKind::Test(When::Always), ..edit };
                let checker = code.lambda(1, |code, vars| self.check(code, vars[0], edit));
                let list = code.local(var);
                code.call_builtin("%check-each", [checker, list])
            }
            ContractKind::Path(path) => {
                let steps = vec![self.check_path(code, var, &path.fields(), edit), code.local(var)];
                code.add(ExprKind::Sequence(steps))
            }
            ContractKind::Cast if !self.world.types.is_flat(edit.ty) => self.cast(code, var, edit),
            _ => {
                let test = self.test(code, var, edit.ty);
                let (passed, value) = (code.local(var), code.local(var));
                let failed = self.blame(code, value, edit);
                code.add(ExprKind::If(test, passed, failed))
            }
        }
    }

    /// Holds a predicate to its type. A false answer can be wrong only about a type whose shape is
    /// all there is to it.
    fn check_answer(&mut self, code: &mut FormBuilder, call: ExprId, edit: Edit) {
        let procedures = self.world.types.procedures(edit.ty);
        let Some(claim) = procedures.first().and_then(|only| only.arrows[0].predicate) else {
            return;
        };
        let Some((operands, _)) = code.name_operands(call) else { return };
        let [_, (argument, _)] = operands[..] else { unreachable!("a predicate has one argument") };
        code.wrap(call, |code, call| {
            let checked = code.bind(call, |code, answer| {
                let [given, again] = [(); 2].map(|()| code.local(argument));
                let (has_shape, honest) =
                    (self.test(code, argument, claim.maybe), code.local(answer));
                let lie = self.blame(code, given, edit);
                let yes = code.add(ExprKind::If(has_shape, honest, lie));
                let mut no = code.local(answer);
                if self.world.types.is_flat(claim.surely) {
                    let (has_type, lie) =
                        (self.test(code, argument, claim.surely), self.blame(code, again, edit));
                    no = code.add(ExprKind::If(has_type, lie, no));
                }
                let answer = code.local(answer);
                code.add(ExprKind::If(answer, yes, no))
            });
            code.add(ExprKind::Let(operands, checked))
        });
    }

    /// Stops at an empty list, which is the accessor's own error to report.
    fn check_path(
        &mut self,
        code: &mut FormBuilder,
        var: VarId,
        path: &[PathElement],
        edit: Edit,
    ) -> ExprId {
        let Some((&field, deeper)) = path.split_first() else { return code.atom(Node::Void) };
        let ty = self.world.types.field(edit.ty, field).unwrap_or(Ty::DYN);
        let edit = Edit { action: ContractKind::Test(When::Always), ty, ..edit };
        let [tested, pair] = [(); 2].map(|()| code.local(var));
        let part = code.call_builtin(if field == PathElement::Car { "car" } else { "cdr" }, [pair]);
        let checked = code.bind(part, |code, part| self.check(code, part, edit));
        let rest = code.bind(checked, |code, part| self.check_path(code, part, deeper, edit));
        let (is_pair, stop) = (code.call_builtin("pair?", [tested]), code.atom(Node::Void));
        code.add(ExprKind::If(is_pair, rest, stop))
    }

    /// Checks the result of a tail call. While few such checks wait on the stack, it is an ordinary
    /// call. Beyond that, the library merges the check with those that wait for the same result.
    fn in_tail_position(&mut self, code: &mut FormBuilder, call: ExprId, edit: Edit) -> ExprId {
        let (operands, [first, second]) = match code.name_operands(call) {
            Some((operands, again)) => (operands, [call, again]),
            None => return self.merging(code, "%check-in-tail", call, edit),
        };
        let depth = code.call_builtin("%enter-check", []);
        let body = code.bind(depth, |code, depth| {
            let shallow = code.bind(first, |code, result| {
                let depth = code.local(depth);
                let steps = vec![
                    code.call_builtin("%leave-check", [depth]),
                    self.check(code, result, edit),
                ];
                code.add(ExprKind::Sequence(steps))
            });
            let (has_room, deep) =
                (code.local(depth), self.merging(code, "%merge-check", second, edit));
            code.add(ExprKind::If(has_room, shallow, deep))
        });
        code.add(ExprKind::Let(operands, body))
    }

    fn merging(
        &mut self,
        code: &mut FormBuilder,
        procedure: &str,
        value: ExprId,
        edit: Edit,
    ) -> ExprId {
        let key = code.fixnum(key(edit));
        let checker = code.lambda(1, |code, vars| self.check(code, vars[0], edit));
        let thunk = code.lambda(0, |_, _| value);
        code.call_builtin(procedure, [key, checker, thunk])
    }

    fn blame(&mut self, code: &mut FormBuilder, value: ExprId, edit: Edit) -> ExprId {
        let (expected, place) = (self.datum(code, edit.ty), self.place(code, edit.annotation));
        code.call_builtin("%blame", [value, expected, place])
    }

    fn datum(&mut self, code: &mut FormBuilder, ty: Ty) -> ExprId {
        let literal = self.data.entry(ty).or_insert_with(|| {
            let text = self.world.types.show(ty);
            let datum = read_literals(&text).ok().and_then(|mut data| data.pop());
            datum.unwrap_or_else(|| Literal::atom(Node::Symbol(text.into())))
        });
        code.add(ExprKind::Literal(literal.clone()))
    }

    /// A symbol, so that the contracts of one annotation share it; or `#f`.
    fn place(&mut self, code: &mut FormBuilder, annotation: Span) -> ExprId {
        let locate = || self.host.sources().locate(annotation).map(|at| at.to_string().into());
        let place = self.places.entry(annotation).or_insert_with(|| locate().unwrap_or_default());
        code.atom(if place.is_empty() { Node::Boolean(false) } else { Node::Symbol(place.clone()) })
    }
}

/// Takes out the sequences of one expression that carried annotations. They would hide from later stages
/// that a variable is defined as a `lambda` or a constant, and so keep it from being inlined.
fn remove_marks(form: &mut Form) {
    for expr in form.exprs.keys() {
        while let ExprKind::Sequence(parts) = &form.exprs[expr].kind
            && let [inner] = parts[..]
        {
            let spare = ExprKind::Literal(Literal::atom(Node::Void));
            form.exprs[expr].kind = std::mem::replace(&mut form.exprs[inner].kind, spare);
            form.exprs[expr].span = std::mem::replace(&mut form.exprs[inner].span, Span::NONE);
        }
    }
}

/// Contracts with one key do the same to any value.
fn key(edit: Edit) -> usize {
    let kind = match edit.action {
        ContractKind::Cast => 1,
        ContractKind::Guard => 2,
        _ => 0,
    };
    edit.ty.as_u32() as usize * 3 + kind
}
