//! The rules of `obj`.

mod big;
mod small;

pub use big::evaluate;

use crate::derivation::Rule;
use crate::machine::{Halt, bounded, show_map};
use crate::obj::{E, Operator, Term};
use crate::terms::print::{Printer, WHOLE};
use junco_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The variables σ and the objects Σ, which are also the small-step machine.
#[derive(Clone, Default)]
pub struct Store {
    /// Each [`E::Cell`] with its value.
    variables: Vec<(Term, Term)>,
    /// Each [`E::Label`] with its members.
    objects: Vec<(Term, Vec<(Name, Term)>)>,
    /// How many variables have had each name.
    namesakes: FxHashMap<Name, usize>,
    /// The positions of the variables that the program itself declares.
    outermost: BTreeMap<Name, usize>,
}

/// The truth of a test's value.
fn truth(v: &Term) -> Result<bool, Halt> {
    if let E::Bool(b) = **v { Ok(b) } else { Err(Halt::no_rule(v)) }
}

fn operate(operator: Operator, v1: &Term, v2: &Term) -> Result<(Rule, Term), Halt> {
    let (E::Num(n1), E::Num(n2)) = (&**v1, &**v2) else { return Err(Halt::no_rule(v1)) };
    let (rule, result) = match operator {
        Operator::Add => ("add", E::Num(bounded(n1 + n2)?)),
        Operator::Subtract => ("sub", E::Num(bounded(n1 - n2)?)),
        Operator::Multiply => ("mul", E::Num(bounded(n1 * n2)?)),
        Operator::AtLeast if n1 >= n2 => ("geq-true", E::Bool(true)),
        Operator::AtLeast => ("geq-false", E::Bool(false)),
    };
    Ok((rule, result.into()))
}

/// The body of a function, with its argument put in.
fn instantiate(function: &Term, argument: &Term) -> Result<Term, Halt> {
    let E::Fun(i, _, body) = &**function else { return Err(Halt::no_rule(function)) };
    Ok(body.substitute(argument, i))
}

impl Store {
    /// Adds the variable of `declaration` to σ, and puts it for `i` in the statements after it.
    fn declare(&mut self, declaration: &Term, i: &Name, v: Term, rest: &Term) -> Term {
        let count = self.namesakes.entry(i.clone()).and_modify(|count| *count += 1).or_insert(1);
        let name = if *count == 1 { i.clone() } else { format!("{i}'{count}").into() };
        let cell = declaration.with(E::Cell(name, self.variables.len()));
        self.variables.push((cell.clone(), v));
        rest.substitute(&cell, i)
    }

    /// Notes that the latest variable is one of the program's own.
    fn keep_latest(&mut self, i: &Name) {
        self.outermost.insert(i.clone(), self.variables.len() - 1);
    }

    fn variable(&mut self, cell: &Term) -> Result<&mut Term, Halt> {
        let E::Cell(_, position) = **cell else { return Err(Halt::no_rule(cell)) };
        Ok(&mut self.variables[position].1)
    }

    fn allocate(&mut self, object: &Term, members: Vec<(Name, Term)>) -> Term {
        let label = object.with(E::Label(self.objects.len()));
        self.objects.push((label.clone(), members));
        label
    }

    fn field(&mut self, label: &Term, i: &Name) -> Result<&mut Term, Halt> {
        let E::Label(l) = **label else { return Err(Halt::no_rule(label)) };
        let member = self.objects[l].1.iter_mut().find(|(j, _)| j == i);
        member.map(|(_, v)| v).ok_or_else(|| Halt::no_rule(label))
    }

    /// The whole store as assignments, whose types are right if and only if the store's are.
    pub fn as_assignments(&self) -> impl Iterator<Item = Term> {
        let variables = self.variables.iter().map(|(i, v)| E::Assign(i.clone(), v.clone()));
        let fields = self.objects.iter().flat_map(|(l, members)| {
            members.iter().map(|(i, v)| E::SetField(l.clone(), i.clone(), v.clone()))
        });
        variables.chain(fields).map(Term::from)
    }

    /// The program's own variables, each with its cell.
    pub(super) fn outermost(&self) -> impl Iterator<Item = (&Name, &Term)> {
        self.outermost.iter().map(|(i, &position)| (i, &self.variables[position].0))
    }

    /// `σ` and `Σ`
    fn show(&self) -> [String; 2] {
        let variables =
            show_map(&self.variables, |out, (i, v)| _ = out.tree(i).text(" ↦ ").tree(v));
        let objects = show_map(&self.objects, |out, (l, members)| {
            out.tree(l).text(" ↦ [");
            out.separated(members, "; ", |out, (i, v)| _ = out.text(i).text(" = ").tree(v))
                .text("]");
        });
        [variables, objects]
    }

    /// The program's own variables, as `run` writes them.
    pub(super) fn bindings(&self, separator: &str) -> String {
        Printer::bounded(WHOLE, |out| {
            out.separated(&self.outermost, separator, |out, (i, &position)| {
                let value = &self.variables[position].1;
                self.write(value, &mut FxHashSet::default(), out.text(i).text(" = "));
            });
        })
    }

    pub(super) fn written(&self, value: &Term) -> String {
        Printer::bounded(WHOLE, |out| self.write(value, &mut FxHashSet::default(), out))
    }

    fn write(&self, value: &Term, around: &mut FxHashSet<usize>, out: &mut Printer) {
        match **value {
            E::Fun(..) => out.text("<fun>"),
            E::Label(l) if !around.insert(l) => out.text("..."),
            E::Label(l) => out.nested(|out| {
                out.text("[").separated(&self.objects[l].1, "; ", |out, (i, v)| {
                    self.write(v, around, out.text(i).text(" = "));
                });
                around.remove(&l);
                out.text("]");
            }),
            _ => out.tree(value),
        };
    }
}
