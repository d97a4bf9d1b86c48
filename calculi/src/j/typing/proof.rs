//! A finished proof, and how much of it is shown once junco's own checker has found an error.

use crate::derivation::{Derivation, Rule};
use crate::terms::tree::{Tree, deeper};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceMap, Span};

/// It has the place of its term.
pub type Proof = Tree<Step>;

pub struct Step {
    /// Empty for a side condition, which has only a `subject`.
    pub rule: Rule,
    /// `Γ ⊢ e`
    pub subject: String,
    /// All that follows the `:`.
    pub found: String,
    pub premises: Vec<Premise>,
}

pub struct Premise {
    pub proof: Proof,
    /// If the rule needs more than this proves: `Γ ⊬ e : T`.
    pub unmet: Option<String>,
}

/// Records the proofs, as far as the premise at which `error` lies.
pub fn record(
    proofs: &[Proof],
    error: Option<&Diagnostic>,
    sources: &SourceMap,
    derivation: &mut Derivation,
) {
    let mut recorder = Recorder { error, sources, derivation };
    proofs.iter().for_each(|proof| recorder.record(proof, true));
}

struct Recorder<'a> {
    error: Option<&'a Diagnostic>,
    sources: &'a SourceMap,
    derivation: &'a mut Derivation,
}

impl Recorder<'_> {
    fn error_within(&self, span: Span) -> Option<&Diagnostic> {
        let written = |span| self.sources.written(span);
        self.error.filter(|error| written(span).contains(written(error.span)))
    }

    fn record(&mut self, proof: &Proof, is_root: bool) {
        if proof.rule.is_empty() {
            return self.derivation.condition(|| proof.subject.clone());
        }
        let premises = self.derivation.begin();
        for Premise { proof, unmet } in &proof.premises {
            deeper(|| self.record(proof, false));
            if let Some(unmet) =
                unmet.as_ref().filter(|_| self.error_within(proof.span()).is_some())
            {
                self.derivation.fail(|| unmet.clone());
            }
        }
        // An error at the very place of this term is left for the rule that needs its type.
        let error =
            self.error_within(proof.span()).filter(|error| is_root || error.span != proof.span());
        if let Some(message) = error.map(|error| error.message.replace('\n', " ")) {
            self.derivation.fail(|| message);
        }
        self.derivation.conclude_typing(
            premises,
            proof.rule,
            || proof.subject.clone(),
            &proof.found,
        );
    }
}
