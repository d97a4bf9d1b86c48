//! How variables are used, which must be known before their first use is checked.

use cranelift_entity::{EntitySet, SecondaryMap};
use junco_syntax::annotation::{Annotations, Host, Mark, TypeDefinitionKind, Unit};
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId, VarId};
use junco_syntax::powers::Powers;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default)]
pub struct VariableUses {
    pub assigned: bool,
    /// It is mentioned other than as the operator of a call.
    pub escapes: bool,
}

impl VariableUses {
    /// Whether the variable keeps its first value, and is only ever called.
    pub fn is_confined(self) -> bool {
        !self.assigned && !self.escapes
    }
}

pub struct FormSurvey {
    pub locals: SecondaryMap<VarId, VariableUses>,
    pub mutates_pairs: bool,
}

/// What holds of a unit as a whole.
pub struct UnitSurvey {
    pub globals: FxHashMap<GlobalId, VariableUses>,
    pub forms: Vec<FormSurvey>,
    pub open: bool,
    /// A continuation may run a definition again.
    pub reentrant: bool,
    /// The checker clears this on meeting anything that could break a type.
    pub sealed: bool,
    /// Whether the optimiser may rely on types. It may not where definitions can be replaced.
    pub may_assume: bool,
}

impl UnitSurvey {
    pub(super) fn of(unit: &Unit, host: &dyn Host) -> UnitSurvey {
        let mut survey = UnitSurvey {
            globals: FxHashMap::default(),
            forms: Vec::new(),
            open: unit.open,
            reentrant: unit.is_reentrant(),
            sealed: !unit.open,
            may_assume: !unit.open,
        };
        let mut defined = EntitySet::new();
        for (form, _) in &unit.forms {
            if let Some(global) = form.defines.filter(|&global| !defined.insert(global)) {
                survey.globals.entry(global).or_default().assigned = true;
            }
            survey.add(form, host);
        }
        survey
    }

    fn add(&mut self, form: &Form, host: &dyn Host) {
        let mut operators = EntitySet::new();
        for expr in form.exprs.values() {
            if let ExprKind::Call(operator, _) = expr.kind {
                operators.insert(match form.exprs[operator].kind {
                    ExprKind::Letrec(_, name) if as_loop(form, operator).is_some() => name,
                    _ => operator,
                });
            }
        }
        let mut locals = SecondaryMap::<VarId, VariableUses>::new();
        for (id, expr) in form.exprs.iter() {
            let escapes = !operators.contains(id);
            match expr.kind {
                ExprKind::Local(var) => locals[var].escapes |= escapes,
                ExprKind::SetLocal(var, _) => locals[var].assigned = true,
                ExprKind::Global(id) => self.globals.entry(id).or_default().escapes |= escapes,
                ExprKind::SetGlobal(id, _) => self.globals.entry(id).or_default().assigned = true,
                _ => {}
            }
        }
        let mutates_pairs = host.powers(form).has(Powers::MUTATE_PAIRS);
        self.forms.push(FormSurvey { locals, mutates_pairs });
    }

    pub fn global(&self, id: GlobalId) -> VariableUses {
        let usage = self.globals.get(&id).copied().unwrap_or_default();
        VariableUses { escapes: usage.escapes || self.open, ..usage }
    }
}

/// The name and the `lambda` of a named `let` or a `do`, given the operator of its first call.
pub fn as_loop(form: &Form, operator: ExprId) -> Option<(VarId, ExprId)> {
    let ExprKind::Letrec(bindings, body) = &form.exprs[operator].kind else { return None };
    let [(name, lambda)] = bindings[..] else { return None };
    let ExprKind::Lambda { clauses, .. } = &form.exprs[lambda].kind else { return None };
    let is_plain = matches!(&clauses[..], [clause] if clause.rest.is_none());
    let returns_name = matches!(form.exprs[*body].kind, ExprKind::Local(var) if var == name);
    (is_plain && returns_name).then_some((name, lambda))
}

pub fn has_annotations(unit: &Unit) -> bool {
    let in_types = unit.types.iter().any(|definition| match &definition.kind {
        TypeDefinitionKind::Alias { .. } => true,
        TypeDefinitionKind::Record { fields, .. } => fields.iter().any(|(_, ty)| ty.is_some()),
    });
    in_types
        || unit.forms.iter().any(|(_, notes)| {
            notes.declared.is_some() || !notes.locals.is_empty() || !notes.marks.is_empty()
        })
}

/// Whether an expression has an annotation outside its `typed` and `untyped` regions.
pub fn is_annotated(form: &Form, notes: &Annotations, root: ExprId) -> bool {
    if notes.locals.is_empty() && notes.marks.is_empty() {
        return false;
    }
    let has_type = |var: &VarId| notes.locals.contains_key(var);
    let mut pending = vec![root];
    while let Some(expr) = pending.pop() {
        match notes.marks.get(&expr) {
            Some(Mark::Typed | Mark::Untyped) => continue,
            Some(_) => return true,
            None => {}
        }
        match &form.exprs[expr].kind {
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Primitive(_) => {}
            ExprKind::SetLocal(_, inner)
            | ExprKind::SetGlobal(_, inner)
            | ExprKind::Assume(_, inner) => pending.push(*inner),
            ExprKind::If(test, yes, no) => pending.extend([test, yes, no]),
            ExprKind::Call(operator, arguments) => {
                pending.extend(arguments.iter().chain([operator]));
            }
            ExprKind::Sequence(exprs) => pending.extend(exprs),
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                if bindings.iter().any(|(var, _)| has_type(var)) {
                    return true;
                }
                pending.extend(bindings.iter().map(|(_, value)| value).chain([body]));
            }
            ExprKind::Lambda { clauses, .. } => {
                if clauses.iter().flat_map(|c| c.params.iter().chain(&c.rest)).any(has_type) {
                    return true;
                }
                pending.extend(clauses.iter().map(|clause| clause.body));
            }
        }
    }
    false
}
