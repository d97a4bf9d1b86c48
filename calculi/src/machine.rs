//! What the rules of every language have in common: steps, evaluations and the ways they stop.

use crate::derivation::{Derivation, Rule};
use crate::terms::print::Printer;
use crate::terms::tree::{Tree, deeper, live_nodes};
use dashu_base::BitTest;
use dashu_int::IBig;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

/// The size of the largest integer that the rules compute. Squaring reaches any size in few steps.
const MAX_INTEGER_BITS: usize = 1 << 20;

/// How many nodes of terms a run may hold at once, which is about a gigabyte.
const MAX_LIVE_NODES: usize = 10_000_000;

/// Why a machine has stopped short of a result.
#[derive(Debug)]
pub enum Halt {
    /// No rule applies.
    Stuck(Diagnostic),
    /// The run has used up the steps that it was given.
    OutOfSteps,
    /// Something has grown past a limit, as the message says.
    TooLarge(String),
    /// The program needs something that this machine does not have.
    Refused(Diagnostic),
}

impl Halt {
    pub(crate) fn stuck(span: Span, message: impl Into<String>) -> Self {
        Halt::Stuck(Diagnostic::error(span, message))
    }

    /// Gives a place to a halt at a term that a rule has made, which has none.
    pub(crate) fn at(self, span: Span) -> Self {
        if let Halt::Stuck(error) = self { Halt::Stuck(error.at(span)) } else { self }
    }

    /// For a state that the type checker rules out.
    pub(crate) fn no_rule<K>(term: &Tree<K>) -> Self {
        Halt::stuck(term.span(), "no rule applies here")
    }
}

pub(crate) fn bounded(n: IBig) -> Result<IBig, Halt> {
    if n.bit_len() > MAX_INTEGER_BITS {
        return Err(Halt::TooLarge(format!("an integer has grown past {MAX_INTEGER_BITS} bits")));
    }
    Ok(n)
}

pub(crate) fn check_memory() -> Result<(), Halt> {
    if live_nodes() > MAX_LIVE_NODES {
        return Err(Halt::TooLarge(format!("the terms have grown past {MAX_LIVE_NODES} nodes")));
    }
    Ok(())
}

/// One use of a rule: `from → to`.
pub struct Link<T> {
    pub rule: Rule,
    pub from: T,
    pub to: T,
}

/// The derivation of one step, from the axiom to the outermost rule.
pub type Chain<T> = Vec<Link<T>>;

/// Adds a link to a chain, and gives the term that it leads to.
pub(crate) fn fire<T: Clone>(chain: &mut Chain<T>, rule: Rule, from: &T, to: T) -> T {
    chain.push(Link { rule, from: from.clone(), to: to.clone() });
    to
}

/// A small-step semantics. A state is a term, which the caller holds, and the machine's store.
pub trait SmallStep: Clone {
    type Term: Clone;

    /// The value as `run` writes it, if the term is final.
    fn result(&self, term: &Self::Term) -> Option<String>;

    /// Steps a term that is not final, and records the rules in `chain`.
    fn step(
        &mut self,
        term: &Self::Term,
        chain: &mut Chain<Self::Term>,
    ) -> Result<Self::Term, Halt>;

    /// Each of its stores as text.
    fn stores(&self) -> Vec<String> {
        Vec::new()
    }

    /// Prints the state that has this term and these texts for its stores.
    fn print(&self, term: &Self::Term, stores: &[String], out: &mut Printer);

    /// Records the premises, other than steps, of the innermost rule of the latest step, which the
    /// machine `before` has made.
    fn premises(&self, _before: &Self, _innermost: &Link<Self::Term>, _: &mut Derivation) {}

    /// The addresses of the redex of the latest step and of the terms around it.
    fn redex(&self, chain: &Chain<Self::Term>) -> Vec<usize>;
}

/// Steps a term until it is final, or until `interrupted` says to stop.
pub(crate) fn run_to_end<M: SmallStep>(
    machine: &mut M,
    mut term: M::Term,
    is_final: impl Fn(&M::Term) -> bool,
    interrupted: &mut dyn FnMut() -> bool,
) -> Result<M::Term, Halt> {
    while !is_final(&term) {
        if interrupted() {
            return Err(Halt::OutOfSteps);
        }
        check_memory()?;
        term = machine.step(&term, &mut Chain::new())?;
    }
    Ok(term)
}

/// The path to the redex, where each rule of the chain goes down into a part of the term.
pub(crate) fn path_of<K>(chain: &Chain<Tree<K>>) -> Vec<usize> {
    chain.iter().map(|link| link.from.address()).collect()
}

/// A big-step derivation as it is built.
pub struct Proof {
    pub derivation: Derivation,
    judgements_left: u64,
}

impl Proof {
    pub fn new(max_judgements: u64) -> Self {
        Proof { derivation: Derivation::recording(), judgements_left: max_judgements }
    }

    /// For a run of which only the result matters.
    pub(crate) fn unrecorded() -> Self {
        Proof { derivation: Derivation::default(), judgements_left: u64::MAX }
    }
}

/// A big-step semantics.
pub(crate) trait BigStep: Sized {
    fn proof(&mut self) -> &mut Proof;

    fn condition(&mut self, text: impl FnOnce() -> String) {
        self.proof().derivation.condition(text);
    }

    /// Concludes a judgement by the rule that `apply` chooses. `subject` is its text up to the
    /// result, and `show` gives the rest. If `apply` halts, the rule and the result are `?`.
    fn judge<V>(
        &mut self,
        subject: String,
        apply: impl FnOnce(&mut Self) -> Result<(Rule, V), Halt>,
        show: impl FnOnce(&Self, &V) -> String,
    ) -> Result<V, Halt> {
        check_memory()?;
        let proof = self.proof();
        proof.judgements_left = proof.judgements_left.checked_sub(1).ok_or(Halt::OutOfSteps)?;
        let premises = proof.derivation.begin();
        let outcome = deeper(|| apply(self));
        let (rule, result) = match &outcome {
            Ok((rule, value)) => (*rule, show(self, value)),
            Err(_) => ("?", "?".to_owned()),
        };
        self.proof().derivation.conclude(premises, rule, || format!("{subject} {result}"));
        outcome.map(|(_, value)| value)
    }
}

/// `{a ↦ 1, b ↦ 2}`
pub(crate) fn show_map<T>(
    entries: impl IntoIterator<Item = T>,
    write: impl FnMut(&mut Printer, T),
) -> String {
    Printer::excerpt(|out| _ = out.text("{").separated(entries, ", ", write).text("}"))
}
