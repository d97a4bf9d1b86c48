//! `junco trace`: runs a program on one of its machines, and writes what happens.

use crate::derivation::Derivation;
use crate::machine::{Chain, Halt, Proof, SmallStep, check_memory};
use crate::output::{Ending, Row, Style, Subject, write_derivation};
use crate::terms::print::{EXCERPT, Printer};
use crate::{Language, Program};
use crate::{cmd, imp, j, ml, obj, stlc};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::io::{self, Write};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MachineKind {
    Small,
    Big,
    Cc,
    Ck,
    Cek,
    Cesk,
}

impl MachineKind {
    pub fn name(self) -> &'static str {
        ["small", "big", "cc", "ck", "cek", "cesk"][self as usize]
    }

    pub fn default_for(language: Language) -> Self {
        if language == Language::Cmd { MachineKind::Big } else { MachineKind::Small }
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub machine: MachineKind,
    /// The steps to show. The run goes no further than the last.
    pub steps: RangeInclusive<u64>,
    /// For a big-step machine, the number of judgements.
    pub max_steps: u64,
    pub seed: u64,
    /// For CEK and CESK.
    pub scoping: j::rules::Scoping,
    pub style: Style,
}

/// The value as `run` writes it, `None` if the steps to show stop short of it, or why there is none.
pub type Traced = io::Result<Result<Option<String>, Halt>>;

/// Traces a program. Unless it has passed its type checker, it may get stuck.
pub fn trace(program: &Program, settings: &Settings, out: &mut dyn Write) -> Traced {
    use MachineKind::{Big, Small};
    let tracer = Tracer::new(program.language(), settings, out);
    match (program, settings.machine) {
        (Program::Imp(s), Small) => tracer.steps(imp::rules::Heap::default(), s),
        (Program::Imp(s), Big) => tracer.tree(|proof| imp::rules::evaluate(s, proof)),
        (Program::Stlc(e), Small) => tracer.steps(stlc::rules::Machine, e),
        (Program::Stlc(e), Big) => tracer.tree(|proof| stlc::rules::evaluate(e, proof)),
        (Program::Cmd(p), Big) => tracer.tree(|proof| cmd::rules::evaluate(p, proof)),
        (Program::Cmd(_), _) => Ok(Err(refusal("cmd has only the machine `big`"))),
        (Program::Obj(list), Small) => tracer.steps(obj::rules::Store::default(), list),
        (Program::Obj(list), Big) => tracer.tree(|proof| obj::rules::evaluate(list, proof)),
        (Program::Ml(p), Small) => tracer.steps(ml::rules::Machine::new(p, settings.seed), &p.body),
        (Program::Ml(p), Big) => tracer.tree(|proof| ml::rules::evaluate(p, proof)),
        _ => Ok(Err(refusal("only j has that machine: this language has `small` and `big`"))),
    }
}

pub fn trace_j(program: &j::rules::Program, settings: &Settings, out: &mut dyn Write) -> Traced {
    let tracer = Tracer::new(Language::J, settings, out);
    match settings.machine {
        MachineKind::Big => tracer.tree(|proof| j::rules::evaluate(program, proof)),
        MachineKind::Small => {
            let (machine, first) = j::rules::Rewriter::start(program);
            tracer.steps(machine, &first)
        }
        kind => match j::rules::Machine::start(program, kind, settings.scoping) {
            Ok((machine, first)) => tracer.steps(machine, &first),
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

struct Tracer<'a> {
    subject: Subject,
    settings: &'a Settings,
    out: &'a mut dyn Write,
}

impl<'a> Tracer<'a> {
    fn new(language: Language, settings: &'a Settings, out: &'a mut dyn Write) -> Self {
        Tracer { subject: Subject { language, machine: settings.machine.name() }, settings, out }
    }

    fn tree(self, evaluate: impl FnOnce(&mut Proof) -> Result<String, Halt>) -> Traced {
        let mut proof = Proof::new(self.settings.max_steps);
        let outcome = evaluate(&mut proof);
        if !matches!(outcome, Err(Halt::Refused(_))) {
            // The first judgement left open is the innermost.
            let open = proof.derivation.inferences().iter().find(|inference| inference.rule == "?");
            let state = open.map(|inference| inference.judgement.clone()).unwrap_or_default();
            let (ending, style) = (ending(&outcome, state), self.settings.style);
            write_derivation(&proof.derivation, Some(&ending), self.subject, style, self.out)?;
        }
        Ok(outcome.map(Some))
    }

    fn steps<M: SmallStep>(self, mut machine: M, start: &M::Term) -> Traced {
        let Settings { steps: shown, max_steps, style, .. } = self.settings;
        let mut writer = style.step_writer(self.subject, self.out)?;
        let mut term = start.clone();
        let (mut rules, mut proof) = (vec!["start"], Derivation::default());
        for number in 0..=*shown.end() {
            let stores = machine.stores();
            let needs_proof = style.shows_each_step_as_a_tree() && number + 1 >= *shown.start();
            let before = needs_proof.then(|| machine.clone());

            // A state is written once the step from it is known, so that its redex can be marked.
            let mut chain = Chain::new();
            let next = match machine.result(&term) {
                Some(value) => Err(Ok(value)),
                None if number == *max_steps => Err(Err(Halt::OutOfSteps)),
                None => check_memory().and_then(|()| machine.step(&term, &mut chain)).map_err(Err),
            };
            let mut printer = Printer::new(3 * EXCERPT);
            printer.mark(if next.is_ok() { machine.redex(&chain) } else { Vec::new() });
            machine.print(&term, &stores, &mut printer);
            let state = printer.finish();
            if shown.contains(&number) {
                writer.row(Row { number, rules: &rules, state: &state, proof: &proof })?;
            }

            term = match next {
                Ok(next) => next,
                Err(Err(Halt::OutOfSteps)) if number == *shown.end() => break,
                Err(outcome) => {
                    writer.finish(Some(&ending(&outcome, state.text)))?;
                    return Ok(outcome.map(Some));
                }
            };
            rules = chain.iter().rev().map(|link| link.rule).collect();
            if let Some(before) = before {
                proof = derivation_of(&chain, [&before, &machine]);
            }
        }
        writer.finish(None).map(|()| Ok(None))
    }
}

/// The tree of one step, given the machine before it and after it.
fn derivation_of<M: SmallStep>(chain: &Chain<M::Term>, [before, after]: [&M; 2]) -> Derivation {
    let mut derivation = Derivation::recording();
    let (premises, stores) = (derivation.begin(), [before.stores(), after.stores()]);
    after.premises(before, &chain[0], &mut derivation);
    for link in chain {
        let show = |term, stores| Printer::excerpt(|out| after.print(term, stores, out));
        let judgement =
            || format!("{} ⟶ {}", show(&link.from, &stores[0]), show(&link.to, &stores[1]));
        derivation.conclude(premises, link.rule, judgement);
    }
    derivation
}
