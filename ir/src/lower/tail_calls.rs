//! Which tail calls to built-in procedures may become ordinary calls.
//!
//! That keeps the user's line on the stack in case the library fails. It costs one frame, and no
//! loop can pile such frames up unless the procedure may itself tail-call one that it does not know.

use super::{Origin, Source, State, without_assumptions};
use crate::function::Constant;
use crate::primitives::{Control, Form, Prim};
use crate::program::{FuncId, Program};
use junco_syntax::core::{ExprId, ExprKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether user code keeps its frame while it tail-calls this procedure.
pub fn keeps_caller(program: &mut Program, procedure: FuncId) -> bool {
    if !program.functions[procedure].builtin && !is_generated(&program.lowering, procedure) {
        return false;
    }
    let state = &mut program.lowering;
    if let Some(&answer) = state.keeps_caller.get(&procedure) {
        return answer;
    }
    let mut seen = FxHashSet::default();
    let mut pending = vec![procedure];
    let mut answer = true;
    while answer && let Some(id) = pending.pop() {
        answer = !seen.insert(id)
            || match state.origins.get(&id) {
                Some(Origin::Primitive(prim)) => !calls_argument(*prim),
                Some(Origin::Lambda(source, lambda)) => {
                    tail_callees(state, source, *lambda, &mut pending).is_some()
                }
                None => false,
            };
    }
    state.keeps_caller.insert(procedure, answer);
    answer
}

/// Whether the user named a procedure but wrote none of its body, as with a record's accessor.
fn is_generated(state: &State, procedure: FuncId) -> bool {
    let Some(Origin::Lambda(source, lambda)) = state.origins.get(&procedure) else { return false };
    let has_place = |expr: ExprId| !source.form.exprs[expr].span.is_none();
    has_place(*lambda) && !source.clauses(*lambda).iter().any(|clause| has_place(clause.body))
}

pub fn calls_argument(prim: Prim) -> bool {
    let info = prim.info();
    matches!(info.form, Form::Control(Control::Apply | Control::CallCc))
        || info.name == "call-with-values"
}

/// Adds the top-level procedures that `lambda` tail-calls. Fails if it tail-calls an unknown one.
fn tail_callees(
    state: &State,
    source: &Source,
    lambda: ExprId,
    callees: &mut Vec<FuncId>,
) -> Option<()> {
    let mut locals = FxHashMap::default();
    let mut seen = FxHashSet::default();
    // Each expression is in tail position: as a value, or else as the operator of a call.
    let mut pending = vec![(lambda, true)];
    while let Some((expr, is_operator)) = pending.pop() {
        if !seen.insert(expr) {
            continue;
        }
        match source.kind(without_assumptions(&source.form, expr)) {
            ExprKind::If(_, then, otherwise) => {
                pending.extend([(*then, is_operator), (*otherwise, is_operator)])
            }
            ExprKind::Sequence(exprs) => pending.push((*exprs.last()?, is_operator)),
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                let variables = &source.usage().variables;
                locals.extend(bindings.iter().copied().filter(|&(var, _)| !variables[var].in_cell));
                pending.push((*body, is_operator));
            }
            ExprKind::Call(operator, _) if !is_operator => pending.push((*operator, true)),
            _ if !is_operator => {}
            ExprKind::Lambda { clauses, .. } => {
                pending.extend(clauses.iter().map(|clause| (clause.body, false)))
            }
            ExprKind::Local(var) => pending.push((*locals.get(var)?, true)),
            ExprKind::Primitive(index) if !calls_argument(Prim(*index)) => {}
            ExprKind::Global(id) => match state.globals.get(id)?.value? {
                Constant::Procedure(callee) => callees.push(callee),
                _ => return None,
            },
            _ => return None,
        }
    }
    Some(())
}
