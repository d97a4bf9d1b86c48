//! A copy of a form that can stop before each of its calls.

use super::scope::{scopes, text_of};
use junco_syntax::Name;
use junco_syntax::annotation::Host;
use junco_syntax::core::{Clause, Expr, ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;

/// A place at which a copy can stop.
pub struct StopPoint {
    pub span: Span,
    /// It is the start of the procedure's body, where a breakpoint stops.
    pub is_entry: bool,
    pub variables: Vec<Name>,
}

/// The `lambda` that is a form's value, if it has nothing else to do.
pub fn procedure_of(form: &Form) -> Option<ExprId> {
    let mut expr = form.root;
    loop {
        match &form.exprs[expr].kind {
            ExprKind::Sequence(marked) if marked.len() == 1 => expr = marked[0],
            ExprKind::Lambda { .. } => return Some(expr),
            _ => return None,
        }
    }
}

/// Makes `(lambda (stop stepping breaking) FORM)`. The last two are switches. While `breaking` is on
/// at the procedure's entry, or `stepping` at any point, the copy calls `stop` with the point's index
/// and a thunk for each variable. A thunk, because an internal definition may have no value yet.
pub fn instrument(original: &Form, host: &dyn Host) -> (Form, Vec<StopPoint>) {
    let mut form = Form { defines: None, ..original.clone() };
    let [stop, stepping, breaking] =
        ["stop", "stepping", "breaking"].map(|name| form.vars.push(name.into()));
    let entries: Vec<ExprId> =
        match procedure_of(original).map(|lambda| &original.exprs[lambda].kind) {
            Some(ExprKind::Lambda { clauses, .. }) => {
                clauses.iter().map(|clause| clause.body).collect()
            }
            _ => Vec::new(),
        };
    let car = host.builtin("(scheme base)", "car").expect("(scheme base) exports car");
    let (mut points, sources) = (Vec::<StopPoint>::new(), host.sources());
    for (expr, scope) in scopes(original, sources) {
        let (Expr { kind, span }, is_entry) = (&original.exprs[expr], entries.contains(&expr));
        // The operator of a call that a built-in macro makes has the same place as the call.
        let is_written =
            matches!(kind, ExprKind::Call(operator, _) if original.exprs[*operator].span != *span);
        let is_new = points.last().is_none_or(|last| last.span != *span);
        if !(is_entry || is_written && is_new && !text_of(*span, sources).is_empty()) {
            continue;
        }
        let mut add = |kind| form.exprs.push(Expr { kind, span: *span });
        let index = Node::Number(Number::Real(Real::Integer(points.len().into())));
        let mut arguments = vec![add(ExprKind::Literal(Literal::atom(index)))];
        for &var in scope.iter() {
            let clause = Clause { params: Vec::new(), rest: None, body: add(ExprKind::Local(var)) };
            arguments.push(add(ExprKind::Lambda { name: None, clauses: vec![clause] }));
        }
        let mut is_on = |switch: VarId| {
            let (operator, operand) = (add(car.clone()), add(ExprKind::Local(switch)));
            add(ExprKind::Call(operator, vec![operand]))
        };
        let (mut test, at_breakpoint) = (is_on(stepping), is_entry.then(|| is_on(breaking)));
        if let Some(at_breakpoint) = at_breakpoint {
            let yes = add(ExprKind::Literal(Literal::atom(Node::Boolean(true))));
            test = add(ExprKind::If(test, yes, at_breakpoint));
        }
        let operator = add(ExprKind::Local(stop));
        let call = add(ExprKind::Call(operator, arguments));
        let nothing = add(ExprKind::Literal(Literal::atom(Node::Void)));
        let steps = vec![add(ExprKind::If(test, call, nothing)), add(kind.clone())];
        form.exprs[expr].kind = ExprKind::Sequence(steps);
        let variables = scope.iter().map(|&var| original.vars[var].clone()).collect();
        points.push(StopPoint { span: *span, is_entry, variables });
    }
    let clauses =
        vec![Clause { params: vec![stop, stepping, breaking], rest: None, body: form.root }];
    // It has the original's place, by which the variables of both are known.
    let span = original.exprs[original.root].span;
    form.root = form.exprs.push(Expr { kind: ExprKind::Lambda { name: None, clauses }, span });
    (form, points)
}
