//! Plain text, for pipes and for terminals.

use super::{Ending, Row, StepWriter};
use crate::catalogue::{Schema, Section};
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
    Tabs(out).finish(ending.filter(|ending| ending.kind != "result"))
}

pub fn write_catalogue(sections: &[Section], out: &mut dyn Write) -> io::Result<()> {
    for (position, Section { title, machines, remarks, schemas }) in sections.iter().enumerate() {
        let gap = if position > 0 { "\n" } else { "" };
        match machines[..] {
            ["typing"] => writeln!(out, "{gap}# {title}")?,
            _ => writeln!(out, "{gap}# {title} (--machine {})", machines.join(", "))?,
        }
        remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))?;
        for Schema { rule, premises, conclusion } in schemas {
            let above = premises.join("    ");
            let width = above.chars().count().max(conclusion.chars().count());
            writeln!(out)?;
            if !above.is_empty() {
                writeln!(out, "  {}", format!("{above:^width$}").trim_end())?;
            }
            writeln!(out, "  {} {rule}", "─".repeat(width))?;
            writeln!(out, "  {}", format!("{conclusion:^width$}").trim_end())?;
        }
    }
    Ok(())
}

pub struct Tabs<'a>(pub &'a mut dyn Write);

impl StepWriter for Tabs<'_> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        writeln!(self.0, "{}\t{}\t{}", row.number, row.rules.join(" "), row.state.text)
    }

    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        ending.map_or(Ok(()), |ending| writeln!(self.0, "{}\t\t{}", ending.kind, ending.text))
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
        let mut state = row.state.text.clone();
        if let Some(redex) = row.state.marked.as_ref().filter(|_| self.colour) {
            state.insert_str(redex.end, PLAIN);
            state.insert_str(redex.start, HIGHLIGHT);
        }
        self.waiting.push([row.number.to_string(), row.rules.join(" "), state]);
        if self.waiting.len() < ROWS_AT_ONCE { Ok(()) } else { self.flush() }
    }

    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        self.waiting
            .extend(ending.map(|end| [end.kind.to_owned(), String::new(), end.text.clone()]));
        self.flush()
    }
}
