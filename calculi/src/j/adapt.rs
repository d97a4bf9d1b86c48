//! The two things about running `j` that its macros cannot say, done to its checked core.

use junco_syntax::annotation::Host;
use junco_syntax::core::{Expr, ExprId, ExprKind, Form};
use junco_syntax::literal::{Literal, Node, Number, Real};

const RUNTIME: &str = "(junco internal lang j runtime)";

/// The primitives that `j` shares with Scheme and that can fail.
const OPERATORS: &[&str] = &["+", "-", "*", "/", "=", "string=?"];

/// Makes the program write its last value. If it has a handler, which may resume whatever fails,
/// also makes its calls and Scheme's operators check first and throw for themselves.
pub fn adapt(forms: &mut [Form], host: &dyn Host) {
    let runtime = |name: &str| host.builtin(RUNTIME, name);
    let (Some(finish), Some(callable)) = (runtime("j:finish"), runtime("j:callable")) else {
        return;
    };
    let is_try = |id| host.global(id).builtin && &*host.global(id).name == "j:try";
    if forms.iter().any(|form| form.mentioned_globals().any(is_try)) {
        for form in forms.iter_mut() {
            for id in form.exprs.keys() {
                match form.exprs[id].kind.clone() {
                    ExprKind::Primitive(index) => {
                        let name = host.primitives()[usize::from(index)].name;
                        if OPERATORS.contains(&name)
                            && let Some(resumable) = runtime(&format!("j:{name}"))
                        {
                            form.exprs[id].kind = resumable;
                        }
                    }
                    ExprKind::Call(operator, operands) => {
                        let count = Number::Real(Real::Integer(operands.len().into()));
                        let count = ExprKind::Literal(Literal::atom(Node::Number(count)));
                        let arguments = vec![operator, add(form, id, count)];
                        let checked = call(form, id, &callable, arguments);
                        form.exprs[id].kind = ExprKind::Call(checked, operands);
                    }
                    // A resumed primitive may return a value of any type.
                    ExprKind::Assume(_, inner) => {
                        form.exprs[id].kind = ExprKind::Sequence(vec![inner])
                    }
                    _ => {}
                }
            }
        }
    }
    // After a last definition the frontend adds a value of its own, which has no place.
    if let Some(last) = forms.last_mut().filter(|last| !last.exprs[last.root].span.is_none()) {
        last.root = call(last, last.root, &finish, vec![last.root]);
    }
}

/// Adds an expression with the place of `beside`.
fn add(form: &mut Form, beside: ExprId, kind: ExprKind) -> ExprId {
    form.exprs.push(Expr { kind, span: form.exprs[beside].span })
}

fn call(form: &mut Form, beside: ExprId, procedure: &ExprKind, arguments: Vec<ExprId>) -> ExprId {
    let procedure = add(form, beside, procedure.clone());
    add(form, beside, ExprKind::Call(procedure, arguments))
}
