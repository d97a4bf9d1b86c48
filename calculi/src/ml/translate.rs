//! Translation to Scheme over `(junco internal lang ml)`, which describes the scheduler.
//!
//! A program with no threads, choices or `await` never mentions the scheduler, and its references
//! become variables where they can.

use super::survey::{Reference, Survey};
use super::{Assign, Binder, E, Operator, Options, Order, Program, Side, Strategy, Term, check};
use crate::Checked;
use crate::derivation::Derivation;
use crate::terms::scope::Scope;
use crate::terms::tree::deeper;
use crate::translation::emit::Emitter;
use crate::translation::layout::Layout;
use junco_syntax::syntax::Stx;

pub fn translate(program: &Program, seed: u64, out: Emitter<'_>) -> Checked<Stx> {
    let found = check(program, &mut Derivation::default())?.result;
    let survey = Survey::of(program);
    let (options, layout) = (program.options, Layout::new(&survey.records));
    let mut translator =
        Translator { out, options, survey, layout, scope: Scope::default(), tentative: false };

    let mut declared: Vec<_> = program.locations.iter().map(|(l, _)| (l.to_string(), l)).collect();
    declared.sort_by(|a, b| a.0.cmp(&b.0));
    let prints = declared.iter().map(|(name, location)| {
        let cell = translator.variable_for(location);
        let content = cell.unwrap_or_else(|| out.form("content", [translator.term(location)]));
        out.form("print-location", [out.string(name), content])
    });
    let print_store = out.form("begin", prints.chain([out.form("skip", [])]).collect::<Vec<_>>());

    let mut body = Vec::new();
    if translator.survey.needs_scheduler() {
        body.push(out.form("start-scheduler!", [out.integer(seed), out.lambda([], print_store)]));
    }
    let value = translator.term(&program.body);
    body.extend([out.form("print-ml-result", [value, out.string(&found.in_full())]), print_store]);

    Ok(program.locations.iter().rfold(out.form("begin", body), |body, (location, value)| {
        let value = translator.term(value);
        match translator.variable_for(location) {
            Some(variable) => out.bind(variable, value, body),
            None => {
                let named = out.form("make-location", [value, out.string(&location.to_string())]);
                out.bind(translator.term(location), named, body)
            }
        }
    }))
}

/// What the Scheme variable for an `ml` variable holds.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Value,
    Thunk,
    /// The content of the reference that the variable names.
    Content,
}

struct Translator<'a> {
    out: Emitter<'a>,
    options: Options,
    survey: Survey,
    layout: Layout,
    scope: Scope<Holds>,
    /// This code may be the side of a choice, which is not taken until it makes a step.
    tentative: bool,
}

impl Translator<'_> {
    fn term(&mut self, term: &Term) -> Stx {
        deeper(|| self.translate(term, self.out.at(term.span())))
    }

    /// The last operand that a rule waits for. Once it has a value, the rule fires.
    fn last_operand(&mut self, term: &Term) -> Stx {
        let operand = self.term(term);
        self.stepped(operand)
    }

    fn stepped(&self, code: Stx) -> Stx {
        if self.tentative { self.out.form("stepped", [code]) } else { code }
    }

    fn with_tentative(&mut self, tentative: bool, build: impl FnOnce(&mut Self) -> Stx) -> Stx {
        let outer = std::mem::replace(&mut self.tentative, tentative);
        let code = build(self);
        self.tentative = outer;
        code
    }

    /// A term that runs only after a step has been made.
    fn later(&mut self, term: &Term) -> Stx {
        self.with_tentative(false, |this| this.term(term))
    }

    fn scope_of(&mut self, x: &Binder, holds: Holds) -> Stx {
        self.scope.push(&x.name, holds);
        let body = self.later(&x.body);
        self.scope.pop();
        body
    }

    /// An argument passed by name, which may be forced anywhere.
    fn thunk(&mut self, term: &Term) -> Stx {
        if let E::Var(x) = &**term
            && self.scope.get(x) == Some(&Holds::Thunk)
        {
            return self.out.variable(x);
        }
        let body = self.with_tentative(self.survey.has_choice, |this| this.term(term));
        self.out.lambda([], body)
    }

    /// The variable that stands for the content of this reference, if one does.
    fn variable_for(&self, reference: &Term) -> Option<Stx> {
        match &**reference {
            E::Loc(position, _) if self.survey.is_variable(Reference::Declared(*position)) => {
                Some(self.out.symbol(&format!("loc:{reference}")))
            }
            E::Var(x) if self.scope.get(x) == Some(&Holds::Content) => Some(self.out.variable(x)),
            _ => None,
        }
    }

    fn translate(&mut self, term: &Term, out: Emitter<'_>) -> Stx {
        let by_name = self.options.strategy == Strategy::ByName;
        let assume = |shape, code| out.assume(Some(shape), code);
        let skip = || out.form("skip", []);
        match &**term {
            E::Int(n) => out.integer(n.clone()),
            E::Bool(b) => out.boolean(*b),
            E::Skip => skip(),
            E::Var(x) if self.scope.get(x) == Some(&Holds::Thunk) => out.list([out.variable(x)]),
            E::Var(x) => out.variable(x),
            E::Loc(..) => out.symbol(&format!("loc:{term}")),
            E::Op(operator, e1, e2) => self.operator(term, *operator, e1, e2),
            E::If(e, e1, e2) => {
                out.form("if", [self.last_operand(e), self.later(e1), self.later(e2)])
            }
            E::Seq(e1, e2) | E::Do(e1, e2) => {
                let (mut parts, mut rest) = (vec![self.last_operand(e1)], e2);
                while let E::Seq(first, second) = &**rest {
                    parts.push(self.later(first));
                    rest = second;
                }
                parts.push(self.later(rest));
                out.form("begin", parts)
            }
            E::While(e1, e2) => {
                let repeat = out.form("while", [self.later(e1), self.later(e2)]);
                out.form("begin", [self.stepped(skip()), repeat])
            }
            E::Ref(e) => out.form("make-location", [self.last_operand(e), out.boolean(false)]),
            E::Deref(e) => self.variable_for(e).unwrap_or_else(|| {
                let read = if self.survey.needs_scheduler() { "shared-content" } else { "content" };
                out.form(read, [self.term(e)])
            }),
            E::Assign(e1, e2) => self.assignment(e1, e2, out),
            E::Fn(x) => {
                let holds = if by_name { Holds::Thunk } else { Holds::Value };
                out.lambda([out.variable(&x.name)], self.scope_of(x, holds))
            }
            E::App(e1, e2) if by_name => {
                out.list([assume("procedure", self.last_operand(e1)), self.thunk(e2)])
            }
            E::App(e1, e2) => out.list([assume("procedure", self.term(e1)), self.last_operand(e2)]),
            E::Let(e, x) => {
                let (value, holds) = match &**e {
                    _ if by_name && !e.is_value() => {
                        let thunk = self.thunk(e);
                        (self.stepped(thunk), Holds::Thunk)
                    }
                    E::Ref(content) if self.survey.is_variable(Reference::Let(term.address())) => {
                        (self.term(content), Holds::Content)
                    }
                    _ => (self.last_operand(e), Holds::Value),
                };
                out.bind(out.variable(&x.name), value, self.scope_of(x, holds))
            }
            E::Fix(e) => self.fixed_point(e, out),
            E::Record(fields) => {
                let fields = fields.iter().map(|(label, e)| (label, self.term(e))).collect();
                self.layout.construct(out, fields)
            }
            E::Field(label, e) => {
                let slot = out.integer(self.layout.slot(label));
                out.form("vector-ref", [assume("vector", self.last_operand(e)), slot])
            }
            E::Pair(e1, e2) => out.form("cons", [self.term(e1), self.term(e2)]),
            E::Project(side, e) => {
                out.form(side.pick("car", "cdr"), [assume("pair", self.last_operand(e))])
            }
            E::Inject(side, e, _) => {
                out.form("make-sum", [out.boolean(*side == Side::Left), self.term(e)])
            }
            E::Case(e, x, y) => {
                let sum = out.symbol("sum");
                let subject = self.last_operand(e);
                let [left, right] = [x, y].map(|arm| {
                    let body = self.scope_of(arm, Holds::Value);
                    out.bind(out.variable(&arm.name), out.form("sum-value", [sum]), body)
                });
                out.bind(sum, subject, out.form("if", [out.form("sum-left?", [sum]), left, right]))
            }
            E::Par(e1, e2) => {
                let threads = [e1, e2].map(|thread| out.lambda([], self.last_operand(thread)));
                out.form("begin", [out.form("fork", threads), skip()])
            }
            E::Choice(e1, e2) => {
                let [left, right] = [e1, e2].map(|side| self.side(side, out));
                out.form("if", [out.form("choose!", []), left, right])
            }
            E::Await(e1, e2) => out.form("await", [self.later(e1), self.later(e2)]),
        }
    }

    fn side(&mut self, side: &Term, out: Emitter<'_>) -> Stx {
        let code = self.with_tentative(true, |this| this.term(side));
        // Whatever else a unit is, it is not a value. A call here stays in tail position.
        if self.options.assign == Assign::Value || matches!(**side, E::Skip | E::Var(_)) {
            return out.form("begin", [code, out.form("require-step!", []), out.form("skip", [])]);
        }
        code
    }

    fn operator(&mut self, term: &Term, operator: Operator, e1: &Term, e2: &Term) -> Stx {
        let out = self.out.at(term.span());
        let (name, shape) = match operator {
            Operator::And => ("both", "boolean"),
            Operator::Or => ("either", "boolean"),
            arithmetic => (arithmetic.symbol(), "integer"),
        };
        let apply =
            |operands: [Stx; 2]| out.form(name, operands.map(|e| out.assume(Some(shape), e)));
        let held = out.symbol("operand");
        // As the side of a choice, either operand may be the one that can step.
        let either_may_step = self.tentative && self.options.order == Order::Any;
        if either_may_step || self.survey.interleaved.contains(&term.address()) {
            let results = out.form("fork", [e1, e2].map(|e| out.lambda([], self.term(e))));
            let parts = ["car", "cdr"].map(|part| out.form(part, [held]));
            out.bind(held, self.stepped(results), apply(parts))
        } else if self.options.order == Order::Right {
            out.bind(held, self.term(e2), apply([self.last_operand(e1), held]))
        } else {
            apply([self.term(e1), self.last_operand(e2)])
        }
    }

    fn assignment(&mut self, e1: &Term, e2: &Term, out: Emitter<'_>) -> Stx {
        let (location, value) = (out.symbol("location"), out.symbol("value"));
        let result =
            if self.options.assign == Assign::Value { value } else { out.form("skip", []) };
        let (mut bindings, store) = match self.variable_for(e1) {
            Some(variable) => (vec![], out.form("set!", [variable, value])),
            None => {
                let shared = self.survey.needs_scheduler();
                let write = if shared { "set-shared-content!" } else { "set-content!" };
                (vec![out.list([location, self.term(e1)])], out.form(write, [location, value]))
            }
        };
        bindings.push(out.list([value, self.term(e2)]));
        out.form("let", [out.list(bindings), store, result])
    }

    fn fixed_point(&mut self, e: &Term, out: Emitter<'_>) -> Stx {
        // `fix.(fn f => fn x => …)` is a recursive function. By name, each use of `f` is a step.
        let by_name = self.options.strategy == Strategy::ByName;
        if let E::Fn(f) = &**e
            && let E::Fn(_) = *f.body
            && !(by_name && self.survey.has_choice)
        {
            let name = out.variable(&f.name);
            let binding = out.list([name, self.scope_of(f, Holds::Value)]);
            return self.stepped(out.form("letrec", [out.list([binding]), name]));
        }
        if by_name {
            return out.form("fix-by-name", [self.thunk(e)]);
        }
        out.form("fix-by-value", [self.last_operand(e)])
    }
}
