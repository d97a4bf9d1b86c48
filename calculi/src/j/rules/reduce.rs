//! The notions of reduction, which every machine uses once it has found a redex.

use super::delta::{self, Primitive};
use super::program::Program;
use super::term::{Continuation, Environment, Frame, J, Lambda, Term, call};
use super::variables::Variables;
use super::{boundary, contract};
use crate::derivation::Rule;
use crate::machine::{Halt, show_map};
use crate::terms::tree::Tree;
use junco_syntax::Name;
use std::ops::RangeInclusive;

/// What a redex becomes.
pub enum Contraction {
    Value(Term),
    /// A term to evaluate in the redex's environment.
    Term(Term),
    /// The body of a procedure, and the environment to evaluate it in.
    Body(Term, Environment),
    // The rest depend on the context.
    Abort(Term),
    Throw(Term),
    CallCc(Term),
    Continue(Continuation, Term),
    Resume(Vec<Tree<Frame>>, Term),
}

pub enum Failure {
    /// A primitive or a call has failed, and throws an error with this message.
    Error(String),
    /// Likewise, but a handler that resumes it ends the program.
    Fatal(String),
    Halt(Halt),
}

impl Failure {
    pub fn violation(expected: impl std::fmt::Display, given: &Term, party: &str) -> Self {
        Failure::Fatal(format!(
            "contract violation\nexpected: {expected}\ngiven: {given}\nblaming: {party}"
        ))
    }

    pub fn expected(who: &str, what: &str, given: &Term) -> Self {
        Failure::Error(format!("{who}: expected {what}, but got {given}"))
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        Failure::Halt(halt)
    }
}

pub type Reduced = Result<(Rule, Contraction), Failure>;

/// Everything that outlasts a step: the store Σ and the top-level definitions.
#[derive(Clone)]
pub struct Store {
    pub cells: Vec<Term>,
    pub definitions: Vec<Option<Term>>,
    pub variables: Variables,
}

impl Store {
    pub fn new(program: &Program, variables: Variables) -> Self {
        Store { cells: Vec::new(), definitions: program.definitions.clone(), variables }
    }

    pub fn allocate(&mut self, v: Term) -> usize {
        self.cells.push(v);
        self.cells.len() - 1
    }

    pub fn show(&self) -> String {
        show_map(self.cells.iter().enumerate(), |out, (pointer, v)| {
            out.text("σ").show(pointer).text(" ↦ ").tree(v);
        })
    }

    /// The `λ` of a function that the program or the library defines, and its environment.
    fn code<'a>(&'a self, f: &'a Term) -> Option<(&'a Lambda, Environment)> {
        match &**f {
            J::Lambda(lambda) => Some((lambda, None)),
            J::Closure(code, environment) => Some((self.code(code)?.0, environment.clone())),
            J::Function(_, position) => self.code(self.definitions[*position].as_ref()?),
            _ => None,
        }
    }

    /// How many arguments a procedure takes.
    pub fn arity(&self, f: &Term) -> Option<RangeInclusive<usize>> {
        let exactly = match &**f {
            J::Primitive(primitive) => return Some(primitive.arity()),
            J::Continuation(_) | J::Resumption(_) => 1,
            J::Guarded([arrow, ..]) => contract::arity(arrow),
            _ => self.code(f)?.0.parameters.len(),
        };
        Some(exactly..=exactly)
    }

    pub fn accepts(&self, f: &Term, count: usize) -> bool {
        self.arity(f).is_some_and(|arity| arity.contains(&count))
    }

    /// Reduces a term whose operands are values. What fails becomes the `throw` of an error.
    pub fn reduce(
        &mut self,
        redex: &Term,
        environment: &Environment,
    ) -> Result<(Rule, Contraction), Halt> {
        let throw = |message| call(redex, Primitive::Throw, [&redex.with(J::Error(message))]);
        let failing = match self.rule(redex, environment) {
            Ok(reduced) => return Ok(reduced),
            Err(Failure::Halt(halt)) => return Err(halt),
            Err(Failure::Error(message)) => throw(message),
            Err(Failure::Fatal(message)) => {
                let throw = throw(message);
                redex.with(J::Begin(throw.clone(), redex.with(J::Abort(throw))))
            }
        };
        Ok(("error", Contraction::Term(failing)))
    }

    pub fn rule(&mut self, redex: &Term, environment: &Environment) -> Reduced {
        use Contraction::{Term as Next, Value};
        let field = |labels: &[Name], label| labels.iter().position(|other| other == label);
        Ok(match &**redex {
            J::Var(..) | J::Global(..) | J::Function(..) | J::Cell(_) => {
                ("var", Value(self.read(redex, environment)?))
            }
            J::Lambda(_) => ("closure", Value(self.variables.close(redex, environment))),
            J::App(parts) => self.apply(redex, &parts[0], &parts[1..], environment)?,

            J::If(v, _, e2) if matches!(**v, J::Boolean(false)) => ("if-false", Next(e2.clone())),
            J::If(_, e1, _) => ("if-true", Next(e1.clone())),
            J::Case(sum, left, _) if let J::Inl(v) = &**sum => {
                ("case-inl", self.arm(left, v, environment)?)
            }
            J::Case(sum, _, right) if let J::Inr(v) = &**sum => {
                ("case-inr", self.arm(right, v, environment)?)
            }
            J::Case(other, ..) => return Err(Failure::expected("case", "a sum", other)),
            J::Begin(_, e2) => ("begin", Next(e2.clone())),

            J::Assign(x, v) => {
                self.assign(x, v, environment)?;
                ("set!", Value(v.clone()))
            }
            J::Define(x, v) if let J::Global(name, position) = &**x => {
                self.definitions[*position] = Some(self.holder(name, v));
                ("define", Value(redex.with(J::Unit)))
            }

            J::MakeObject(labels, values) => {
                ("obj", Value(redex.with(J::Object(labels.clone(), values.clone()))))
            }
            J::Get(object, label) => match &**object {
                J::Object(labels, values) if let Some(at) = field(labels, label) => {
                    ("get", Value(values[at].clone()))
                }
                _ => {
                    return Err(Failure::expected(
                        "get",
                        &format!("an object with the field {label}"),
                        object,
                    ));
                }
            },
            J::Set(object, label, v) if let J::Object(labels, values) = &**object => {
                let (mut labels, mut values) = (labels.to_vec(), values.clone());
                if field(&labels, label).is_none() {
                    labels.push(label.clone());
                    values.push(v.clone());
                }
                let same = labels.iter().zip(&mut values).filter(|(other, _)| *other == label);
                same.for_each(|(_, old)| *old = v.clone());
                ("set", Value(redex.with(J::Object(labels.into(), values))))
            }
            J::Set(other, ..) => return Err(Failure::expected("set", "an object", other)),

            J::Boundary(v, _, check) => ("contract", boundary::cross(redex, v, check, self)?),
            J::RuledOut(_) => {
                let cause = "a value does not have the type that ruled this branch out";
                return Err(Failure::Fatal(format!(
                    "contract violation\n{cause}\nblaming: untyped"
                )));
            }
            J::Abort(e) => ("abort", Contraction::Abort(e.clone())),
            J::Try(_, v) => ("try-value", Value(v.clone())),
            _ => return Err(Halt::no_rule(redex).into()),
        })
    }

    fn apply(
        &mut self,
        redex: &Term,
        f: &Term,
        arguments: &[Term],
        caller: &Environment,
    ) -> Reduced {
        if !self.accepts(f, arguments.len()) {
            return Err(Failure::expected(
                "call",
                &format!("a function of arity {}", arguments.len()),
                f,
            ));
        }
        Ok(match &**f {
            J::Primitive(primitive) => delta::apply(*primitive, redex, arguments, self)?,
            J::Continuation(k) => {
                ("continue", Contraction::Continue(k.clone(), arguments[0].clone()))
            }
            J::Resumption(frames) => {
                ("resume", Contraction::Resume(frames.clone(), arguments[0].clone()))
            }
            J::Guarded(guard) => {
                ("guard", Contraction::Term(contract::call_guarded(redex, guard, arguments)))
            }
            _ => ("beta", self.enter(f, arguments, caller)?),
        })
    }

    fn arm(
        &mut self,
        arm: &Term,
        v: &Term,
        environment: &Environment,
    ) -> Result<Contraction, Halt> {
        let closure = self.variables.close(arm, environment);
        self.enter(&closure, std::slice::from_ref(v), environment)
    }

    fn enter(
        &mut self,
        f: &Term,
        arguments: &[Term],
        caller: &Environment,
    ) -> Result<Contraction, Halt> {
        let (lambda, closed_over) = self.code(f).ok_or_else(|| Halt::no_rule(f))?;
        let lambda = lambda.clone();
        let values = lambda.own.iter().map(|_| f).chain(arguments);
        let bindings =
            lambda.binds().zip(values).map(|(x, v)| (x.clone(), self.holder(x, v))).collect();
        let (body, environment) = self.variables.bind(&lambda.body, bindings, closed_over, caller);
        Ok(Contraction::Body(body, environment))
    }

    /// What a new variable is bound to: its value, or a cell of the store that holds it.
    fn holder(&mut self, x: &Name, v: &Term) -> Term {
        if self.variables.is_in_store(x) {
            v.with(J::Cell(self.allocate(v.clone())))
        } else {
            v.clone()
        }
    }

    /// What a variable of any kind is bound to.
    fn binding(&self, x: &Term, environment: &Environment) -> Result<Term, Failure> {
        let (name, found) = match &**x {
            J::Var(name, address) => (name, self.variables.look_up(name, *address, environment)),
            J::Global(name, position) | J::Function(name, position) => {
                (name, self.definitions[*position].as_ref())
            }
            _ => return Ok(x.clone()),
        };
        let found = self.variables.dynamic(name, environment).or(found);
        found.cloned().ok_or_else(|| Failure::Fatal(format!("the variable {name} is not defined")))
    }

    fn read(&self, x: &Term, environment: &Environment) -> Result<Term, Failure> {
        let binding = self.binding(x, environment)?;
        match *binding {
            J::Cell(pointer) if matches!(*self.cells[pointer], J::Undefined) => {
                Err(Failure::Fatal("a variable is used before its definition has run".to_owned()))
            }
            J::Cell(pointer) => Ok(self.cells[pointer].clone()),
            _ => Ok(binding),
        }
    }

    fn assign(&mut self, x: &Term, v: &Term, environment: &Environment) -> Result<(), Failure> {
        let J::Cell(pointer) = *self.binding(x, environment)? else {
            return Err(Halt::no_rule(x).into());
        };
        self.cells[pointer] = v.clone();
        Ok(())
    }
}
