//! Where a value meets an expected type: a mismatch, a contract, or nothing to do.

use super::{FormChecker, Found, Reason, Want};
use crate::atoms::Atoms;
use crate::edit::{ContractKind, Edit, When};
use crate::narrow::Filter;
use crate::table::{Ty, Type, TypeConstructor, TypeTable};
use junco_syntax::annotation::Variable;
use junco_syntax::core::ExprId;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

impl FormChecker<'_> {
    /// Makes the value suit a firm context. Doing that twice changes nothing more.
    pub(super) fn coerce(&mut self, expr: ExprId, mut found: Found, want: Want) -> Found {
        let Some(wanted) = want.ty.filter(|_| want.firm) else { return found };
        if self.types().is_dyn(wanted) {
            if !found.self_checking && !self.types().procedures(found.ty).is_empty() {
                self.edit(expr, ContractKind::Guard, found.ty, found.annotation, want.tail);
            }
            found.self_checking = true;
            return found;
        }
        if self.types().is_subtype(found.ty, wanted) {
            return if self.types().is_dyn(found.ty) {
                Found { ty: wanted, ..found }
            } else {
                found
            };
        }
        if !self.types().is_consistent(found.ty, wanted) {
            self.holes.learn(&mut self.world.types, found.ty, wanted);
            let error = self.mismatch(expr, found.ty, wanted, want.reason);
            return self.error(error);
        }
        if !self.types().has_shape(found.ty) {
            self.require_checkable(expr, wanted, want.annotation());
            self.edit(expr, ContractKind::Test(When::Always), wanted, want.annotation(), want.tail);
        }
        if !self.types().is_flat(wanted) {
            self.unseal();
        }
        Found { ty: wanted, annotation: want.annotation(), place: None, ..found }
    }

    /// Notes that a value of the wrong type may now reach typed code by an indirect route.
    pub(super) fn unseal(&mut self) {
        self.survey.sealed = false;
    }

    pub(super) fn edit(
        &mut self,
        expr: ExprId,
        action: ContractKind,
        ty: Ty,
        at: Span,
        tail: bool,
    ) {
        let is_deep = matches!(
            action,
            ContractKind::Cast
                | ContractKind::Guard
                | ContractKind::Adapt
                | ContractKind::Answer
                | ContractKind::Path(_)
        );
        if ty.is_top() || !self.can_name_records(ty, is_deep) {
            return;
        }
        self.log.edits.push((expr, Edit { action, ty, annotation: at, tail, merges: tail }));
    }

    /// Inference can carry a local record type out of its scope, where no test can be written for
    /// it. Its accessors still check, so all stays safe as long as nothing is assumed.
    fn can_name_records(&mut self, ty: Ty, is_deep: bool) -> bool {
        let (records, locals) = (&self.world.records, &self.locals);
        let is_hidden = |types: &mut TypeTable, part: Ty| {
            let Type::Record(id, _) = types.get(part) else { return false };
            let Variable::Local(var) = records[id].descriptor else { return false };
            !(self.own_records.contains(&id) && locals[var].is_some())
        };
        let types = &mut self.world.types;
        let hidden = match types.get(ty) {
            Type::Values(_) => types.any_part(ty, is_hidden),
            _ if is_deep => types.any_part(ty, is_hidden),
            _ => types.members(ty).iter().any(|&member| is_hidden(types, member)),
        };
        self.survey.may_assume &= !hidden;
        !hidden
    }

    /// Rejects a type whose alternatives no test can tell apart.
    pub(super) fn require_checkable(&mut self, expr: ExprId, ty: Ty, annotation: Span) {
        if !self.types().has_rival_procedures(ty) {
            return;
        }
        let message = format!("the type {} cannot be checked at run time", self.types().show(ty));
        let error = Diagnostic::error(self.span(expr), message)
            .label(self.span(expr), "this value needs a contract")
            .label(annotation, "because of this annotation")
            .note("no test can tell two procedure types of one arity apart");
        self.error(error);
    }

    pub(super) fn mismatch(
        &mut self,
        expr: ExprId,
        found: Ty,
        wanted: Ty,
        why: Reason,
    ) -> Diagnostic {
        let nearest = self.types().nearest_case(found, wanted);
        let shown = nearest.map_or(found, |(case, _)| case);
        let (found_text, wanted_text) = (self.types().show(shown), self.types().show(wanted));
        let span = self.span(expr);
        let message = format!("type mismatch: expected {wanted_text}, found {found_text}");
        let error = Diagnostic::error(span, message).label(span, format!("this is {found_text}"));
        let error = match why {
            Reason::Annotation(at) if at != span => {
                error.label(at, "expected because of this annotation")
            }
            Reason::Operator(operator) if self.span(operator) != span => error
                .label(self.span(operator), format!("this procedure takes {wanted_text} there")),
            Reason::FirstValue => error.help(
                "the variable has the type of its first value; annotate it to give it a wider one",
            ),
            _ => error,
        };
        let error = match nearest {
            Some((_, count)) => {
                error.note(format!("that is the nearest of the procedure's {count} cases"))
            }
            None => error,
        };
        if let Some(explained) = self.holes.explain(&mut self.world.types, &error, [found, wanted])
        {
            return explained;
        }
        match self.advice(expr, found, wanted) {
            Some(advice) if error.help.is_none() => error.help(advice),
            _ if found_text == wanted_text => error.note("these are two types with the same name"),
            _ => error,
        }
    }

    fn advice(&mut self, expr: ExprId, found: Ty, wanted: Ty) -> Option<&'static str> {
        let assigned = self.variable_of(expr).is_some_and(|var| self.binding(var).assigned);
        let is_bare_parameter =
            self.variable_of(expr).is_some_and(|var| self.binding(var).is_bare_parameter);
        let types = self.types();
        let (float, real) = (types.base(Atoms::FLOAT), types.base(Atoms::REAL));
        let (fixnum, integer) = (types.base(Atoms::FIXNUM), types.base(Atoms::INTEGER));
        let truthy = types.narrow(found, &Filter::exactly(Atoms::FALSE), false);
        let members = types.members(found);
        let partly_fits = members.iter().any(|&member| match types.get(member) {
            // That a list of the wrong elements may be empty is no help.
            Type::Base(_) if member == Ty::NULL => false,
            Type::Base(_) => types.meet(member, wanted) != Ty::NOTHING,
            _ => types.is_consistent(member, wanted),
        });
        let same_invariant = match (types.get(found), types.get(wanted)) {
            (Type::Container(a, _), Type::Container(b, _)) => a == b && a.is_invariant(),
            (Type::Record(a, _), Type::Record(b, _)) => a == b && types.is_invariant(found),
            (Type::Procedure(a), Type::Procedure(b)) => {
                a.as_parameter().and(b.as_parameter()).is_some()
            }
            _ => false,
        };
        let natural = types.base(Atoms::NATURAL);
        let wants_predicate =
            types.procedures(wanted).iter().any(|p| p.arrows[0].predicate.is_some());
        Some(match () {
            _ if wanted == float && types.is_subtype(found, real) => {
                "write a constant with a point, as in 1.0, or convert with (inexact x)"
            }
            _ if wanted == fixnum && found == integer => {
                "an Integer may be too large for a Fixnum; use Integer, or test with fixnum?"
            }
            _ if wanted == natural && types.is_subtype(found, integer) => {
                "it may be negative; test it first, as with (>= n 0), or take (max n 0)"
            }
            _ if wants_predicate && !types.procedures(found).is_empty() => {
                "a predicate must be true of every value of its type, and of no other"
            }
            _ if assigned && (partly_fits || found == Ty::ANY) => {
                "tests do not narrow a variable that is assigned; copy it with let and test the copy"
            }
            _ if found == Ty::ANY && is_bare_parameter => {
                "inside typed, a parameter with no type is an Any; annotate it as [name : Type], or declare its procedure with (: name (-> …))"
            }
            _ if found == Ty::ANY => "an Any must be tested before use, or checked with cast",
            _ if truthy != found
                && truthy != Ty::NOTHING
                && types.is_consistent(truthy, wanted) =>
            {
                "the value may be #f; test it first"
            }
            _ if partly_fits => "narrow the value with a test, or check it with cast",
            _ if same_invariant => "the contents can be replaced, so their types must be the same",
            _ => return None,
        })
    }
}

impl TypeTable {
    /// Whether the type says what a value's outermost shape is.
    fn has_shape(&mut self, ty: Ty) -> bool {
        self.members(ty).iter().all(|&member| match self.get(member) {
            Type::Dyn => false,
            Type::Values(parts) => parts.iter().all(|&part| !self.is_dyn(part)),
            _ => true,
        })
    }

    /// Whether the test of a value's outermost shape proves all that the type says.
    pub fn is_flat(&mut self, ty: Ty) -> bool {
        self.members(ty).iter().all(|&member| match self.get(member) {
            Type::Dyn | Type::Any | Type::Base(_) | Type::Symbol(_) => true,
            Type::Record(_, arguments) => {
                !self.is_invariant(member) && arguments.iter().all(|part| part.is_top())
            }
            Type::Container(TypeConstructor::Pair, parts) => parts.iter().all(|part| part.is_top()),
            _ => false,
        })
    }

    /// The case of an overloaded procedure that comes nearest to being a `wanted`, and how many it has.
    fn nearest_case(&mut self, found: Ty, wanted: Ty) -> Option<(Ty, usize)> {
        let ([own], [target]) = (&self.procedures(found)[..], &self.procedures(wanted)[..]) else {
            return None;
        };
        if !own.overloaded || own.arrows.len() == 1 {
            return None;
        }
        let given: Vec<Ty> = target.arrows[0].inputs().collect();
        let (_, nearest) = own.arrows.iter().enumerate().max_by_key(|&(position, arrow)| {
            let instance = self.instance_for(arrow, &given, None);
            let fits = |&(index, &ty): &(usize, &Ty)| self.is_consistent(ty, instance.param(index));
            let fitting = given.iter().enumerate().filter(fits).count();
            // The cases go from narrow to wide. Only one that takes the arguments should be narrow.
            let position = position as isize * if fitting == given.len() { -1 } else { 1 };
            (arrow.accepts(given.len()), fitting, position)
        })?;
        let mut nearest = nearest.clone();
        let parts: Vec<Ty> = nearest.inputs().chain([nearest.result]).collect();
        nearest.vars.retain(|&var| parts.iter().any(|&part| self.mentions(part, &[var])));
        Some((self.procedure(vec![nearest]), own.arrows.len()))
    }

    pub(super) fn has_rival_procedures(&mut self, ty: Ty) -> bool {
        let procedures = self.procedures(ty);
        procedures.iter().enumerate().any(|(index, one)| {
            let others = || procedures[..index].iter().flat_map(|other| &other.arrows);
            one.arrows
                .iter()
                .any(|a| others().any(|b| a.accepts(b.params.len()) || b.accepts(a.params.len())))
        })
    }
}
