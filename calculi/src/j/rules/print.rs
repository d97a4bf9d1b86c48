//! Terms, environments and continuations as a trace shows them, and values as `run` writes them.

use super::context::{frames, plug};
use super::reduce::Store;
use super::term::{Address, Continuation, Environment, Frame, J, Lambda, Term};
use super::variables::ribs;
use crate::terms::print::{Print, Printer, WHOLE};
use junco_syntax::Name;
use junco_syntax::write::{write_portable_symbol, write_quoted};
use rustc_hash::FxHashSet;
use std::fmt::from_fn;

fn spaced<'a, 'b>(
    out: &'a mut Printer,
    terms: impl IntoIterator<Item = &'b Term>,
) -> &'a mut Printer {
    out.separated(terms, " ", |out, term| _ = out.tree(term))
}

/// `(head part …)`
fn form<'a, const N: usize>(
    out: &'a mut Printer,
    head: &str,
    parts: [&Term; N],
) -> &'a mut Printer {
    spaced(out.text("(").text(head).text(" "), parts).text(")")
}

fn object(
    out: &mut Printer,
    labels: &[Name],
    values: &[Term],
    mut write: impl FnMut(&mut Printer, &Term),
) {
    out.text("(obj").separated(labels.iter().zip(values), "", |out, (label, value)| {
        write(out.text(" [").text(label).text(" "), value);
        out.text("]");
    });
    out.text(")");
}

fn arm<'a>(out: &'a mut Printer, constructor: &str, arm: &Term) -> &'a mut Printer {
    let J::Lambda(Lambda { parameters, body, .. }) = &**arm else { return out.tree(arm) };
    out.text("[(").text(constructor).text(" ").text(&parameters[0]).text(") ").tree(body).text("]")
}

impl Print for J {
    fn print(&self, out: &mut Printer) {
        match self {
            J::Var(x, None) | J::Global(x, _) | J::Function(x, _) => out.text(x),
            J::Var(x, Some(Address::Flat(position))) => out.show(format_args!("{x}@{position}")),
            J::Var(x, Some(Address::Nested(rib, position))) => {
                out.show(format_args!("{x}@({rib},{position})"))
            }
            J::Cell(pointer) => out.show(format_args!("(unbox σ{pointer})")),
            J::Lambda(Lambda { own, parameters, body, .. }) => {
                out.text("(λ ").separated(own, "", |out, f| _ = out.text(f).text(" ")).text("(");
                out.separated(parameters.iter(), " ", |out, x| _ = out.text(x));
                out.text(") ").tree(body).text(")")
            }
            J::App(parts) => spaced(out.text("("), parts).text(")"),
            J::If(e, e1, e2) => form(out, "if", [e, e1, e2]),
            J::Case(e, left, right) => {
                arm(out.text("(case ").tree(e).text(" "), "inl", left);
                arm(out.text(" "), "inr", right).text(")")
            }
            J::Begin(first, rest) => {
                let mut rest = rest;
                out.text("(begin ").tree(first);
                while let (J::Begin(next, after), false) = (&**rest, out.is_full()) {
                    out.text(" ").tree(next);
                    rest = after;
                }
                out.text(" ").tree(rest).text(")")
            }
            J::Assign(x, e) => form(out, "set!", [x, e]),
            J::Define(x, e) => form(out, "define", [x, e]),
            J::MakeObject(labels, parts) | J::Object(labels, parts) => {
                return object(out, labels, parts, |out, part| _ = out.tree(part));
            }
            J::Get(e, label) => out.text("(get ").tree(e).text(" ").text(label).text(")"),
            J::Set(e1, label, e2) => {
                out.text("(set ").tree(e1).text(" ").text(label).text(" ").tree(e2).text(")")
            }
            J::Abort(e) => form(out, "abort", [e]),
            J::Try(handler, body) => {
                out.text("(try ").tree(body).text(" catch ").tree(handler).text(")")
            }
            J::Boundary(e, expected, _) => {
                out.text("(contract ").tree(e).text(" ").text(expected).text(")")
            }
            J::RuledOut(e) => out.tree(e),
            J::Hole => out.text("□"),

            J::Number(n) => n.print(out),
            J::Boolean(b) => out.show(b),
            J::String(text) => out.show(from_fn(|f| write_quoted(f, text, '"'))),
            J::Symbol(name) => out.text("'").show(from_fn(|f| write_portable_symbol(f, name))),
            J::Type(text) => out.text("'").text(text),
            J::Unit => out.text("unit"),
            J::Primitive(primitive) => out.text(primitive.name()),
            J::Pair(v1, v2) => form(out, "pair", [v1, v2]),
            J::Inl(v) => form(out, "inl", [v]),
            J::Inr(v) => form(out, "inr", [v]),
            J::Box(pointer) => out.text("σ").show(pointer),
            J::Closure(code, environment) => {
                print_environment(environment, out.text("clo(").tree(code).text(", ")).text(")")
            }
            J::Continuation(k) => print_continuation(k, false, out.text("kont(")).text(")"),
            J::Resumption(frames) => {
                print_frames(frames.iter().map(|frame| &**frame), false, out.text("resume("))
                    .text(")")
            }
            J::Contract(contract) => {
                contract.print(out);
                out
            }
            J::Guarded([arrow, f, positive, negative]) => {
                form(out, "guarded", [arrow, f, positive, negative])
            }
            J::Error(message) => out.text("<error: ").text(&message.replace('\n', ", ")).text(">"),
            J::Undefined => out.text("<undefined>"),
        };
    }
}

/// `E[e]`. Of a deep context, only the innermost and the outermost frames.
pub fn print_in_context<'a>(
    context: &Continuation,
    e: Term,
    out: &'a mut Printer,
) -> &'a mut Printer {
    const AT_EACH_END: usize = 100;
    let frames: Vec<_> = frames(context).collect();
    if frames.len() <= 2 * AT_EACH_END {
        return out.tree(&plug(frames, e));
    }
    let inner = plug(frames[..AT_EACH_END].iter().copied(), e);
    let gap = J::App(vec![J::Var("…".into(), None).into(), inner]);
    out.tree(&plug(frames[frames.len() - AT_EACH_END..].iter().copied(), gap.into()))
}

/// Each rib in brackets, the newest last. Of very many, only the newest.
pub fn print_environment<'a>(environment: &Environment, out: &'a mut Printer) -> &'a mut Printer {
    const NEWEST: usize = 100;
    let newest: Vec<_> = ribs(environment).take(NEWEST).collect();
    let before = match newest.last() {
        None => "∅",
        Some(oldest) if oldest.outer.is_some() => "…",
        Some(_) => "",
    };
    out.text(before).separated(newest.into_iter().rev(), "", |out, rib| {
        out.text("[").separated(&rib.bindings, ", ", |out, (x, v)| {
            out.text(x).text(" ↦ ");
            if let J::Cell(pointer) = **v {
                out.text("σ").show(pointer)
            } else {
                out.tree(v)
            };
        });
        out.text("]");
    })
}

pub fn print_continuation<'a>(
    k: &Continuation,
    with_environments: bool,
    out: &'a mut Printer,
) -> &'a mut Printer {
    print_frames(frames(k).map(|frame| &**frame), with_environments, out)
}

/// `kif(e₁, e₂, env, kapp((v …), (e …), env, kret))`
fn print_frames<'a, 'b>(
    frames: impl Iterator<Item = &'b Frame>,
    with_environments: bool,
    out: &'a mut Printer,
) -> &'a mut Printer {
    let mut open = 0;
    out.separated(frames, "", |out, frame| {
        match (&*frame.term, frame.hole) {
            (J::If(_, e1, e2), _) => out.text("kif(").tree(e1).text(", ").tree(e2),
            (J::App(parts), hole) => {
                spaced(out.text("kapp(("), &parts[..hole]).text("), (");
                spaced(out, &parts[hole + 1..]).text(")")
            }
            (J::Case(_, left, right), _) => {
                arm(arm(out.text("kcase("), "inl", left).text(", "), "inr", right)
            }
            (J::Begin(_, rest), _) => out.text("kbegin(").tree(rest),
            (J::Try(_, body), 0) => out.text("kpretry(").tree(body),
            (J::Try(handler, _), _) => out.text("ktry(").tree(handler),
            _ => out.text("kop(").tree(&frame.plug(J::Hole.into())),
        };
        if with_environments {
            print_environment(&frame.environment, out.text(", "));
        }
        out.text(", ");
        open += 1;
    });
    out.text("kret").text(&")".repeat(open))
}

pub fn written(value: &Term, store: &Store) -> String {
    Printer::bounded(WHOLE, |out| write(value, store, &mut FxHashSet::default(), out))
}

/// `around` has the boxes whose contents are being written.
fn write(value: &Term, store: &Store, around: &mut FxHashSet<usize>, out: &mut Printer) {
    let form = |out: &mut Printer, around: &mut _, head, parts: &[&Term]| {
        out.text("(").text(head).text(" ");
        out.separated(parts, " ", |out, part| write(part, store, around, out)).text(")");
    };
    out.nested(|out| match &**value {
        J::Pair(v1, v2) => form(out, around, "pair", &[v1, v2]),
        J::Inl(v) => form(out, around, "inl", &[v]),
        J::Inr(v) => form(out, around, "inr", &[v]),
        J::Box(pointer) if !around.insert(*pointer) => _ = out.text("..."),
        J::Box(pointer) => {
            form(out, around, "box", &[&store.cells[*pointer]]);
            around.remove(pointer);
        }
        J::Object(labels, values) => {
            object(out, labels, values, |out, v| write(v, store, around, out))
        }
        J::Contract(_) => _ = out.text("<contract>"),
        J::Error(_) => _ = out.text("<error>"),
        J::Undefined => {}
        _ if store.arity(value).is_some() => _ = out.text("<fun>"),
        _ => _ = out.tree(value),
    });
}
