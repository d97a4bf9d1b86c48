//! Core forms as indented Scheme text, for `dump`.

use crate::annotation::Host;
use crate::core::{Clause, ExprId, ExprKind, Form, Shape, VarId};
use crate::literal::Node;
use crate::write::write_symbol;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

const WIDTH: usize = 100;
/// Deeper code is indented no further, which keeps the text linear in size.
const DEEPEST_INDENT: usize = 60;

/// The text of a form as a flat run of pieces.
enum Piece {
    Word(String),
    /// Starts a list. If it must be broken, this many items stay on its first line.
    Open(usize),
    Close,
}

enum Step {
    Expr(ExprId),
    Piece(Piece),
}

/// Local variables that share a name with any other variable get a suffix, as in `x.1`.
pub fn print_form(form: &Form, host: &dyn Host) -> String {
    let printer = Printer { form, host, locals: local_names(form, host) };
    let mut steps = match form.defines {
        Some(id) => list(2, [word("define"), symbol(&host.global(id).name), Step::Expr(form.root)]),
        None => vec![Step::Expr(form.root)],
    };
    steps.reverse();
    let mut pieces = Vec::new();
    while let Some(step) = steps.pop() {
        match step {
            Step::Piece(piece) => pieces.push(piece),
            Step::Expr(id) => steps.extend(printer.steps(id).into_iter().rev()),
        }
    }
    lay_out(&pieces)
}

fn local_names(form: &Form, host: &dyn Host) -> SecondaryMap<VarId, String> {
    let outer = form.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => Some(&*host.global(id).name),
        ExprKind::Primitive(index) => Some(host.primitives()[usize::from(index)].name),
        _ => None,
    });
    let keywords = ["if", "lambda", "case-lambda", "let", "letrec*", "begin", "set!", "quote"];
    let mut uses: FxHashMap<&str, usize> = outer.chain(keywords).map(|name| (name, 1)).collect();
    let mut names = SecondaryMap::new();
    for (id, name) in &form.vars {
        let count = uses.entry(name).or_default();
        names[id] = if *count == 0 { name.to_string() } else { format!("{name}.{count}") };
        *count += 1;
    }
    names
}

fn word(text: impl Into<String>) -> Step {
    Step::Piece(Piece::Word(text.into()))
}

fn symbol(name: &str) -> Step {
    let mut text = String::new();
    write_symbol(&mut text, name).expect("a string takes any text");
    word(text)
}

fn list(heading: usize, items: impl IntoIterator<Item = Step>) -> Vec<Step> {
    let open = [Step::Piece(Piece::Open(heading))];
    open.into_iter().chain(items).chain([Step::Piece(Piece::Close)]).collect()
}

struct Printer<'a> {
    form: &'a Form,
    host: &'a dyn Host,
    locals: SecondaryMap<VarId, String>,
}

impl Printer<'_> {
    fn steps(&self, id: ExprId) -> Vec<Step> {
        use Step::Expr;
        let global = |id| symbol(&self.host.global(id).name);
        let all = |ids: &[ExprId]| ids.iter().map(|&id| Expr(id)).collect::<Vec<_>>();
        match self.form.exprs[id].kind {
            ExprKind::Literal(ref literal) => match literal.root() {
                Node::Symbol(_) | Node::Pair(..) | Node::Null => vec![word(format!("'{literal}"))],
                Node::Void => vec![word("(if #f #f)")],
                _ => vec![word(literal.to_string())],
            },
            ExprKind::Local(id) => vec![self.local(id)],
            ExprKind::Global(id) => vec![global(id)],
            ExprKind::Primitive(index) => {
                vec![word(self.host.primitives()[usize::from(index)].name)]
            }
            ExprKind::SetLocal(id, value) => list(2, [word("set!"), self.local(id), Expr(value)]),
            ExprKind::SetGlobal(id, value) => list(2, [word("set!"), global(id), Expr(value)]),
            ExprKind::If(test, yes, no) => list(2, [word("if"), Expr(test), Expr(yes), Expr(no)]),
            ExprKind::Lambda { ref clauses, .. } => match &clauses[..] {
                [only] => list(2, [word("lambda")].into_iter().chain(self.clause(only))),
                _ => {
                    let clauses = clauses.iter().flat_map(|clause| list(1, self.clause(clause)));
                    list(1, [word("case-lambda")].into_iter().chain(clauses))
                }
            },
            ExprKind::Call(operator, ref operands) => {
                list(1, [Expr(operator)].into_iter().chain(all(operands)))
            }
            ExprKind::Sequence(ref exprs) if exprs.len() == 1 => all(exprs),
            ExprKind::Sequence(ref exprs) => list(1, [word("begin")].into_iter().chain(all(exprs))),
            ExprKind::Let(ref bindings, body) => self.binding_form("let", bindings, body),
            ExprKind::Letrec(ref bindings, body) => self.binding_form("letrec*", bindings, body),
            ExprKind::Assume(shape, value) => {
                list(2, [word("%assume"), word(Shape::ALL[shape as usize].1), Expr(value)])
            }
        }
    }

    fn local(&self, id: VarId) -> Step {
        symbol(&self.locals[id])
    }

    fn clause(&self, clause: &Clause) -> Vec<Step> {
        let rest = clause.rest.into_iter().flat_map(|rest| [word("."), self.local(rest)]);
        let mut steps = match clause.rest {
            Some(rest) if clause.params.is_empty() => vec![self.local(rest)],
            _ => list(usize::MAX, clause.params.iter().map(|&id| self.local(id)).chain(rest)),
        };
        steps.push(Step::Expr(clause.body));
        steps
    }

    fn binding_form(&self, keyword: &str, bindings: &[(VarId, ExprId)], body: ExprId) -> Vec<Step> {
        let bindings =
            bindings.iter().flat_map(|&(id, value)| list(2, [self.local(id), Step::Expr(value)]));
        list(2, [word(keyword)].into_iter().chain(list(1, bindings)).chain([Step::Expr(body)]))
    }
}

/// For each piece that opens a list, the width of that list on one line.
fn widths(pieces: &[Piece]) -> Vec<usize> {
    let (mut widths, mut open, mut column) = (vec![0; pieces.len()], Vec::new(), 0);
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Word(text) => column += text.len() + 1,
            Piece::Open(_) => open.push((index, column)),
            Piece::Close => {
                column += 2;
                if let Some((index, start)) = open.pop() {
                    widths[index] = column - start;
                }
            }
        }
    }
    widths
}

fn lay_out(pieces: &[Piece]) -> String {
    struct List {
        items: usize,
        on_first_line: usize,
        indent: usize,
    }
    let (mut text, mut line_start, mut open) = (String::new(), 0, Vec::<List>::new());
    for (piece, width) in pieces.iter().zip(widths(pieces)) {
        if let Some(list) = open.last_mut().filter(|_| !matches!(piece, Piece::Close)) {
            if list.items >= list.on_first_line {
                line_start = text.len() + 1;
                text.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', list.indent)));
            } else if list.items > 0 {
                text.push(' ');
            } else if matches!(piece, Piece::Open(_)) {
                list.indent -= 1;
            }
            list.items += 1;
        }
        match piece {
            Piece::Word(word) => text.push_str(word),
            &Piece::Open(heading) => {
                let column = text.len() - line_start;
                let on_first_line = if column + width <= WIDTH { usize::MAX } else { heading };
                open.push(List { items: 0, on_first_line, indent: DEEPEST_INDENT.min(column + 2) });
                text.push('(');
            }
            Piece::Close => {
                open.pop();
                text.push(')');
            }
        }
    }
    text
}
