//! `junco trace`: runs a program on one of its machines, and writes what happens.

use crate::Program;
use crate::derivation::Derivation;
use crate::machine::{Chain, Halt, Proof, SmallStep, check_memory};
use crate::output::{Ending, Row, Style, write_derivation};
use crate::print::{EXCERPT, Printer};
use crate::{cmd, imp, j, ml, obj, stlc};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MachineKind {
    Small,
    Big,
    Cc,
    Ck,
    Cek,
    Cesk,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// `None` for the language's default.
    pub machine: Option<MachineKind>,
    /// For a big-step machine, the number of judgements.
    pub max_steps: u64,
    pub seed: u64,
    /// For CEK and CESK.
    pub scoping: j::rules::Scoping,
    pub style: Style,
}

/// The value as `run` writes it, or why there is none.
pub type Traced = io::Result<Result<String, Halt>>;

/// Traces a program that has passed its type checker.
pub fn trace(program: &Program, settings: &Settings, out: &mut dyn Write) -> Traced {
    use MachineKind::{Big, Small};
    match (program, settings.machine) {
        (Program::Imp(s), Some(Small) | None) => {
            steps(imp::rules::Heap::default(), s, settings, out)
        }
        (Program::Imp(s), Some(Big)) => tree(|proof| imp::rules::evaluate(s, proof), settings, out),
        (Program::Stlc(e), Some(Small) | None) => steps(stlc::rules::Machine, e, settings, out),
        (Program::Stlc(e), Some(Big)) => {
            tree(|proof| stlc::rules::evaluate(e, proof), settings, out)
        }
        (Program::Cmd(p), Some(Big) | None) => {
            tree(|proof| cmd::rules::evaluate(p, proof), settings, out)
        }
        (Program::Cmd(_), _) => Ok(Err(refusal("cmd has only the machine `big`"))),
        (Program::Obj(list), Some(Small) | None) => {
            steps(obj::rules::Store::default(), list, settings, out)
        }
        (Program::Obj(list), Some(Big)) => {
            tree(|proof| obj::rules::evaluate(list, proof), settings, out)
        }
        (Program::Ml(p), Some(Small) | None) => {
            steps(ml::rules::Machine::new(p, settings.seed), &p.body, settings, out)
        }
        (Program::Ml(p), Some(Big)) => tree(|proof| ml::rules::evaluate(p, proof), settings, out),
        _ => Ok(Err(refusal("only j has that machine: this language has `small` and `big`"))),
    }
}

pub fn trace_j(program: &j::rules::Program, settings: &Settings, out: &mut dyn Write) -> Traced {
    match settings.machine.unwrap_or(MachineKind::Small) {
        MachineKind::Big => tree(|proof| j::rules::evaluate(program, proof), settings, out),
        MachineKind::Small => {
            let (machine, first) = j::rules::Rewriter::start(program);
            steps(machine, &first, settings, out)
        }
        kind => match j::rules::Machine::start(program, kind, settings.scoping) {
            Ok((machine, first)) => steps(machine, &first, settings, out),
            Err(halt) => Ok(Err(halt)),
        },
    }
}

fn refusal(message: &str) -> Halt {
    Halt::Refused(Diagnostic::error(Span::NONE, message))
}

fn ending(outcome: &Result<String, Halt>, state: String) -> Ending {
    match outcome {
        Ok(value) => Ending { kind: "result", text: value.clone() },
        Err(Halt::Stuck(_) | Halt::Refused(_)) => Ending { kind: "stuck", text: state },
        Err(Halt::OutOfSteps | Halt::TooLarge(_)) => Ending { kind: "limit", text: state },
    }
}

fn tree(
    evaluate: impl FnOnce(&mut Proof) -> Result<String, Halt>,
    settings: &Settings,
    out: &mut dyn Write,
) -> Traced {
    let mut proof = Proof::new(settings.max_steps);
    let outcome = evaluate(&mut proof);
    if !matches!(outcome, Err(Halt::Refused(_))) {
        // The first judgement left open is the innermost.
        let open = proof.derivation.inferences().iter().find(|inference| inference.rule == "?");
        let state = open.map(|inference| inference.judgement.clone()).unwrap_or_default();
        write_derivation(&proof.derivation, Some(&ending(&outcome, state)), settings.style, out)?;
    }
    Ok(outcome)
}

fn steps<M: SmallStep>(
    mut machine: M,
    start: &M::Term,
    settings: &Settings,
    out: &mut dyn Write,
) -> Traced {
    let mut writer = settings.style.step_writer(out)?;
    let (mut term, mut store) = (start.clone(), machine.store());
    let (mut rules, mut proof) = (vec!["start"], Derivation::default());
    for number in 0.. {
        // A state is written once the step from it is known, so that its redex can be marked.
        let mut chain = Chain::new();
        let next = match machine.result(&term) {
            Some(value) => Err(Ok(value)),
            None if number == settings.max_steps => Err(Err(Halt::OutOfSteps)),
            None => check_memory().and_then(|()| machine.step(&term, &mut chain)).map_err(Err),
        };
        let mut printer = Printer::new(3 * EXCERPT);
        printer.mark(if next.is_ok() { machine.redex(&chain) } else { Vec::new() });
        machine.print(&term, &store, &mut printer);
        let (state, redex) = printer.finish();
        writer.row(Row { number, rules: &rules, state: &state, redex, proof: &proof })?;

        term = match next {
            Ok(next) => next,
            Err(outcome) => return writer.finish(&ending(&outcome, state)).map(|()| outcome),
        };
        let before = std::mem::replace(&mut store, machine.store());
        rules = chain.iter().rev().map(|link| link.rule).collect();
        if settings.style.shows_each_step_as_a_tree() {
            proof = derivation_of(&machine, &chain, [&before, &store]);
        }
    }
    unreachable!("the steps are bounded")
}

fn derivation_of<M: SmallStep>(
    machine: &M,
    chain: &Chain<M::Term>,
    stores: [&str; 2],
) -> Derivation {
    let mut derivation = Derivation::recording();
    let premises = derivation.begin();
    for link in chain {
        let show = |term, store| Printer::excerpt(|out| machine.print(term, store, out));
        let judgement =
            || format!("{} ⟶ {}", show(&link.from, stores[0]), show(&link.to, stores[1]));
        derivation.conclude(premises, link.rule, judgement);
    }
    derivation
}
