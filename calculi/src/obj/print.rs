use super::{E, Operator, T, Term};
use crate::terms::print::{ATOM, Print, Printer};

fn block<'a>(out: &'a mut Printer, list: &Term) -> &'a mut Printer {
    if let E::Empty = **list { out.text("{ }") } else { out.text("{ ").tree(list).text(" }") }
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Cons(s, rest) if matches!(**rest, E::Empty) => out.tree(s).text(";"),
            E::Cons(s, rest) => out.tree(s).text("; ").tree(rest),
            E::Empty => out.text("ε"),
            E::Declare(i, e) => out.text(i).text(" := ").tree(e),
            E::Assign(i, e) => out.tree(i).text(" := ").tree(e),
            E::SetField(e1, i, e2) => out.operand(e1, ATOM).text(".").text(i).text(" := ").tree(e2),
            E::Block(list) => block(out, list),
            E::While(e, list) => block(out.text("while ").tree(e).text(" do "), list),
            E::IfBlock(e, list1, list2) => {
                block(out.text("if ").tree(e).text(" then "), list1);
                block(out.text(" else "), list2)
            }
            E::Num(n) => out.integer(n),
            E::Bool(b) => out.show(b),
            E::Fun(i, t, list) => {
                block(out.text("fun ").text(i).text(" : ").tree(t).text(" "), list)
            }
            E::Var(i) | E::Cell(i, _) => out.text(i),
            E::Binary(operator, e1, e2) => out.infix(e1, operator.symbol(), e2, self.precedence()),
            E::Call(e1, e2) => out.operand(e1, ATOM).text("(").tree(e2).text(")"),
            E::Field(e, i) => out.operand(e, ATOM).text(".").text(i),
            E::Object(members) => {
                out.text("[")
                    .separated(members, "; ", |out, (i, e)| _ = out.text(i).text(" = ").tree(e));
                out.text("]")
            }
            E::If(e, e1, e2) => {
                out.text("if ").tree(e).text(" then ").tree(e1).text(" else ").tree(e2)
            }
            E::Paren(e) => out.text("(").tree(e).text(")"),
            E::Skip => out.text("skip"),
            E::Label(l) => out.text("ℓ").show(l),
            E::Body(list) => block(out.text("call "), list),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            E::If(..) => 0,
            E::Binary(Operator::AtLeast, ..) => 1,
            E::Binary(Operator::Add | Operator::Subtract, ..) => 2,
            E::Binary(Operator::Multiply, ..) => 3,
            _ => ATOM,
        }
    }
}

impl Print for T {
    fn print(&self, out: &mut Printer) {
        match self {
            T::Top => out.text("Top"),
            T::Number => out.text("number"),
            T::Boolean => out.text("boolean"),
            T::Arrow(from, to) => out.operand(from, ATOM).text(" -> ").tree(to),
            T::Object(fields) => {
                out.text("[");
                out.separated(fields.iter(), "; ", |out, (i, t)| {
                    _ = out.text(i).text(" : ").tree(t)
                });
                out.text("]")
            }
            T::Unknown => out.text("?"),
        };
    }

    fn precedence(&self) -> u8 {
        if let T::Arrow(..) = self { 0 } else { ATOM }
    }
}
