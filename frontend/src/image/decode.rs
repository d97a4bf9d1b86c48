//! Reads the parts of an image. It trusts its input, which only `encode` writes.

use cranelift_entity::EntityRef;
use junco_expand::binding::{Binding, Keyword};
use junco_expand::scopes::Scopes;
use junco_syntax::core::{Clause, Expr, ExprId, ExprKind, Form, GlobalId, Shape, VarId};
use junco_syntax::element::Element;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::number::parse_number;
use junco_syntax::powers::{Powers, PowersByUse};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Stx, Syntax};

const INTACT: &str = "the image is as it was written";

pub struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    pub fn number(&mut self) -> usize {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.0.split_off_first().expect(INTACT);
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    pub fn flag(&mut self) -> bool {
        self.number() != 0
    }

    pub fn powers(&mut self) -> PowersByUse {
        let mut next = || Powers(*self.0.split_off_first().expect(INTACT));
        PowersByUse { any_use: next(), calls: std::array::from_fn(|_| next()) }
    }

    fn id<T: EntityRef>(&mut self) -> T {
        T::new(self.number())
    }

    fn bytes(&mut self) -> &'a [u8] {
        let length = self.number();
        self.0.split_off(..length).expect(INTACT)
    }

    pub fn text(&mut self) -> &'a str {
        str::from_utf8(self.bytes()).expect(INTACT)
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.number()).map(|_| read(self)).collect()
    }

    pub fn binding(&mut self) -> Option<Binding> {
        Some(match self.number() {
            0 => return None,
            1 => Binding::Global(self.id()),
            2 => Binding::Primitive(self.number() as u16),
            3 => Binding::Keyword(Keyword::ALL[self.number()]),
            4 => Binding::Macro(self.id()),
            _ => Binding::BuiltinType(self.number() as u8),
        })
    }

    fn literal(&mut self) -> Literal {
        Literal { nodes: self.list(Self::node), root: self.number() as u32 }
    }

    fn node(&mut self) -> Node {
        match self.number() {
            0 => Node::Null,
            1 => Node::Void,
            2 => Node::Boolean(self.flag()),
            3 => Node::Char(char::from_u32(self.number() as u32).expect(INTACT)),
            4 => Node::Number(parse_number(self.text(), 10).expect(INTACT)),
            5 => Node::Symbol(self.text().into()),
            6 => Node::String(self.text().into()),
            7 => Node::NumericVector(Element::ALL[self.number()], self.bytes().to_vec()),
            8 => Node::Pair(self.number() as u32, self.number() as u32),
            _ => Node::Vector(self.list(|decoder| decoder.number() as u32)),
        }
    }

    pub fn form(&mut self, defines: GlobalId) -> Form {
        Form {
            defines: Some(defines),
            root: self.id(),
            exprs: self
                .list(|decoder| Expr { kind: decoder.expression(), span: Span::NONE })
                .into(),
            vars: self.list(|decoder| decoder.text().into()).into(),
        }
    }

    fn expression(&mut self) -> ExprKind {
        match self.number() {
            0 => ExprKind::Literal(self.literal()),
            1 => ExprKind::Local(self.id()),
            2 => ExprKind::Global(self.id()),
            3 => ExprKind::Primitive(self.number() as u16),
            4 => ExprKind::SetLocal(self.id(), self.id()),
            5 => ExprKind::SetGlobal(self.id(), self.id()),
            6 => ExprKind::If(self.id(), self.id(), self.id()),
            7 => ExprKind::Lambda {
                name: self.list(Self::text).pop().map(Into::into),
                clauses: self.list(Self::clause),
            },
            8 => ExprKind::Call(self.id(), self.list(Self::id)),
            9 => ExprKind::Sequence(self.list(Self::id)),
            10 => ExprKind::Let(self.bindings(), self.id()),
            11 => ExprKind::Letrec(self.bindings(), self.id()),
            _ => ExprKind::Assume(Shape::ALL[self.number()].0, self.id()),
        }
    }

    fn clause(&mut self) -> Clause {
        Clause { params: self.list(Self::id), rest: self.list(Self::id).pop(), body: self.id() }
    }

    fn bindings(&mut self) -> Vec<(VarId, ExprId)> {
        self.list(|decoder| (decoder.id(), decoder.id()))
    }

    /// The distinct identifiers, then the form as a literal, then which identifier each of the
    /// literal's symbols is.
    pub fn macro_source(&mut self, syntax: &mut Syntax, scopes: &mut Scopes) -> Stx {
        let idents =
            self.list(|decoder| scopes.fix(syntax.intern(decoder.text()), decoder.binding()));
        let literal = self.literal();
        syntax.add_literal_with(&literal, Span::NONE, |_, _| idents[self.number()])
    }
}
