//! Seeded choices.

/// The SplitMix64 generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) as usize % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Mostly small, and now and then about to outgrow a fixnum.
    pub fn integer(&mut self) -> &'static str {
        self.pick(&["0", "1", "1", "2", "2", "3", "7", "-1", "-4", "1152921504606846975"])
    }

    /// One of the variables in `scope` that nothing hides and whose type is wanted.
    pub fn variable<T>(
        &mut self,
        scope: &[(&'static str, T)],
        wanted: impl Fn(&T) -> bool,
    ) -> Option<&'static str> {
        let is_visible = |at: usize| scope[at + 1..].iter().all(|(name, _)| *name != scope[at].0);
        let found: Vec<_> =
            (0..scope.len()).filter(|&at| is_visible(at) && wanted(&scope[at].1)).collect();
        (!found.is_empty()).then(|| scope[self.pick(&found)].0)
    }
}
