use super::{Binder, E, Operator, T};
use crate::terms::print::{ATOM, Print, Printer};
use dashu_int::IBig;

// Precedences, from the loosest. `OPEN` forms reach as far to the right as they can.
const OPEN: u8 = 0;
const PAR: u8 = 1;
const CHOICE: u8 = 2;
const SEQ: u8 = 3;
const ASSIGN: u8 = 4;
const OR: u8 = 5;
const AND: u8 = 6;
const COMPARE: u8 = 7;
const SUM: u8 = 8;
const PRODUCT: u8 = 9;
const APPLY: u8 = 10;
const PREFIX: u8 = 11;

fn declaration<'a>(out: &'a mut Printer, x: &Binder) -> &'a mut Printer {
    out.text(&x.name);
    if x.is_annotated() { out.text(" : ").tree(&x.declared) } else { out }
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Int(n) => out.integer(n),
            E::Bool(b) => out.show(b),
            E::Skip => out.text("skip"),
            E::Var(x) | E::Loc(_, Some(x)) => out.text(x),
            E::Loc(position, None) => out.text("ℓ").show(position),
            E::Op(operator, e1, e2) => out.infix(e1, operator.symbol(), e2, self.precedence()),
            E::If(e, e1, e2) => {
                out.text("if ").tree(e).text(" then ").operand(e1, ASSIGN);
                out.text(" else ").operand(e2, ASSIGN)
            }
            E::Seq(e1, e2) => out.operand(e1, ASSIGN).text("; ").operand(e2, SEQ),
            E::While(e1, e2) => out.text("while ").tree(e1).text(" do ").operand(e2, ASSIGN),
            E::Do(e1, e2) => {
                out.text("do ").operand(e1, ASSIGN).text(" return ").operand(e2, ASSIGN)
            }
            E::Ref(e) => out.text("ref ").operand(e, PREFIX),
            E::Deref(e) => out.text("!").operand(e, PREFIX),
            E::Assign(e1, e2) => out.operand(e1, OR).text(" := ").operand(e2, ASSIGN),
            E::Fn(x) => declaration(out.text("fn "), x).text(" => ").tree(&x.body),
            E::App(e1, e2) => out.operand(e1, APPLY).text(" ").operand(e2, ATOM),
            E::Let(e, x) => {
                declaration(out.text("let "), x).text(" = ").tree(e).text(" in ").tree(&x.body)
            }
            E::Fix(e) => out.text("fix.").operand(e, PREFIX),
            E::Record(fields) => {
                out.text("{")
                    .separated(fields, ", ", |out, (l, e)| _ = out.text(l).text(" = ").tree(e));
                out.text("}")
            }
            E::Field(label, e) => out.text("#").text(label).text(" ").operand(e, PREFIX),
            E::Pair(e1, e2) => out.text("(").tree(e1).text(", ").tree(e2).text(")"),
            E::Project(side, e) => out.text(side.pick("#1 ", "#2 ")).operand(e, PREFIX),
            E::Inject(side, e, t) => {
                out.text(side.pick("inl ", "inr ")).operand(e, APPLY).text(" : ").tree(t)
            }
            E::Case(e, x, y) => {
                out.text("case ").tree(e);
                declaration(out.text(" of inl ("), x).text(") => ").operand(&x.body, PAR);
                declaration(out.text(" | inr ("), y).text(") => ").tree(&y.body)
            }
            E::Par(e1, e2) => out.infix(e1, "||", e2, PAR),
            E::Choice(e1, e2) => out.infix(e1, "⊕", e2, CHOICE),
            E::Await(e1, e2) => out.text("await ").tree(e1).text(" protect ").tree(e2).text(" end"),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            E::Fn(_) | E::Let(..) | E::Case(..) => OPEN,
            E::Par(..) => PAR,
            E::Choice(..) => CHOICE,
            E::Seq(..) => SEQ,
            E::Assign(..) | E::If(..) | E::While(..) | E::Do(..) | E::Inject(..) => ASSIGN,
            E::Op(Operator::Or, ..) => OR,
            E::Op(Operator::And, ..) => AND,
            E::Op(Operator::AtLeast, ..) => COMPARE,
            E::Op(Operator::Add | Operator::Subtract, ..) => SUM,
            E::Op(Operator::Multiply, ..) => PRODUCT,
            E::App(..) => APPLY,
            E::Int(n) if *n < IBig::ZERO => APPLY,
            E::Ref(_) | E::Deref(_) | E::Fix(_) | E::Field(..) | E::Project(..) => PREFIX,
            _ => ATOM,
        }
    }
}

impl Print for T {
    fn print(&self, out: &mut Printer) {
        match self {
            T::Int => out.text("int"),
            T::Bool => out.text("bool"),
            T::Unit => out.text("unit"),
            T::Proc => out.text("proc"),
            T::Arrow(from, to) => out.operand(from, SUM).text(" -> ").tree(to),
            T::Sum(t1, t2) => out.infix(t1, "+", t2, SUM),
            T::Product(t1, t2) => out.infix(t1, "*", t2, PRODUCT),
            T::Ref(t) => out.text("ref ").operand(t, PREFIX),
            T::Record(fields) => {
                out.text("{");
                out.separated(fields.iter(), ", ", |out, (l, t)| {
                    _ = out.text(l).text(" : ").tree(t)
                });
                out.text("}")
            }
            T::Unknown => out.text("?"),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            T::Arrow(..) => OPEN,
            T::Sum(..) => SUM,
            T::Product(..) => PRODUCT,
            _ => ATOM,
        }
    }
}
