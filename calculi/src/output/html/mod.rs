//! The data of the pages that step through a trace and fold a derivation. `stepper.js` shows them,
//! and declares their shape.

use super::{Ending, Row, StepWriter, Subject, page};
use crate::derivation::Derivation;
use crate::terms::print::Printed;
use serde_json::{Value, json};
use std::io::{self, Write};

const SCRIPT: &str = include_str!("stepper.js");

/// Starts a page of some `kind`, up to its first item.
pub(crate) fn begin(kind: &str, subject: Subject, out: &mut dyn Write) -> io::Result<()> {
    let Subject { language, machine } = subject;
    let what = match (kind, machine) {
        ("search", _) => "every interleaving".to_owned(),
        (_, "typing") => "typing derivation".to_owned(),
        (_, "small" | "big") => format!("{machine}-step semantics"),
        _ => format!("the {} machine", machine.to_uppercase()),
    };
    page::begin(&format!("{language}: {what}"), out)?;
    let schemas = language.schemas(machine).into_iter().map(|schema| {
        json!({"rule": schema.rule, "premises": schema.premises, "conclusion": schema.conclusion})
    });
    let schemas = Value::from_iter(schemas);
    page::data(format_args!("{{\"kind\":\"{kind}\",\"schemas\":{schemas},\"items\":["), out)
}

pub(crate) fn item(is_first: bool, item: &Value, out: &mut dyn Write) -> io::Result<()> {
    page::data(format_args!("{}\n{item}", if is_first { "" } else { "," }), out)
}

/// Ends the items, and adds a last member.
pub(crate) fn end(key: &str, value: &Value, out: &mut dyn Write) -> io::Result<()> {
    page::data(format_args!("\n],\"{key}\":{value}}}"), out)?;
    page::end(SCRIPT, out)
}

fn end_run(ending: Option<&Ending>, out: &mut dyn Write) -> io::Result<()> {
    end("ending", &json!(ending.map(|end| json!({"kind": end.kind, "text": end.text}))), out)
}

/// A state, with its ranges counted in UTF-16 as a script counts them.
pub(crate) fn state(Printed { text, marked, registers }: &Printed) -> Value {
    let units = |at: usize| text[..at].encode_utf16().count();
    let registers =
        registers.iter().map(|(name, at)| json!([name, units(at.start), units(at.end)]));
    let redex = marked.as_ref().map(|at| [units(at.start), units(at.end)]);
    json!({"text": text, "redex": redex, "registers": Value::from_iter(registers)})
}

/// The inferences in a flat list, since a tree may be too deep for a JSON parser.
fn inferences(derivation: &Derivation) -> impl Iterator<Item = Value> {
    let all = derivation.inferences().iter();
    all.map(|found| json!({"rule": found.rule, "judgement": found.judgement, "premises": found.premises}))
}

pub(super) fn write_derivation(
    derivation: &Derivation,
    ending: Option<&Ending>,
    subject: Subject,
    out: &mut dyn Write,
) -> io::Result<()> {
    begin("derivation", subject, out)?;
    inferences(derivation)
        .enumerate()
        .try_for_each(|(index, found)| item(index == 0, &found, out))?;
    end_run(ending, out)
}

pub(super) struct Stepper<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

impl<'a> Stepper<'a> {
    pub fn begin(subject: Subject, out: &'a mut dyn Write) -> io::Result<Self> {
        begin("trace", subject, out)?;
        Ok(Stepper { out, is_empty: true })
    }
}

impl StepWriter for Stepper<'_> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        let proof = Value::from_iter(inferences(row.proof));
        let step = json!({"number": row.number, "rules": row.rules, "state": state(row.state), "proof": proof});
        item(std::mem::take(&mut self.is_empty), &step, self.out)
    }

    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        end_run(ending, self.out)
    }
}
