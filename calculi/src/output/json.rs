//! One JSON object, written as it is made so that neither length nor depth is a problem.

use super::{Ending, Row, StepWriter};
use crate::derivation::Derivation;
use serde_json::json;
use std::io::{self, Write};

/// Closes the array that is the object's first member, and then the object.
fn close(ending: Option<&Ending>, out: &mut dyn Write) -> io::Result<()> {
    let Some(Ending { kind, text }) = ending else { return writeln!(out, "\n]}}") };
    let key = if *kind == "result" { "value" } else { "state" };
    writeln!(out, "\n],\"outcome\":\"{kind}\",\"{key}\":{}}}", json!(text))
}

pub fn write_derivation(
    derivation: &Derivation,
    ending: Option<&Ending>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{{\"derivations\":[")?;
    let mut open = 0;
    for (depth, inference) in derivation.outline() {
        if open > depth {
            write!(out, "{},", "]}".repeat(open - depth))?;
        }
        let (rule, judgement) = (json!(inference.rule), json!(inference.judgement));
        write!(out, "\n{{\"rule\":{rule},\"judgement\":{judgement},\"premises\":[")?;
        open = depth + 1;
    }
    write!(out, "{}", "]}".repeat(open))?;
    close(ending, out)
}

pub struct Steps<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

impl<'a> Steps<'a> {
    pub fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        write!(out, "{{\"steps\":[")?;
        Ok(Steps { out, is_empty: true })
    }
}

impl StepWriter for Steps<'_> {
    fn row(&mut self, Row { number, rules, state, .. }: Row<'_>) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        let (rules, state) = (json!(rules), json!(state.text));
        write!(self.out, "{comma}\n{{\"step\":{number},\"rules\":{rules},\"state\":{state}}}")
    }

    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        close(ending, self.out)
    }
}
