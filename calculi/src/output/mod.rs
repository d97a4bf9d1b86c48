//! Traces and derivations as text, JSON and LaTeX.

mod json;
mod latex;
mod math;
mod text;

use crate::derivation::{Derivation, Rule};
use std::io::{self, Write};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Columns separated by tabs.
    Text,
    /// Columns aligned, and with `colour` the redex highlighted.
    Terminal {
        colour: bool,
    },
    Json,
    Latex,
}

/// One state of a trace, and how it was reached.
pub(crate) struct Row<'a> {
    pub number: u64,
    /// From the outermost to the axiom.
    pub rules: &'a [Rule],
    pub state: &'a str,
    /// The part of `state` that the next step rewrites.
    pub redex: Option<Range<usize>>,
    /// The step that led here, if the style shows it.
    pub proof: &'a Derivation,
}

/// How a run ended.
pub struct Ending {
    /// `result`, `stuck` or `limit`.
    pub kind: &'static str,
    /// The value, or else the state.
    pub text: String,
}

pub(crate) trait StepWriter {
    fn row(&mut self, row: Row<'_>) -> io::Result<()>;

    fn finish(&mut self, ending: &Ending) -> io::Result<()>;
}

impl Style {
    pub(crate) fn shows_each_step_as_a_tree(self) -> bool {
        self == Style::Latex
    }

    pub(crate) fn step_writer<'a>(
        self,
        out: &'a mut dyn Write,
    ) -> io::Result<Box<dyn StepWriter + 'a>> {
        Ok(match self {
            Style::Text => Box::new(text::Tabs(out)),
            Style::Terminal { colour } => Box::new(text::Columns::new(out, colour)),
            Style::Json => Box::new(json::Steps::begin(out)?),
            Style::Latex => Box::new(latex::Document::begin(out)?),
        })
    }
}

/// Writes a typing derivation, or with an `ending` that of a run.
pub fn write_derivation(
    derivation: &Derivation,
    ending: Option<&Ending>,
    style: Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    match style {
        Style::Text => text::write_derivation(derivation, ending, false, out),
        Style::Terminal { colour } => text::write_derivation(derivation, ending, colour, out),
        Style::Json => json::write_derivation(derivation, ending, out),
        Style::Latex => {
            let mut document = latex::Document::begin(out)?;
            document.derivation(derivation, "")?;
            document.end(ending)
        }
    }
}
