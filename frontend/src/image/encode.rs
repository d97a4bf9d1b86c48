//! Writes the parts of an image. Each method has a twin in `decode`.

use cranelift_entity::EntityRef;
use junco_expand::binding::Binding;
use junco_syntax::core::{Clause, ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node};
use junco_syntax::powers::PowersByUse;

#[derive(Default)]
pub struct Encoder(pub Vec<u8>);

impl Encoder {
    /// Seven bits to a byte, lowest first.
    pub fn number(&mut self, mut number: usize) -> &mut Self {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        self
    }

    pub fn flag(&mut self, flag: bool) -> &mut Self {
        self.number(flag.into())
    }

    pub fn powers(&mut self, powers: PowersByUse) -> &mut Self {
        self.0.extend([powers.any_use].iter().chain(&powers.calls).map(|powers| powers.0));
        self
    }

    fn id(&mut self, id: impl EntityRef) -> &mut Self {
        self.number(id.index())
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend(bytes);
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        let items = items.into_iter();
        self.number(items.len());
        items.fold(self, |encoder, item| write(encoder, item))
    }

    fn ids(&mut self, ids: &[impl EntityRef]) -> &mut Self {
        self.list(ids, |encoder, &id| encoder.id(id))
    }

    /// Types that the libraries define are left out.
    pub fn binding(&mut self, binding: Option<Binding>) -> &mut Self {
        match binding {
            None | Some(Binding::Local(_) | Binding::Type(_)) => self.number(0),
            Some(Binding::Global(id)) => self.number(1).id(id),
            Some(Binding::Primitive(index)) => self.number(2).number(index.into()),
            Some(Binding::Keyword(keyword)) => self.number(3).number(keyword as usize),
            Some(Binding::Macro(id)) => self.number(4).id(id),
            Some(Binding::BuiltinType(index)) => self.number(5).number(index.into()),
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> &mut Self {
        self.list(&literal.nodes, Self::node).number(literal.root as usize)
    }

    fn node(&mut self, node: &Node) -> &mut Self {
        match node {
            Node::Null => self.number(0),
            Node::Void | Node::Opaque(_) => self.number(1),
            Node::Boolean(flag) => self.number(2).flag(*flag),
            Node::Char(c) => self.number(3).number(*c as usize),
            Node::Number(number) => self.number(4).text(&number.to_string()),
            Node::Symbol(name) => self.number(5).text(name),
            Node::String(text) => self.number(6).text(text),
            Node::NumericVector(element, bytes) => {
                self.number(7).number(*element as usize).bytes(bytes)
            }
            Node::Pair(head, tail) => self.number(8).number(*head as usize).number(*tail as usize),
            Node::Vector(items) => {
                self.number(9).list(items, |encoder, &item| encoder.number(item as usize))
            }
        }
    }

    pub fn form(&mut self, form: &Form) -> &mut Self {
        self.id(form.root)
            .list(form.exprs.values(), |encoder, expr| encoder.expression(&expr.kind))
            .list(form.vars.values(), |encoder, name| encoder.text(name))
    }

    fn expression(&mut self, kind: &ExprKind) -> &mut Self {
        match *kind {
            ExprKind::Literal(ref literal) => self.number(0).literal(literal),
            ExprKind::Local(id) => self.number(1).id(id),
            ExprKind::Global(id) => self.number(2).id(id),
            ExprKind::Primitive(index) => self.number(3).number(index.into()),
            ExprKind::SetLocal(id, value) => self.number(4).id(id).id(value),
            ExprKind::SetGlobal(id, value) => self.number(5).id(id).id(value),
            ExprKind::If(test, yes, no) => self.number(6).id(test).id(yes).id(no),
            ExprKind::Lambda { ref name, ref clauses } => self
                .number(7)
                .list(name, |encoder, name| encoder.text(name))
                .list(clauses, Self::clause),
            ExprKind::Call(operator, ref operands) => self.number(8).id(operator).ids(operands),
            ExprKind::Sequence(ref exprs) => self.number(9).ids(exprs),
            ExprKind::Let(ref bindings, body) => self.number(10).bindings(bindings).id(body),
            ExprKind::Letrec(ref bindings, body) => self.number(11).bindings(bindings).id(body),
            ExprKind::Assume(shape, value) => self.number(12).number(shape as usize).id(value),
        }
    }

    fn clause(&mut self, clause: &Clause) -> &mut Self {
        self.ids(&clause.params).ids(clause.rest.as_slice()).id(clause.body)
    }

    fn bindings(&mut self, bindings: &[(VarId, ExprId)]) -> &mut Self {
        self.list(bindings, |encoder, &(variable, value)| encoder.id(variable).id(value))
    }
}
