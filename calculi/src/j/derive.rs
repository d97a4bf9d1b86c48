//! The derivations of a program's typed parts, from the steps that the type checker notes.

use crate::derivation::Derivation;
use crate::print::Printer;
use junco_syntax::source::{SourceMap, Span};
use junco_types::Step;

fn is_premise(inner: &Step, outer: &Step) -> bool {
    let covers = |a: Span, b: Span| a.start <= b.start && b.end <= a.end;
    inner.depth > outer.depth && covers(outer.span, inner.span)
}

/// For each step, whether it is about a part of what a macro made, which has the place of the whole.
fn made_by_macros(steps: &[Step]) -> Vec<bool> {
    let mut around: Vec<&Step> = Vec::new();
    let hidden = steps.iter().rev().map(|step| {
        while around.pop_if(|outer| !is_premise(step, outer)).is_some() {}
        let is_hidden = around.last().is_some_and(|outer| outer.span == step.span);
        around.push(step);
        is_hidden
    });
    hidden.collect::<Vec<_>>().into_iter().rev().collect()
}

pub fn derive(steps: &[Step], sources: &SourceMap, derivation: &mut Derivation) {
    let mut unused = Vec::new();
    for (step, is_hidden) in steps.iter().zip(made_by_macros(steps)) {
        let mut premises = derivation.begin();
        while let Some((_, earlier)) = unused.pop_if(|&mut (inner, _)| is_premise(inner, step)) {
            premises = earlier;
        }
        unused.push((step, premises));
        if let Some(text) = sources.text(step.span).filter(|_| !is_hidden) {
            let words = text.split_whitespace();
            let term = Printer::excerpt(|out| {
                _ = out.separated(words, " ", |out, word| _ = out.text(word))
            });
            derivation.conclude(premises, step.rule, || format!("Γ ⊢ {term} : {}", step.ty));
        }
    }
}
