//! Terms with their annotations, read back from the core before any contract is put in.

use super::types::{T, Type};
use super::written::{Reader, text_of};
use crate::j::names::{Names, builtin_name, spelling_in_j};
use crate::terms::print::{Print, Printer};
use crate::terms::tree::{Tree, deeper};
use junco_syntax::Name;
use junco_syntax::annotation::{Annotations, Host, Mark, TypeSyntax, Unit};
use junco_syntax::core::{Clause, ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;

pub type Term = Tree<E>;

pub enum E {
    Constant(String, Type),
    /// With whether anything assigns it.
    Var(Name, bool),
    /// A primitive, or a procedure of the library.
    Primitive(Name),
    Lambda(Lambda),
    App(Term, Vec<Term>),
    If(Term, Term, Term),
    Or(Term, Term),
    Let(Vec<(Binder, Term)>, Term),
    Begin(Vec<Term>),
    Case(Term, [(Name, Term); 2]),
    Ann(Term, Annotation),
    Inst(Term, Vec<Annotation>),
    Typed(Term),
    Untyped(Term),
    /// A form that the notes do not type, such as `try`: its keyword, and what follows.
    Other(&'static str, Vec<Piece>),
}

#[derive(Clone)]
pub struct Lambda {
    /// The name by which it calls itself.
    pub own: Option<Name>,
    pub parameters: Vec<Binder>,
    pub result: Option<Annotation>,
    pub body: Term,
}

pub type Binder = (Name, Option<Annotation>);

/// A type, and its text.
#[derive(Clone)]
pub struct Annotation(pub Type, String);

pub enum Piece {
    Text(String),
    Part(Term),
}

/// A top-level definition or expression.
pub struct TopLevel {
    pub defines: Option<Binder>,
    pub term: Term,
    /// It has an annotation outside any `typed`, so that all of it is checked.
    pub is_annotated: bool,
    /// The outermost `typed` forms in it, and those directly inside an `untyped`.
    pub regions: Vec<Term>,
    /// The top-level variables that it mentions.
    pub globals: Vec<Name>,
}

pub fn of_unit(unit: &Unit, reader: &Reader, host: &dyn Host) -> Vec<TopLevel> {
    let forms = unit.forms.iter().filter(|(form, _)| !form.exprs[form.root].span.is_none());
    let convert = |(form, notes): &(Form, Annotations)| {
        let names = Names::of(form, false);
        let (regions, region, is_annotated) = Default::default();
        let mut converter =
            Converter { form, notes, names, reader, host, regions, region, is_annotated };
        let declared = notes.declared.as_ref().map(|declared| converter.annotation(declared));
        let mut term = converter.term(form.root);
        let name = |id| host.global(id).name.clone();
        if let Some(id) =
            form.defines.filter(|&id| form.mentioned_globals().any(|other| other == id))
        {
            term = named(&term, name(id));
        }
        let globals = form
            .mentioned_globals()
            .filter(|&id| !host.global(id).builtin && Some(id) != form.defines);
        TopLevel {
            defines: form.defines.map(|id| (name(id), declared)),
            is_annotated: converter.is_annotated || matches!(*term, E::Typed(_)),
            term,
            regions: converter.regions,
            globals: globals.map(name).collect(),
        }
    };
    forms.map(convert).collect()
}

/// A `λ` that calls itself by this name. Any other term stays as it is.
fn named(term: &Term, own: Name) -> Term {
    match &**term {
        E::Lambda(lambda @ Lambda { own: None, .. }) => {
            term.with(E::Lambda(Lambda { own: Some(own), ..lambda.clone() }))
        }
        E::Typed(inner) => term.with(E::Typed(deeper(|| named(inner, own)))),
        _ => term.clone(),
    }
}

struct Converter<'a> {
    form: &'a Form,
    notes: &'a Annotations,
    names: Names,
    reader: &'a Reader,
    host: &'a dyn Host,
    regions: Vec<Term>,
    region: Region,
    is_annotated: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Region {
    #[default]
    Outside,
    Typed,
    Untyped,
}

impl<'a> Converter<'a> {
    fn annotation(&mut self, written: &TypeSyntax) -> Annotation {
        self.is_annotated |= self.region == Region::Outside;
        let text = text_of(written);
        Annotation(self.reader.read(&text), text)
    }

    fn binder(&mut self, x: VarId) -> Binder {
        (self.names.name(x), self.notes.locals.get(&x).map(|written| self.annotation(written)))
    }

    fn kind(&self, id: ExprId) -> &'a ExprKind {
        &self.form.exprs[id].kind
    }

    fn terms(&mut self, ids: &[ExprId]) -> Vec<Term> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    fn term(&mut self, id: ExprId) -> Term {
        let span = self.form.exprs[id].span;
        deeper(|| {
            let kind = match self.kind(id) {
                ExprKind::Sequence(parts) if let Some(mark) = self.notes.marks.get(&id) => {
                    return self.marked(mark, parts[0], span);
                }
                ExprKind::Sequence(parts) if parts.len() == 1 || self.is_assignment(parts) => {
                    return self.term(parts[0]);
                }
                ExprKind::Let(bindings, inner) | ExprKind::Letrec(bindings, inner)
                    if bindings.is_empty() =>
                {
                    return self.term(*inner);
                }
                ExprKind::Assume(_, inner) => return self.term(*inner),
                ExprKind::Letrec(bindings, body) => return self.definitions(bindings, *body, span),
                ExprKind::Literal(literal) => constant(literal),
                ExprKind::Local(x) => E::Var(self.names.name(*x), self.names.is_assigned(*x)),
                ExprKind::Global(id) if !self.host.global(*id).builtin => {
                    E::Var(self.host.global(*id).name.clone(), self.host.global(*id).mutable)
                }
                ExprKind::Global(_) | ExprKind::Primitive(_) => builtin(&self.builtin_name(id)),
                ExprKind::SetLocal(x, e) => self.assignment(&self.names.name(*x), *e),
                ExprKind::SetGlobal(x, e) => self.assignment(&self.host.global(*x).name, *e),
                ExprKind::If(e, e1, e2) => E::If(self.term(*e), self.term(*e1), self.term(*e2)),
                ExprKind::Lambda { clauses, .. } => E::Lambda(self.lambda(&clauses[0])),
                ExprKind::Call(f, operands) => self.call(*f, operands),
                ExprKind::Sequence(parts) => E::Begin(self.terms(parts)),
                // What `or` expands to.
                ExprKind::Let(bindings, body)
                    if let ([(x, first)], &ExprKind::If(test, then, second)) =
                        (&bindings[..], self.kind(*body))
                        && self.is_use(test, *x)
                        && self.is_use(then, *x)
                        && self.form.exprs[test].span == span =>
                {
                    E::Or(self.term(*first), self.term(second))
                }
                ExprKind::Let(bindings, body) => {
                    let bindings = bindings.iter().map(|&(x, e)| (self.binder(x), self.term(e)));
                    E::Let(bindings.collect(), self.term(*body))
                }
            };
            Term::new(kind, span)
        })
    }

    fn is_use(&self, id: ExprId, x: VarId) -> bool {
        matches!(self.kind(id), ExprKind::Local(y) if x == *y)
    }

    /// Whether this is what `set!` expands to: Scheme's, and then the variable.
    fn is_assignment(&self, parts: &[ExprId]) -> bool {
        matches!(parts, [first, _] if matches!(self.kind(*first), ExprKind::SetLocal(..) | ExprKind::SetGlobal(..)))
    }

    fn assignment(&mut self, x: &str, value: ExprId) -> E {
        E::Other("set!", vec![Piece::Text(format!(" {x} ")), Piece::Part(self.term(value))])
    }

    /// Empty for anything but a built-in variable.
    fn builtin_name(&self, id: ExprId) -> Name {
        builtin_name(self.kind(id), self.host).unwrap_or_default()
    }

    fn marked(&mut self, mark: &Mark, inner: ExprId, span: Span) -> Term {
        let outer = self.region;
        match mark {
            Mark::Typed => self.region = Region::Typed,
            Mark::Untyped => self.region = Region::Untyped,
            _ => {}
        }
        let e = self.term(inner);
        self.region = outer;
        let kind = match mark {
            Mark::Typed => E::Typed(e),
            Mark::Untyped => E::Untyped(e),
            Mark::Ann(written) | Mark::Result(written) => E::Ann(e, self.annotation(written)),
            Mark::Inst(arguments) => {
                E::Inst(e, arguments.iter().map(|t| self.annotation(t)).collect())
            }
            Mark::Cast(written) => {
                let Annotation(_, text) = self.annotation(written);
                E::Other(
                    "cast",
                    vec![Piece::Text(" ".into()), Piece::Part(e), Piece::Text(format!(" {text}"))],
                )
            }
        };
        let term = Term::new(kind, span);
        if matches!(mark, Mark::Typed) && outer != Region::Typed {
            self.regions.push(term.clone());
        }
        term
    }

    fn lambda(&mut self, Clause { params, body, .. }: &Clause) -> Lambda {
        let parameters = params.iter().map(|&x| self.binder(x)).collect();
        let (result, body) = match (self.notes.marks.get(body), self.kind(*body)) {
            (Some(Mark::Result(written)), ExprKind::Sequence(parts)) => {
                (Some(self.annotation(written)), parts[0])
            }
            _ => (None, *body),
        };
        Lambda { own: None, parameters, result, body: self.term(body) }
    }

    /// A recursive `λ`, or internal definitions, which the notes take for nested `let`s.
    fn definitions(&mut self, bindings: &[(VarId, ExprId)], body: ExprId, span: Span) -> Term {
        let defined = bindings
            .iter()
            .map(|&(x, e)| (self.binder(x), named(&self.term(e), self.names.name(x))));
        let mut defined: Vec<_> = defined.collect();
        let mut last = body;
        while let ExprKind::Sequence(parts) = self.kind(last)
            && parts.len() == 1
            && !self.notes.marks.contains_key(&last)
        {
            last = parts[0];
        }
        if matches!(&defined[..], [((_, None), _)]) && self.is_use(last, bindings[0].0) {
            return defined.remove(0).1;
        }
        defined
            .into_iter()
            .rfold(self.term(body), |body, binding| Term::new(E::Let(vec![binding], body), span))
    }

    /// The parameters and the body of a `λ` that a macro of `j` has made.
    fn delayed(&mut self, id: ExprId) -> (Name, Term) {
        let ExprKind::Lambda { clauses, .. } = self.kind(id) else {
            return ("_".into(), self.term(id));
        };
        let Lambda { parameters, body, .. } = self.lambda(&clauses[0]);
        (parameters.into_iter().next().map_or_else(|| "_".into(), |(x, _)| x), body)
    }

    fn call(&mut self, f: ExprId, operands: &[ExprId]) -> E {
        use Piece::{Part, Text};
        let quoted = |id| match self.kind(id) {
            ExprKind::Literal(literal) => literal.to_string(),
            _ => String::new(),
        };
        let (label, space) =
            (operands.first().map(|&id| quoted(id)).unwrap_or_default(), || Text(" ".into()));
        match (&*self.builtin_name(f), operands) {
            ("j:select", &[e, left, right]) => {
                E::Case(self.term(e), [self.delayed(left), self.delayed(right)])
            }
            ("j:try", &[handler, body]) => {
                let body = Part(self.delayed(body).1);
                E::Other(
                    "try",
                    vec![space(), body, Text(" catch ".into()), Part(self.term(handler))],
                )
            }
            ("j:abort", &[e]) => E::Other("abort", vec![space(), Part(self.delayed(e).1)]),
            ("j:get", &[_, e]) => {
                E::Other("get", vec![space(), Part(self.term(e)), Text(format!(" {label}"))])
            }
            ("j:set", &[_, e1, e2]) => E::Other(
                "set",
                vec![space(), Part(self.term(e1)), Text(format!(" {label} ")), Part(self.term(e2))],
            ),
            ("j:object", [_, values @ ..]) => {
                let fields = label.trim_matches(['(', ')']).split(' ').zip(self.terms(values));
                let pieces =
                    fields.flat_map(|(x, e)| [Text(format!(" [{x} ")), Part(e), Text("]".into())]);
                E::Other("obj", pieces.collect())
            }
            _ => E::App(self.term(f), self.terms(operands)),
        }
    }
}

fn builtin(name: &str) -> E {
    match spelling_in_j(name) {
        truth @ ("true" | "false") => E::Constant(truth.to_owned(), T::Bool.into()),
        "unit" => E::Constant("unit".to_owned(), T::Unit.into()),
        other => E::Primitive(other.into()),
    }
}

fn constant(literal: &Literal) -> E {
    let (text, found) = match literal.root() {
        Node::Boolean(truth) => (truth.to_string(), T::Bool),
        Node::Void => ("unit".to_owned(), T::Unit),
        Node::Number(Number::Real(Real::Integer(_))) => (literal.to_string(), T::Nat),
        Node::Number(_) => (literal.to_string(), T::Num),
        Node::String(_) => (literal.to_string(), T::Str),
        _ => (format!("'{literal}"), T::Other("Symbol".to_owned())),
    };
    E::Constant(text, found.into())
}

fn print_binder<'a>(out: &'a mut Printer, (x, declared): &Binder) -> &'a mut Printer {
    out.text(x).separated(declared, "", |out, Annotation(_, text)| _ = out.text(" : ").text(text))
}

/// Each term, after a space, and a closing parenthesis.
fn finish<'a, 'b>(
    out: &'a mut Printer,
    terms: impl IntoIterator<Item = &'b Term>,
) -> &'a mut Printer {
    out.separated(terms, "", |out, e| _ = out.text(" ").tree(e)).text(")")
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Constant(text, _) => out.text(text),
            E::Var(x, _) | E::Primitive(x) => out.text(x),
            E::Lambda(Lambda { own, parameters, result, body }) => {
                out.text("(λ ").separated(own, "", |out, f| _ = out.text(f).text(" ")).text("(");
                out.separated(parameters, " ", |out, x| match x {
                    (x, None) => _ = out.text(x),
                    _ => _ = print_binder(out.text("["), x).text("]"),
                });
                out.text(")").separated(result, "", |out, Annotation(_, text)| {
                    _ = out.text(" : ").text(text)
                });
                finish(out, [body])
            }
            E::App(f, operands) => finish(out.text("(").tree(f), operands),
            E::If(e, e1, e2) => finish(out.text("(if"), [e, e1, e2]),
            E::Or(e1, e2) => finish(out.text("(or"), [e1, e2]),
            E::Let(bindings, body) => {
                out.text("(let (").separated(bindings, " ", |out, (x, e)| {
                    print_binder(out.text("["), x).text(" ").tree(e).text("]");
                });
                finish(out.text(")"), [body])
            }
            E::Begin(parts) => finish(out.text("(begin"), parts),
            E::Case(e, [(x, e1), (y, e2)]) => {
                out.text("(case ").tree(e).text(" [(inl ").text(x).text(") ").tree(e1);
                out.text("] [(inr ").text(y).text(") ").tree(e2).text("])")
            }
            E::Ann(e, Annotation(_, text)) => {
                out.text("(ann ").tree(e).text(" ").text(text).text(")")
            }
            E::Inst(e, arguments) => {
                out.text("(inst ").tree(e);
                out.separated(arguments, "", |out, Annotation(_, text)| {
                    _ = out.text(" ").text(text)
                })
                .text(")")
            }
            // `(typed e) ⇒ e`
            E::Typed(e) => out.tree(e),
            E::Untyped(e) => finish(out.text("(untyped"), [e]),
            E::Other(keyword, pieces) => {
                out.text("(").text(keyword).separated(pieces, "", |out, piece| match piece {
                    Piece::Text(text) => _ = out.text(text),
                    Piece::Part(e) => _ = out.tree(e),
                });
                out.text(")")
            }
        };
    }
}
