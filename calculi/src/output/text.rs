//! Plain text, for pipes and for terminals.

use super::{Ending, Row, StepWriter};
use crate::derivation::Derivation;
use std::io::{self, Write};

const HIGHLIGHT: &str = "\x1b[1;33m";
const RULE: &str = "\x1b[36m";
const PLAIN: &str = "\x1b[0m";

/// Deeper judgements give their depth as a number, so that a tree's text stays linear in its size.
const MAX_INDENT: usize = 200;

/// How many rows are aligned with each other.
const ROWS_AT_ONCE: usize = 1000;

/// A longer chain of rules pushes its own state aside, and no other.
const MAX_RULES_WIDTH: usize = 48;

pub fn write_derivation(
    derivation: &Derivation,
    ending: Option<&Ending>,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (on, off) = if colour { (RULE, PLAIN) } else { ("", "") };
    for (depth, inference) in derivation.outline() {
        write!(out, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
        if depth > MAX_INDENT {
            write!(out, "[{depth}] ")?;
        }
        writeln!(out, "{on}{}{off}  {}", inference.rule, inference.judgement)?;
    }
    // A result is already in the first line.
    ending
        .filter(|ending| ending.kind != "result")
        .map_or(Ok(()), |ending| Tabs(out).finish(ending))
}

pub struct Tabs<'a>(pub &'a mut dyn Write);

impl StepWriter for Tabs<'_> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        writeln!(self.0, "{}\t{}\t{}", row.number, row.rules.join(" "), row.state)
    }

    fn finish(&mut self, ending: &Ending) -> io::Result<()> {
        writeln!(self.0, "{}\t\t{}", ending.kind, ending.text)
    }
}

pub struct Columns<'a> {
    out: &'a mut dyn Write,
    colour: bool,
    waiting: Vec<[String; 3]>,
    widths: [usize; 2],
}

impl<'a> Columns<'a> {
    pub fn new(out: &'a mut dyn Write, colour: bool) -> Self {
        Columns { out, colour, waiting: Vec::new(), widths: ["result".len(), 0] }
    }

    fn flush(&mut self) -> io::Result<()> {
        for row in &self.waiting {
            for (width, cell) in self.widths.iter_mut().zip(row) {
                *width = cell.chars().count().min(MAX_RULES_WIDTH).max(*width);
            }
        }
        let [first, second] = self.widths;
        let (on, off) = if self.colour { (RULE, PLAIN) } else { ("", "") };
        self.waiting.drain(..).try_for_each(|[number, rules, state]| {
            writeln!(self.out, "{number:>first$}  {on}{rules:second$}{off}  {state}")
        })
    }
}

impl StepWriter for Columns<'_> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        let mut state = row.state.to_owned();
        if let Some(redex) = row.redex.filter(|_| self.colour) {
            state.insert_str(redex.end, PLAIN);
            state.insert_str(redex.start, HIGHLIGHT);
        }
        self.waiting.push([row.number.to_string(), row.rules.join(" "), state]);
        if self.waiting.len() < ROWS_AT_ONCE { Ok(()) } else { self.flush() }
    }

    fn finish(&mut self, ending: &Ending) -> io::Result<()> {
        self.waiting.push([ending.kind.to_owned(), String::new(), ending.text.clone()]);
        self.flush()
    }
}
