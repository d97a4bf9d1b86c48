//! A LaTeX document, or a fragment for one, of `mathpartir` trees. A tree that would not fit on a page is cut into pieces,
//! which refer to each other by name.

use super::math::{Formula, prose};
use super::{Ending, Row, StepWriter};
use crate::catalogue::Section;
use crate::derivation::Derivation;
use std::collections::VecDeque;
use std::io::{self, Write};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\small";

/// The size of a piece in characters and lines: for the page of `PREAMBLE`, and for a fragment, which
/// must fit the text of an ordinary article.
const LANDSCAPE: Size = Size { width: 175, height: 22 };
const PORTRAIT: Size = Size { width: 76, height: 30 };
const REFERENCE: Size = Size { width: 5, height: 1 };

const RULES_PER_DISPLAY: usize = 6;

/// The space between premises.
const GAP: usize = 4;

/// TeX runs out of room in one rule that has more premises, so they are listed after it.
const MAX_PREMISES: usize = 100;

#[derive(Clone, Copy)]
struct Size {
    width: usize,
    height: usize,
}

pub struct Document<'a> {
    out: &'a mut dyn Write,
    is_fragment: bool,
    page: Size,
    pieces_named: usize,
}

impl<'a> Document<'a> {
    pub fn begin(is_fragment: bool, out: &'a mut dyn Write) -> io::Result<Self> {
        if !is_fragment {
            writeln!(out, "{PREAMBLE}")?;
        }
        let page = if is_fragment { PORTRAIT } else { LANDSCAPE };
        Ok(Document { out, is_fragment, page, pieces_named: 0 })
    }

    fn captioned(&mut self, caption: &str, text: &str) -> io::Result<()> {
        self.display(&format!(r"\textbf{{{caption}}}\quad {}", Formula::of(text, self.page.width)))
    }

    pub fn section(&mut self, section: &Section) -> io::Result<()> {
        writeln!(self.out, "\\subsection*{{{}}}", section.title)?;
        section.remarks.iter().try_for_each(|remark| writeln!(self.out, "{}", prose(remark)))?;
        let formula = |text: &&str| Formula::of(text, self.page.width).to_string();
        let rules = section.schemas.iter().map(|schema| {
            let premises = Vec::from_iter(schema.premises.iter().map(formula)).join(" \\\\\n");
            let (name, conclusion) = (prose(schema.rule), formula(&schema.conclusion));
            format!(
                "\\inferrule*[right={{\\textnormal{{{name}}}}}]{{ {premises}}}\n{{{conclusion}}}"
            )
        });
        // A page cannot break inside a display.
        let rules = Vec::from_iter(rules);
        rules.chunks(RULES_PER_DISPLAY).try_for_each(|some| self.display(&some.join("\n\\and\n")))
    }

    fn display(&mut self, math: &str) -> io::Result<()> {
        writeln!(self.out, "\\begin{{mathpar}}\n{math}\n\\end{{mathpar}}\n")
    }

    /// Writes each tree, with `caption` before it.
    pub fn derivation(&mut self, derivation: &Derivation, caption: &str) -> io::Result<()> {
        let mut trees = Trees::new(derivation, self.page, self.pieces_named);
        for &root in derivation.roots() {
            trees.waiting.push_back((caption.to_owned(), root));
            while let Some((mut math, piece)) = trees.waiting.pop_front() {
                trees.write(piece, &mut math);
                self.display(&math)?;
            }
        }
        self.pieces_named = trees.pieces_named;
        Ok(())
    }
}

impl StepWriter for Document<'_> {
    fn row(&mut self, row: Row<'_>) -> io::Result<()> {
        if row.number == 0 {
            return self.captioned("start", &row.state.text);
        }
        self.derivation(row.proof, &format!(r"\textbf{{{}.}}\quad ", row.number))
    }

    fn finish(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        ending.map_or(Ok(()), |ending| self.captioned(ending.kind, &ending.text))?;
        // The box gives a page to a document that has nothing else.
        if self.is_fragment { Ok(()) } else { writeln!(self.out, "\\mbox{{}}\n\\end{{document}}") }
    }
}

struct Trees<'a> {
    derivation: &'a Derivation,
    formulas: Vec<Formula>,
    /// For each inference, whether it starts a piece of its own.
    is_cut: Vec<bool>,
    /// The pieces still to be written, each with its caption.
    waiting: VecDeque<(String, usize)>,
    pieces_named: usize,
}

impl<'a> Trees<'a> {
    fn new(derivation: &'a Derivation, page: Size, pieces_named: usize) -> Self {
        let inferences = derivation.inferences();
        let formulas: Vec<_> =
            inferences.iter().map(|found| Formula::of(&found.judgement, page.width)).collect();
        let mut is_cut = vec![false; inferences.len()];
        let mut sizes: Vec<Size> = Vec::with_capacity(inferences.len());
        for (inference, formula) in inferences.iter().zip(&formulas) {
            let mut above = Size { width: 0, height: 0 };
            let beside = inference.rule.len() + 1;
            for (position, &premise) in inference.premises.iter().enumerate() {
                let later = (inference.premises.len() - position - 1) * (REFERENCE.width + GAP);
                let Size { width, height } = sizes[premise];
                let is_too_large = above.width + width + later + beside > page.width
                    || height + formula.lines() > page.height;
                is_cut[premise] = is_too_large && !inferences[premise].is_condition();
                let size = if is_cut[premise] { REFERENCE } else { sizes[premise] };
                above.width += size.width + GAP;
                above.height = above.height.max(size.height);
            }
            let width = above.width.saturating_sub(GAP).max(formula.width()) + beside;
            sizes.push(Size { width, height: above.height + formula.lines() + 1 });
        }
        Trees { derivation, formulas, is_cut, waiting: VecDeque::new(), pieces_named }
    }

    /// Makes a premise a piece of its own, and gives its name.
    fn set_apart(&mut self, premise: usize) -> String {
        self.pieces_named += 1;
        let name = format!(r"\mathcal{{D}}_{{{}}}", self.pieces_named);
        self.waiting.push_back((format!("{name} = "), premise));
        name
    }

    /// The recursion is no deeper than a page is high.
    fn write(&mut self, index: usize, math: &mut String) {
        let inference = self.derivation.inference(index);
        if inference.is_condition() {
            return *math += &self.formulas[index].to_string();
        }
        *math += &format!("\\inferrule*[right={{\\textnormal{{{}}}}}]{{ ", prose(inference.rule));
        if let [first, others @ ..] = &inference.premises[..]
            && let [between @ .., last] = others
            && others.len() > MAX_PREMISES
        {
            let first = self.set_apart(*first);
            between.iter().for_each(|&premise| _ = self.set_apart(premise));
            *math += &format!(r"{first} \\ \cdots \\ {}", self.set_apart(*last));
        } else {
            for (position, &premise) in inference.premises.iter().enumerate() {
                *math += if position > 0 { " \\\\\n" } else { "" };
                if self.is_cut[premise] {
                    *math += &self.set_apart(premise);
                } else {
                    self.write(premise, math);
                }
            }
        }
        *math += &format!("}}\n{{{}}}", self.formulas[index]);
    }
}
