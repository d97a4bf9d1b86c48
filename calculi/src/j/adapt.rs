//! The things about running `j` that its macros cannot say, done to its checked core.

use junco_syntax::annotation::Host;
use junco_syntax::core::{Expr, ExprId, ExprKind, Form};
use junco_syntax::literal::{Literal, Node, Number, Real};

const RUNTIME: &str = "(junco internal lang j runtime)";

/// The primitives that `j` shares with Scheme and that can fail.
const OPERATORS: &[&str] = &["+", "-", "*", "/", "=", "string=?"];

/// Makes the program report errors in `j`'s notation, and write its last value. If it has a handler,
/// which may resume whatever fails, also makes its calls and Scheme's operators check first and throw
/// for themselves. Code entered at the REPL may meet a handler later.
pub fn adapt(forms: &mut Vec<Form>, is_entry: bool, host: &dyn Host) {
    let runtime = |name: &str| host.builtin(RUNTIME, name);
    let [Some(start), Some(finish), Some(callable)] =
        ["j:start", "j:finish", "j:callable"].map(runtime)
    else {
        return;
    };
    let is_try = |id| host.global(id).builtin && &*host.global(id).name == "j:try";
    if is_entry || forms.iter().any(|form| form.mentioned_globals().any(is_try)) {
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
    forms.iter_mut().for_each(|form| name_miscalled_pairs(form, host));
    // After a last definition the frontend adds a value of its own, which has no place.
    if let Some(last) = forms.last_mut().filter(|last| !last.exprs[last.root].span.is_none()) {
        last.root = call(last, last.root, &finish, vec![last.root]);
    }
    let mut first = Form::leaf(start);
    let procedure = first.root;
    first.root = add(&mut first, procedure, ExprKind::Call(procedure, vec![]));
    forms.insert(0, first);
}

/// `pair` is Scheme's `cons`, under which name a call with the wrong operands would be reported.
fn name_miscalled_pairs(form: &mut Form, host: &dyn Host) {
    for id in form.exprs.keys() {
        if let ExprKind::Call(operator, operands) = &form.exprs[id].kind
            && let (&operator, false) = (operator, operands.len() == 2)
            && let ExprKind::Primitive(index) = form.exprs[operator].kind
            && host.primitives()[usize::from(index)].name == "cons"
            && let Some(pair) = host.builtin(RUNTIME, "j:pair")
        {
            form.exprs[operator].kind = pair;
        }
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
