//! The arguments of a call, and the type arguments that they determine.

use super::lambdas::ExpectedArrows;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::binding::Known;
use crate::builtins::{Builtin, TypingRule};
use crate::edit::ContractKind;
use crate::infer::{Bound, Bounds, Relation};
use crate::join::Growing;
use crate::table::{Arrow, Ty};
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::source::Span;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct PendingCall<'a> {
    pub expr: ExprId,
    pub operator: ExprId,
    pub arguments: &'a [ExprId],
    /// The arguments that have been checked, though not yet against a parameter.
    pub checked: Vec<Option<Found>>,
    pub want: Want,
    pub builtin: Option<Rc<Builtin>>,
    /// Where the operator's type was written.
    pub annotation: Span,
    /// The procedure is known to return what its type says.
    pub trusted: bool,
    pub tests_result: bool,
    /// What is known of the operator, if it is a variable that is bound to a `lambda`.
    pub known: Option<Known>,
}

impl<'a> PendingCall<'a> {
    pub fn new(expr: ExprId, operator: ExprId, arguments: &'a [ExprId], want: Want) -> Self {
        PendingCall {
            expr,
            operator,
            arguments,
            checked: vec![None; arguments.len()],
            want,
            builtin: None,
            annotation: Span::NONE,
            trusted: false,
            tests_result: true,
            known: None,
        }
    }
}

/// The search for the type arguments of one call.
struct Instantiation<'b> {
    arrow: &'b Arrow,
    given: Bounds,
    context: Bounds,
    /// The variables that stand for the contents of something new and mutable.
    fresh: Vec<bool>,
    /// It makes a built-in container or a record, which holds `Dyn` unless a type is asked for.
    is_primitive: bool,
    is_parameter: bool,
    is_firm: bool,
    call: ExprId,
}

/// An argument that takes its parameters' types from the other arguments.
struct Dependent {
    index: usize,
    pattern: Arrow,
}

impl<'a> FormChecker<'a> {
    /// Whether the expression's type comes from its context, so that it should be checked last.
    pub(super) fn needs_context(&self, expr: ExprId) -> bool {
        let mut value = expr;
        // `cute` binds some arguments, and then makes its procedure.
        while let (Mode::Strict, ExprKind::Let(_, body)) = (self.mode, self.kind(value)) {
            value = *body;
        }
        matches!(self.kind(value), ExprKind::Lambda { .. }) || self.is_untyped(expr)
    }

    /// Checks every argument against its parameter, and gives the instance of the arrow.
    pub(super) fn pass_arguments(&mut self, call: &mut PendingCall<'a>, declared: &Arrow) -> Arrow {
        let arrow =
            if declared.vars.is_empty() { declared.clone() } else { self.infer(call, declared) };
        for (index, &argument) in call.arguments.iter().enumerate() {
            let want = self.parameter(call, index, arrow.param(index));
            let found = match call.checked[index].take() {
                Some(found) => self.coerce(argument, found, want),
                None => self.check(argument, want),
            };
            call.checked[index] = Some(found);
        }
        for index in 0..call.arguments.len() {
            self.guard_argument(call, index, declared, arrow.param(index));
        }
        arrow
    }

    /// Built-ins test nothing that goes to or comes from the procedures they call, and polymorphic
    /// code cannot test a type variable. So a procedure that does not test itself is wrapped.
    fn guard_argument(&mut self, call: &PendingCall, index: usize, declared: &Arrow, wanted: Ty) {
        let (argument, Some(found)) = (call.arguments[index], &call.checked[index]) else { return };
        let [pattern] = &self.types().procedures(declared.param(index))[..] else { return };
        let is_foreign = !found.self_checking
            && match &self.types().procedures(found.ty)[..] {
                [own] => own.arrows.iter().any(|arrow| !arrow.result.is_top()),
                _ => false,
            };
        let action = match &call.builtin {
            // It would no longer call its receiver in tail position.
            Some(builtin) if builtin.rule == Some(TypingRule::CallCc) => return,
            Some(_) if is_foreign || self.builtin_of(argument).is_some() => ContractKind::Adapt,
            None if is_foreign
                && self.types().mentions(pattern.arrows[0].result, &declared.vars) =>
            {
                ContractKind::Guard
            }
            _ => return,
        };
        let has_one_arrow = !self.has_many_types(found.ty) && self.types().is_fixed_arrow(found.ty);
        let ty = if has_one_arrow { found.ty } else { wanted };
        let given = call.checked.iter().flatten().map(|found| found.annotation);
        if self.types().is_fixed_arrow(ty) {
            self.edit(argument, action, ty, given.fold(found.annotation, Span::or), false);
        }
    }

    fn parameter(&self, call: &PendingCall, index: usize, ty: Ty) -> Want {
        let annotation = self.world.resolver.part_of(call.annotation, Some(index));
        match () {
            // A guard would only hide the procedure from a built-in that merely keeps it.
            _ if call.builtin.is_some() && ty == Ty::DYN => Want::ANYTHING,
            _ if annotation.is_none() => Want::firm(ty, Reason::Operator(call.operator)),
            _ => Want::annotated(ty, annotation),
        }
    }

    fn infer(&mut self, call: &mut PendingCall<'a>, arrow: &Arrow) -> Arrow {
        let mut inference = self.start_inference(call, arrow);
        let mut dependents = Vec::new();
        for (index, &argument) in call.arguments.iter().enumerate() {
            let param = arrow.param(index);
            if !self.types().mentions(param, &arrow.vars) || self.is_untyped(argument) {
                continue;
            }
            let pattern = match &self.types().procedures(param)[..] {
                [only] if only.arrows.len() == 1 => Some(only.arrows[0].clone()),
                _ => None,
            };
            let is_lambda = self.needs_context(argument);
            if call.checked[index].is_none() && !(is_lambda && pattern.is_some()) {
                let want = self.guess(call, index, param, &inference);
                call.checked[index] = Some(self.check(argument, want));
            }
            match (&call.checked[index], pattern) {
                (None, Some(pattern)) => dependents.push(Dependent { index, pattern }),
                (Some(found), Some(pattern)) if self.has_many_types(found.ty) => {
                    dependents.push(Dependent { index, pattern });
                }
                (found, _) => {
                    let ty = found.as_ref().map_or(Ty::NOTHING, |found| found.ty);
                    self.learn_argument(&mut inference, param, ty);
                }
            }
        }
        if !dependents.is_empty() {
            self.settle_dependents(call, &mut inference, &dependents);
        }
        let values = self.solve(&inference);
        self.types().instantiate(arrow, &values)
    }

    fn start_inference<'b>(&mut self, call: &PendingCall, arrow: &'b Arrow) -> Instantiation<'b> {
        let [given, mut context, mut variance] = [(); 3].map(|()| Bounds::new(&arrow.vars));
        let types = self.types();
        if let Some(wanted) = call.want.ty.filter(|&ty| !types.is_dyn(ty)) {
            context.learn(types, arrow.result, wanted, Relation::Above);
        }
        variance.learn(types, arrow.result, arrow.result, Relation::Above);
        // A parameter object reads like a procedure, but is assigned by `parameterize`.
        let is_parameter = call.builtin.as_ref().is_some_and(|b| &*b.name == "make-parameter");
        let is_fresh = |bound: &Bound| bound.exact.is_some() || is_parameter;
        let fresh = variance.bounds.iter().map(is_fresh).collect();
        if is_parameter {
            context.bounds.iter_mut().for_each(|bound| bound.exact = bound.upper);
        }
        let is_primitive = call.builtin.is_some() || call.known.is_some_and(|k| k.makes_record);
        let (is_firm, call) = (call.want.firm, call.expr);
        Instantiation { arrow, given, context, fresh, is_primitive, is_parameter, is_firm, call }
    }

    fn has_many_types(&mut self, ty: Ty) -> bool {
        match &self.types().procedures(ty)[..] {
            [only] => only.overloaded || only.arrows.iter().any(|arrow| !arrow.vars.is_empty()),
            _ => false,
        }
    }

    fn learn_argument(&mut self, inference: &mut Instantiation, param: Ty, argument: Ty) {
        let (types, vars) = (self.types(), &inference.arrow.vars);
        inference.given.learn(types, param, argument, Relation::Below);
        // The empty list says that its elements have no type, rather than nothing about them.
        let erased = types.erase(param, vars);
        if types.procedures(param).is_empty() && types.is_consistent(argument, erased) {
            for (bound, &var) in inference.given.bounds.iter_mut().zip(vars) {
                if bound.upper.is_none() && types.mentions(param, &[var]) {
                    bound.lower.get_or_insert(Ty::NOTHING);
                }
            }
        }
    }

    /// What to want of a value for `pattern`, before every type argument is known.
    fn guess(
        &mut self,
        call: &PendingCall,
        index: usize,
        pattern: Ty,
        inference: &Instantiation,
    ) -> Want {
        let (mut values, mut is_settled) = (Vec::new(), true);
        for (position, &var) in inference.arrow.vars.iter().enumerate() {
            let (given, context) =
                (inference.given.bounds[position], inference.context.bounds[position]);
            let guess = given.exact.or(context.forced()).or(context.upper);
            if self.types().mentions(pattern, &[var]) {
                is_settled &= given.exact.is_some();
                if guess.is_none() {
                    return Want::ANYTHING;
                }
            }
            values.push(guess.unwrap_or(Ty::DYN));
        }
        let ty = self.types().substitute(pattern, &inference.arrow.vars, &values);
        if is_settled { self.parameter(call, index, ty) } else { Want::hint(Some(ty)) }
    }

    fn solve(&mut self, inference: &Instantiation) -> Vec<Ty> {
        let bounds = inference.given.bounds.iter().zip(&inference.context.bounds);
        let solve = |(index, (given, context)): (usize, (&Bound, &Bound))| {
            let is_fresh = inference.fresh[index];
            // A parameter takes whatever its converter does.
            if let Some(upper) = given.upper.filter(|_| inference.is_parameter) {
                return upper;
            }
            let demanded = context.exact.filter(|_| inference.is_firm);
            let Some(value) = given.exact.or(demanded).or(given.solve(self.types(), *context))
            else {
                return if is_fresh { self.hole(inference.call, index) } else { self.unknown() };
            };
            match is_fresh && given.exact.is_none() && context.forced() != Some(value) {
                true if inference.is_primitive && self.mode != Mode::Strict => Ty::DYN,
                true => self.loosen_or_infer(inference.call, index, value),
                false => value,
            }
        };
        bounds.enumerate().map(solve).collect()
    }

    /// Checks the procedure arguments until what they give adds nothing to what they take, as the
    /// accumulator of `fold` requires.
    fn settle_dependents(
        &mut self,
        call: &mut PendingCall<'a>,
        inference: &mut Instantiation,
        dependents: &[Dependent],
    ) {
        let vars = &inference.arrow.vars;
        let inputs: Vec<Ty> = dependents.iter().flat_map(|d| d.pattern.inputs()).collect();
        let is_taken = |&var: &_| inputs.iter().any(|&ty| self.world.types.mentions(ty, &[var]));
        let taken: Vec<bool> = vars.iter().map(is_taken).collect();
        let mut growing = self.type_arguments.remove(&call.expr).unwrap_or_default();
        growing.resize(vars.len(), Growing::default());
        let (start, checked) = (inference.given.clone(), call.checked.clone());
        self.grow_taken(&mut growing, &taken, &inference.given);
        self.until_settled(|this| {
            call.checked.clone_from(&checked);
            inference.given = start.clone();
            for (bound, grown) in inference.given.bounds.iter_mut().zip(&growing) {
                if grown.ty != Ty::NOTHING {
                    bound.lower = Some(grown.ty);
                }
            }
            let values = this.solve(inference);
            for dependent in dependents {
                this.check_dependent(call, inference, dependent, &values);
            }
            ((), this.grow_taken(&mut growing, &taken, &inference.given))
        });
        self.type_arguments.insert(call.expr, growing);
    }

    fn grow_taken(&mut self, growing: &mut [Growing], taken: &[bool], given: &Bounds) -> bool {
        let (unknown, mut has_grown) = (self.unknown(), false);
        for ((grown, &is_taken), bound) in growing.iter_mut().zip(taken).zip(&given.bounds) {
            if let Some(lower) = bound.lower.filter(|_| is_taken && bound.exact.is_none()) {
                has_grown |= grown.include(self.types(), lower, unknown);
            }
        }
        has_grown
    }

    fn check_dependent(
        &mut self,
        call: &mut PendingCall<'a>,
        inference: &mut Instantiation,
        &Dependent { index, ref pattern }: &Dependent,
        values: &[Ty],
    ) {
        let vars = &inference.arrow.vars;
        let expected = pattern.map(|ty| self.world.types.substitute(ty, vars, values));
        if let Some(found) = &call.checked[index] {
            let (types, inputs) = (self.types(), expected.inputs().collect::<Vec<_>>());
            let procedure = types.procedures(found.ty).remove(0);
            // If nothing else has said what it will be given, its widest arrow does.
            let (pattern, known) = match types.apply(&procedure, &inputs, None) {
                Some(chosen) => (pattern.result, chosen.arrow.result),
                None => (inference.arrow.param(index), found.ty),
            };
            inference.given.learn(types, pattern, known, Relation::Below);
            return;
        }
        let result =
            Want { reason: Reason::None, ..self.guess(call, index, pattern.result, inference) };
        let reason = self.parameter(call, index, Ty::ANY).reason;
        let target =
            ExpectedArrows { arrows: vec![expected], result: Some(result), firm: false, reason };
        let found = self.lambda_for(call.arguments[index], target);
        self.note_step(call.arguments[index], found.ty);
        let param = inference.arrow.param(index);
        inference.given.learn(self.types(), param, found.ty, Relation::Below);
        call.checked[index] = Some(found);
    }
}
