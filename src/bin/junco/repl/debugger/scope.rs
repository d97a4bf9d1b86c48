//! Which of the user's variables are in scope at each expression of a form.

use junco_syntax::core::{ExprId, ExprKind, Form, VarId};
use junco_syntax::source::{SourceMap, Span};
use std::collections::HashSet;
use std::rc::Rc;

/// Only the innermost variables are shown.
const MOST_VARIABLES: usize = 50;

pub fn text_of(span: Span, sources: &SourceMap) -> &str {
    sources.file(span).map_or("", |file| &file.text[file.range(sources.written(span))])
}

/// Each expression, before its parts, with the variables in scope at it, outermost first.
pub fn scopes(form: &Form, sources: &SourceMap) -> Vec<(ExprId, Rc<[VarId]>)> {
    let (mut mentioned, mut written) = (HashSet::new(), HashSet::new());
    for expr in form.exprs.values() {
        if let ExprKind::Local(var) = expr.kind {
            mentioned.insert(var);
            written.extend((text_of(expr.span, sources) == &*form.vars[var]).then_some(var));
        }
    }
    // A variable that a built-in macro introduces has the place of the macro's use in each mention.
    let is_written = |var: &VarId, binder: ExprId| match mentioned.contains(var) {
        true => written.contains(var),
        false => {
            let name = &*form.vars[*var];
            name != "_" && text_of(form.exprs[binder].span, sources).contains(name)
        }
    };
    let extend = |outer: &Rc<[VarId]>, binder, inner: &mut dyn Iterator<Item = VarId>| {
        let mut vars = outer.to_vec();
        for var in inner.filter(|var| is_written(var, binder)) {
            vars.retain(|&hidden| form.vars[hidden] != form.vars[var]);
            vars.drain(..(vars.len() + 1).saturating_sub(MOST_VARIABLES));
            vars.push(var);
        }
        Rc::<[VarId]>::from(vars)
    };
    let (mut found, mut pending) = (Vec::new(), vec![(form.root, Rc::<[VarId]>::from([]))]);
    while let Some((expr, scope)) = pending.pop() {
        let mut add = |part: &ExprId, scope: &Rc<[VarId]>| pending.push((*part, scope.clone()));
        match &form.exprs[expr].kind {
            ExprKind::SetLocal(_, part)
            | ExprKind::SetGlobal(_, part)
            | ExprKind::Assume(_, part) => {
                add(part, &scope);
            }
            ExprKind::If(test, yes, no) => [no, yes, test].into_iter().for_each(|e| add(e, &scope)),
            ExprKind::Call(operator, parts) => {
                parts.iter().rev().chain([operator]).for_each(|part| add(part, &scope));
            }
            ExprKind::Sequence(parts) => parts.iter().rev().for_each(|part| add(part, &scope)),
            kind @ (ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body)) => {
                let inner = extend(&scope, expr, &mut bindings.iter().map(|&(var, _)| var));
                let of_values = if matches!(kind, ExprKind::Let(..)) { &scope } else { &inner };
                add(body, &inner);
                bindings.iter().rev().for_each(|(_, value)| add(value, of_values));
            }
            ExprKind::Lambda { clauses, .. } => {
                for clause in clauses {
                    let mut params = clause.params.iter().copied().chain(clause.rest);
                    add(&clause.body, &extend(&scope, expr, &mut params));
                }
            }
            _ => {}
        }
        found.push((expr, scope));
    }
    found
}
