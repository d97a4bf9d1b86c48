//! Warnings of calls with a number of arguments that the procedure does not take, typed or not.

use junco_syntax::annotation::{Host, Unit};
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

/// What is known of a procedure that a variable always holds.
#[derive(Clone)]
struct Arity {
    /// For each clause.
    counts: Vec<RangeInclusive<usize>>,
    definition: Span,
}

impl Arity {
    /// `None` unless the expression is a `lambda`, perhaps under annotations.
    fn of(form: &Form, mut expr: ExprId) -> Option<Arity> {
        while let ExprKind::Sequence(marked) = &form.exprs[expr].kind
            && let [inner] = marked[..]
        {
            expr = inner;
        }
        let ExprKind::Lambda { clauses, .. } = &form.exprs[expr].kind else { return None };
        let counts = clauses.iter().map(|clause| {
            clause.params.len()..=clause.rest.map_or(clause.params.len(), |_| usize::MAX)
        });
        Some(Arity { counts: counts.collect(), definition: form.exprs[expr].span })
    }
}

/// `builtin` gives the definition of a built-in variable.
pub fn warnings(
    unit: &Unit,
    host: &dyn Host,
    builtin: impl Fn(GlobalId) -> Form,
) -> Vec<Diagnostic> {
    // A variable that is defined twice, or assigned, may hold anything.
    let mut globals: FxHashMap<GlobalId, Option<Arity>> = FxHashMap::default();
    for (form, _) in &unit.forms {
        if let Some(id) = form.defines {
            let arity = Arity::of(form, form.root);
            globals.entry(id).and_modify(|earlier| *earlier = None).or_insert(arity);
        }
        for expr in form.exprs.values() {
            if let ExprKind::SetGlobal(id, _) = expr.kind {
                globals.insert(id, None);
            }
        }
    }
    let mut warnings = Vec::new();
    for (form, _) in &unit.forms {
        let locals = local_procedures(form);
        for call in form.exprs.values().filter(|expr| !expr.span.is_none()) {
            let ExprKind::Call(operator, arguments) = &call.kind else { continue };
            let (name, arity) = match form.exprs[*operator].kind {
                ExprKind::Local(var) => (&*form.vars[var], locals.get(&var).cloned()),
                ExprKind::Global(id) => {
                    let arity = globals.entry(id).or_insert_with(|| {
                        let definition = host.global(id).builtin.then(|| builtin(id))?;
                        Arity::of(&definition, definition.root)
                    });
                    (&*host.global(id).name, arity.clone())
                }
                ExprKind::Primitive(index) => {
                    let primitive = host.primitives()[usize::from(index)];
                    let counts = vec![primitive.least_arguments..=primitive.most_arguments];
                    (primitive.name, Some(Arity { counts, definition: Span::NONE }))
                }
                _ => ("this procedure", Arity::of(form, *operator)),
            };
            let given = arguments.len();
            let Some(Arity { counts, definition }) = arity else { continue };
            if !counts.iter().any(|range| range.contains(&given)) {
                let message = format!("{name} takes {}, but is given {given}", describe(&counts));
                warnings.push(
                    Diagnostic::warning(call.span, message).label(definition, "defined here"),
                );
            }
        }
    }
    warnings.sort_by_key(|warning| warning.span.start);
    warnings
}

fn local_procedures(form: &Form) -> FxHashMap<VarId, Arity> {
    let mut locals = FxHashMap::default();
    for expr in form.exprs.values() {
        if let ExprKind::Let(bindings, _) | ExprKind::Letrec(bindings, _) = &expr.kind {
            locals.extend(bindings.iter().filter_map(|&(var, e)| Some((var, Arity::of(form, e)?))));
        }
    }
    for expr in form.exprs.values() {
        if let ExprKind::SetLocal(var, _) = expr.kind {
            locals.remove(&var);
        }
    }
    locals
}

fn describe(counts: &[RangeInclusive<usize>]) -> String {
    let each = counts.iter().map(|range| match (*range.start(), *range.end()) {
        (least, usize::MAX) => format!("at least {least}"),
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("{least} to {most}"),
    });
    match &each.collect::<Vec<_>>().join(" or ")[..] {
        "" => "no call".to_owned(),
        text @ ("1" | "at least 1") => format!("{text} argument"),
        text => format!("{text} arguments"),
    }
}
