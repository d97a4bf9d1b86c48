//! Builds the Scheme that a calculus is translated to.

use dashu_int::IBig;
use junco_syntax::literal::{Node, Number, Real};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Stx, Syntax};
use std::cell::RefCell;

/// Makes syntax that messages and backtraces place at one span of the user's text.
#[derive(Clone, Copy)]
pub struct Emitter<'a> {
    syntax: &'a RefCell<Syntax>,
    span: Span,
}

impl<'a> Emitter<'a> {
    /// Lends `syntax` to an emitter, whose methods can then be nested as the code they build is.
    pub fn with<R>(syntax: &mut Syntax, span: Span, build: impl FnOnce(Emitter<'_>) -> R) -> R {
        let lent = RefCell::new(std::mem::take(syntax));
        let built = build(Emitter { syntax: &lent, span });
        *syntax = lent.into_inner();
        built
    }

    pub fn at(self, span: Span) -> Self {
        Emitter { span: span.or(self.span), ..self }
    }

    pub fn symbol(self, name: &str) -> Stx {
        self.syntax.borrow_mut().symbol(name, self.span)
    }

    /// A variable of the user's. Its prefix keeps it apart from the names that translation uses.
    pub fn variable(self, name: &str) -> Stx {
        self.symbol(&format!("${name}"))
    }

    fn leaf(self, node: Node) -> Stx {
        self.syntax.borrow_mut().leaf(node, self.span)
    }

    pub fn integer(self, n: impl Into<IBig>) -> Stx {
        self.leaf(Node::Number(Number::Real(Real::Integer(n.into()))))
    }

    pub fn boolean(self, value: bool) -> Stx {
        self.leaf(Node::Boolean(value))
    }

    pub fn string(self, text: &str) -> Stx {
        self.leaf(Node::String(text.into()))
    }

    pub fn list(self, items: impl IntoIterator<Item = Stx>) -> Stx {
        let items: Vec<Stx> = items.into_iter().collect();
        self.syntax.borrow_mut().proper_list(&items, self.span)
    }

    /// `(head operand …)`
    pub fn form(self, head: &str, operands: impl IntoIterator<Item = Stx>) -> Stx {
        self.list(std::iter::once(self.symbol(head)).chain(operands))
    }

    /// `(let ((variable value)) body)`
    pub fn bind(self, variable: Stx, value: Stx, body: Stx) -> Stx {
        self.form("let", [self.list([self.list([variable, value])]), body])
    }

    /// `(lambda (parameter …) body)`
    pub fn lambda<const N: usize>(self, parameters: [Stx; N], body: Stx) -> Stx {
        self.form("lambda", [self.list(parameters), body])
    }

    /// Tells the compiler what the type checker has proved of a value, if that is of any use.
    pub fn assume(self, shape: Option<&str>, value: Stx) -> Stx {
        shape.map_or(value, |shape| self.form("%assume", [self.symbol(shape), value]))
    }

    /// Imports the library `(junco internal lang NAME)`.
    pub fn import(self, name: &str) -> Stx {
        let library = ["junco", "internal", "lang", name].map(|part| self.symbol(part));
        self.form("import", [self.list(library)])
    }
}
