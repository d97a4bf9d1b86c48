//! Derivation trees, as type checkers and evaluators record them.

use std::fmt::Display;

/// Once a derivation has this many bytes of text, further judgements are cut to [`BRIEF`] bytes.
const PLENTY: usize = 64 << 20;
const BRIEF: usize = 100;

/// The name of a rule.
pub type Rule = &'static str;

/// Stands for the rule of a premise that does not hold.
pub const FAILED: Rule = "✗";

/// Stands for the rule of a side condition, such as `c > 0`, which needs none.
const CONDITION: Rule = "";

#[derive(Debug)]
pub struct Inference {
    pub rule: Rule,
    pub judgement: String,
    /// Indices for [`Derivation::inference`].
    pub premises: Vec<usize>,
}

impl Inference {
    pub fn is_condition(&self) -> bool {
        self.rule == CONDITION
    }
}

/// Trees that grow from the leaves down. The default records nothing, and costs nothing.
#[derive(Debug, Default)]
pub struct Derivation {
    recording: bool,
    /// A premise has failed, so all that is left to record is the judgements that needed it.
    failed: bool,
    inferences: Vec<Inference>,
    /// The conclusions that are not yet the premises of another.
    roots: Vec<usize>,
    bytes: usize,
}

/// Where the premises of a rule begin, or `None` if the rule is not to be recorded.
#[derive(Clone, Copy)]
pub struct Premises(Option<usize>);

impl Derivation {
    pub fn recording() -> Self {
        Derivation { recording: true, ..Self::default() }
    }

    /// Whether a rule that begins now will be recorded.
    pub fn is_recording(&self) -> bool {
        self.recording && !self.failed
    }

    /// What is concluded from now on is a premise of the rule that is given the result.
    pub fn begin(&self) -> Premises {
        Premises(self.is_recording().then_some(self.roots.len()))
    }

    pub fn conclude(&mut self, from: Premises, rule: Rule, judgement: impl FnOnce() -> String) {
        let Premises(Some(first)) = from else { return };
        let premises = self.roots.split_off(first);
        self.roots.push(self.inferences.len());
        let mut judgement = judgement();
        if self.bytes > PLENTY && judgement.len() > BRIEF {
            judgement = format!("{}…", &judgement[..judgement.floor_char_boundary(BRIEF)]);
        }
        self.bytes += judgement.len();
        self.inferences.push(Inference { rule, judgement, premises });
    }

    /// Concludes `Γ ⊢ e : T`, where `subject` gives `Γ ⊢ e`. If a premise has failed, `T` is `?`.
    pub fn conclude_typing(
        &mut self,
        from: Premises,
        rule: Rule,
        subject: impl FnOnce() -> String,
        found: impl Display,
    ) {
        let found: &dyn Display = if self.failed { &"?" } else { &found };
        self.conclude(from, rule, || format!("{} : {found}", subject()));
    }

    /// Adds a side condition to the rule that is under way.
    pub fn condition(&mut self, text: impl FnOnce() -> String) {
        self.conclude(self.begin(), CONDITION, text);
    }

    /// Ends the derivation at a premise that does not hold, unless it has ended already.
    pub fn fail(&mut self, premise: impl FnOnce() -> String) {
        self.conclude(self.begin(), FAILED, premise);
        self.failed = true;
    }

    /// Takes away the latest conclusion, to be given to [`Self::restore`].
    pub fn set_aside(&mut self) -> Option<usize> {
        if self.failed { None } else { self.roots.pop() }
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

    /// Every use of a rule with its depth, each before its premises. It has no side conditions.
    pub fn outline(&self) -> impl Iterator<Item = (usize, &Inference)> {
        let mut pending: Vec<_> = self.roots.iter().rev().map(|&root| (0, root)).collect();
        let all = std::iter::from_fn(move || {
            let (depth, index) = pending.pop()?;
            let inference = &self.inferences[index];
            pending.extend(inference.premises.iter().rev().map(|&premise| (depth + 1, premise)));
            Some((depth, inference))
        });
        all.filter(|(_, inference)| !inference.is_condition())
    }
}
