//! A LaTeX document of `mathpartir` trees. A tree that would not fit on a page is cut into pieces,
//! which refer to each other by name.

use super::math::{Formula, label};
use super::{Ending, Row, StepWriter};
use crate::derivation::Derivation;
use std::collections::VecDeque;
use std::io::{self, Write};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\small";

/// The size of a piece, in characters and lines.
const PAGE: Size = Size { width: 175, height: 22 };
const REFERENCE: Size = Size { width: 5, height: 1 };

/// The space between premises.
const GAP: usize = 4;

/// A rule with more premises than this shows only the first of them.
const MAX_PREMISES: usize = 200;

#[derive(Clone, Copy)]
struct Size {
    width: usize,
    height: usize,
}

pub struct Document<'a> {
    out: &'a mut dyn Write,
    pieces_named: usize,
}

impl<'a> Document<'a> {
    pub fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        writeln!(out, "{PREAMBLE}")?;
        Ok(Document { out, pieces_named: 0 })
    }

    pub fn end(&mut self, ending: Option<&Ending>) -> io::Result<()> {
        if let Some(Ending { kind, text }) = ending {
            self.display(&format!(r"\textbf{{{kind}}}\quad {}", Formula::of(text)))?;
        }
        // The box gives a page to a document that has nothing else.
        writeln!(self.out, "\\mbox{{}}\n\\end{{document}}")
    }

    fn display(&mut self, math: &str) -> io::Result<()> {
        writeln!(self.out, "\\begin{{mathpar}}\n{math}\n\\end{{mathpar}}\n")
    }

    /// Writes each tree, with `caption` before it.
    pub fn derivation(&mut self, derivation: &Derivation, caption: &str) -> io::Result<()> {
        let mut trees = Trees::new(derivation, self.pieces_named);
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
            return self.display(&format!(r"\textbf{{start}}\quad {}", Formula::of(row.state)));
        }
        self.derivation(row.proof, &format!(r"\textbf{{{}.}}\quad ", row.number))
    }

    fn finish(&mut self, ending: &Ending) -> io::Result<()> {
        self.end(Some(ending))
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
    fn new(derivation: &'a Derivation, pieces_named: usize) -> Self {
        let inferences = derivation.inferences();
        let formulas: Vec<_> =
            inferences.iter().map(|found| Formula::of(&found.judgement)).collect();
        let mut is_cut = vec![false; inferences.len()];
        let mut sizes: Vec<Size> = Vec::with_capacity(inferences.len());
        for (inference, formula) in inferences.iter().zip(&formulas) {
            let mut above = Size { width: 0, height: 0 };
            let beside = inference.rule.len() + 1;
            for (position, &premise) in inference.premises.iter().enumerate() {
                let later = (inference.premises.len() - position - 1) * (REFERENCE.width + GAP);
                let Size { width, height } = sizes[premise];
                is_cut[premise] = above.width + width + later + beside > PAGE.width
                    || height + formula.lines() > PAGE.height;
                let size = if is_cut[premise] { REFERENCE } else { sizes[premise] };
                above.width += size.width + GAP;
                above.height = above.height.max(size.height);
            }
            let width = above.width.saturating_sub(GAP).max(formula.width()) + beside;
            sizes.push(Size { width, height: above.height + formula.lines() + 1 });
        }
        Trees { derivation, formulas, is_cut, waiting: VecDeque::new(), pieces_named }
    }

    /// The recursion is no deeper than a page is high.
    fn write(&mut self, index: usize, math: &mut String) {
        let inference = self.derivation.inference(index);
        *math += &format!("\\inferrule*[right={{{}}}]{{ ", label(inference.rule));
        for (position, &premise) in inference.premises.iter().enumerate() {
            *math += if position > 0 { " \\\\\n" } else { "" };
            if position == MAX_PREMISES {
                *math += r"\cdots";
                break;
            } else if self.is_cut[premise] {
                self.pieces_named += 1;
                let name = format!(r"\mathcal{{D}}_{{{}}}", self.pieces_named);
                self.waiting.push_back((format!("{name} = "), premise));
                *math += &name;
            } else {
                self.write(premise, math);
            }
        }
        *math += &format!("}}\n{{{}}}", self.formulas[index]);
    }
}
