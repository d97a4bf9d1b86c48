//! Traces, derivations and catalogues of rules, as text, JSON, LaTeX and HTML.

pub(crate) mod html;
mod json;
mod latex;
mod letters;
mod math;
pub mod page;
mod text;

use crate::Language;
use crate::derivation::{Derivation, Rule};
use crate::terms::print::Printed;
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Columns separated by tabs.
    Text,
    /// Columns aligned, and with `colour` the redex highlighted.
    Terminal {
        colour: bool,
    },
    Json,
    /// A whole document, or a `fragment` to put in one.
    Latex {
        fragment: bool,
    },
    Html,
}

/// Whose rules are at work.
#[derive(Clone, Copy)]
pub struct Subject {
    pub language: Language,
    /// The name of a machine, or `typing`.
    pub machine: &'static str,
}

/// One state of a trace, and how it was reached.
pub(crate) struct Row<'a> {
    pub number: u64,
    /// From the outermost to the axiom.
    pub rules: &'a [Rule],
    /// Its marked part is the one that the next step rewrites.
    pub state: &'a Printed,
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

    /// With no `ending` if the steps that were asked for stop short of it.
    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()>;
}

impl Style {
    pub(crate) fn shows_each_step_as_a_tree(self) -> bool {
        matches!(self, Style::Latex { .. } | Style::Html)
    }

    pub(crate) fn step_writer<'a>(
        self,
        subject: Subject,
        out: &'a mut dyn Write,
    ) -> io::Result<Box<dyn StepWriter + 'a>> {
        Ok(match self {
            Style::Text => Box::new(text::Tabs(out)),
            Style::Terminal { colour } => Box::new(text::Columns::new(out, colour)),
            Style::Json => Box::new(json::Steps::begin(out)?),
            Style::Latex { fragment } => Box::new(latex::Document::begin(fragment, out)?),
            Style::Html => Box::new(html::Stepper::begin(subject, out)?),
        })
    }
}

/// Writes a typing derivation, or with an `ending` that of a run.
pub fn write_derivation(
    derivation: &Derivation,
    ending: Option<&Ending>,
    subject: Subject,
    style: Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    match style {
        Style::Text => text::write_derivation(derivation, ending, false, out),
        Style::Terminal { colour } => text::write_derivation(derivation, ending, colour, out),
        Style::Json => json::write_derivation(derivation, ending, out),
        Style::Latex { fragment } => {
            let mut document = latex::Document::begin(fragment, out)?;
            document.derivation(derivation, "")?;
            document.finish(ending)
        }
        Style::Html => html::write_derivation(derivation, ending, subject, out),
    }
}

/// Writes every rule of a language, in LaTeX or else as text.
pub fn write_catalogue(language: Language, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let sections = language.catalogue();
    let Style::Latex { fragment } = style else { return text::write_catalogue(&sections, out) };
    let mut document = latex::Document::begin(fragment, out)?;
    sections.iter().try_for_each(|section| document.section(section))?;
    document.finish(None)
}
