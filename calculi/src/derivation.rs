//! Derivation trees, as type checkers and big-step evaluators record them.

/// Once a derivation has this many bytes of text, further judgements are cut to [`BRIEF`] bytes.
const PLENTY: usize = 64 << 20;
const BRIEF: usize = 100;

/// The name of a rule.
pub type Rule = &'static str;

#[derive(Debug)]
pub struct Inference {
    pub rule: Rule,
    pub judgement: String,
    /// Indices for [`Derivation::inference`].
    pub premises: Vec<usize>,
}

/// Trees that grow from the leaves down. The default records nothing, and costs nothing.
#[derive(Debug, Default)]
pub struct Derivation {
    recording: bool,
    inferences: Vec<Inference>,
    /// The conclusions that are not yet the premises of another.
    roots: Vec<usize>,
    bytes: usize,
}

/// Where the premises of a rule begin.
#[derive(Clone, Copy)]
pub struct Premises(usize);

impl Derivation {
    pub fn recording() -> Self {
        Derivation { recording: true, ..Self::default() }
    }

    pub fn is_recording(&self) -> bool {
        self.recording
    }

    /// What is concluded from now on is a premise of the rule that is given the result.
    pub fn begin(&self) -> Premises {
        Premises(self.roots.len())
    }

    pub fn conclude(&mut self, from: Premises, rule: Rule, judgement: impl FnOnce() -> String) {
        if self.recording {
            let premises = self.roots.split_off(from.0);
            self.roots.push(self.inferences.len());
            let mut judgement = judgement();
            if self.bytes > PLENTY && judgement.len() > BRIEF {
                judgement = format!("{}…", &judgement[..judgement.floor_char_boundary(BRIEF)]);
            }
            self.bytes += judgement.len();
            self.inferences.push(Inference { rule, judgement, premises });
        }
    }

    /// Takes away the latest conclusion, to be given to [`Self::restore`].
    pub fn set_aside(&mut self) -> Option<usize> {
        self.roots.pop()
    }

    pub fn restore(&mut self, conclusion: Option<usize>) {
        self.roots.extend(conclusion);
    }

    pub fn roots(&self) -> &[usize] {
        &self.roots
    }

    pub fn inference(&self, index: usize) -> &Inference {
        &self.inferences[index]
    }

    /// Every inference, each after its premises.
    pub fn inferences(&self) -> &[Inference] {
        &self.inferences
    }

    /// Every inference with its depth, each before its premises.
    pub fn outline(&self) -> impl Iterator<Item = (usize, &Inference)> {
        let mut pending: Vec<_> = self.roots.iter().rev().map(|&root| (0, root)).collect();
        std::iter::from_fn(move || {
            let (depth, index) = pending.pop()?;
            let inference = &self.inferences[index];
            pending.extend(inference.premises.iter().rev().map(|&premise| (depth + 1, premise)));
            Some((depth, inference))
        })
    }
}
