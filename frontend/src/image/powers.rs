//! Gives each built-in definition the powers of everything that it can reach.

use junco_syntax::annotation::Primitive;
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId};
use junco_syntax::powers::{Mention, Powers, PowersByUse};
use rustc_hash::{FxHashMap, FxHashSet};

/// One way to use a variable, by the number of arguments if it is a call, and what that reaches.
struct Use {
    variable: GlobalId,
    arguments: Option<usize>,
    mentions: FxHashSet<Mention>,
}

pub fn of_definitions<'a>(
    definitions: impl IntoIterator<Item = &'a Form>,
    primitives: &[Primitive],
) -> FxHashMap<GlobalId, PowersByUse> {
    let uses: Vec<Use> = definitions.into_iter().flat_map(uses).collect();
    let mut found = FxHashMap::<GlobalId, PowersByUse>::default();
    // Definitions may be recursive, so this goes round until nothing gains a power.
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for Use { variable, arguments, mentions } in &uses {
            let powers = mentions.iter().fold(Powers::NONE, |powers, &mention| match mention {
                Mention::Primitive(index) => powers | primitives[usize::from(index)].powers,
                Mention::Global(id, arguments) => {
                    powers | found.get(&id).map_or(Powers::NONE, |known| known.of_use(arguments))
                }
            });
            let known = found.entry(*variable).or_default();
            let before = *known;
            match *arguments {
                Some(count) => known.calls[count] |= powers,
                None => known.any_use |= powers,
            }
            is_settled &= *known == before;
        }
    }
    found
}

fn uses(form: &Form) -> Vec<Use> {
    let mentions: FxHashMap<ExprId, Mention> = form.mentions().collect();
    let everything = || mentions.values().copied().collect::<FxHashSet<_>>();
    // A variable that a definition assigns may come to hold a procedure that is written there.
    let assigned = form.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::SetGlobal(id, value) => Some((id, mentions_within(form, value, &mentions))),
        _ => None,
    });
    let counts = || (0..PowersByUse::default().calls.len()).map(Some).chain([None]);
    let mut uses = Vec::new();
    for (variable, mentions) in assigned {
        uses.extend(counts().map(|arguments| Use {
            variable,
            arguments,
            mentions: mentions.clone(),
        }));
    }
    let Some(variable) = form.defines else { return uses };
    uses.extend(counts().map(|arguments| {
        let body = arguments.and_then(|count| clause_body(form, count));
        let mentions = body.map_or_else(everything, |body| mentions_within(form, body, &mentions));
        Use { variable, arguments, mentions }
    }));
    uses
}

/// The body that a call with this many arguments runs, if the form defines a `case-lambda`.
fn clause_body(form: &Form, arguments: usize) -> Option<ExprId> {
    let ExprKind::Lambda { clauses, .. } = &form.exprs[form.root].kind else { return None };
    let clause = clauses.iter().find(|clause| {
        arguments == clause.params.len() || clause.rest.is_some() && arguments > clause.params.len()
    });
    clause.filter(|_| clauses.len() > 1).map(|clause| clause.body)
}

fn mentions_within(
    form: &Form,
    root: ExprId,
    mentions: &FxHashMap<ExprId, Mention>,
) -> FxHashSet<Mention> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(expr) = pending.pop() {
        found.extend(mentions.get(&expr));
        match &form.exprs[expr].kind {
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Primitive(_) => {}
            ExprKind::SetLocal(_, inner)
            | ExprKind::SetGlobal(_, inner)
            | ExprKind::Assume(_, inner) => pending.push(*inner),
            ExprKind::If(test, yes, no) => pending.extend([test, yes, no]),
            ExprKind::Lambda { clauses, .. } => {
                pending.extend(clauses.iter().map(|clause| clause.body))
            }
            ExprKind::Call(operator, operands) => pending.extend(operands.iter().chain([operator])),
            ExprKind::Sequence(exprs) => pending.extend(exprs),
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                pending.extend(bindings.iter().map(|(_, value)| value).chain([body]))
            }
        }
    }
    found
}
