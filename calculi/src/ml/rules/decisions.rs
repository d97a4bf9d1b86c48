//! Where several rules may apply, one is chosen, and the step is tried again for the others.

/// The choices that one try at a step makes. Like the wheels of an odometer, they run through
/// every combination.
#[derive(Clone, Default)]
pub struct Decisions {
    wheels: Vec<Wheel>,
    next: usize,
    /// The state of a generator that sets each wheel's first position. Without one, that is 0.
    random: Option<u64>,
}

#[derive(Clone)]
struct Wheel {
    alternatives: usize,
    start: usize,
    turned: usize,
}

impl Decisions {
    pub fn seeded(seed: u64) -> Self {
        Decisions { random: Some(seed), ..Self::default() }
    }

    /// A number below `alternatives`, which is not zero.
    pub fn decide(&mut self, alternatives: usize) -> usize {
        if alternatives == 1 {
            return 0;
        }
        if self.next == self.wheels.len() {
            let start = self.random.as_mut().map_or(0, split_mix) % alternatives as u64;
            self.wheels.push(Wheel { alternatives, start: start as usize, turned: 0 });
        }
        let wheel = &self.wheels[self.next];
        self.next += 1;
        (wheel.start + wheel.turned) % alternatives
    }

    /// Moves on to a combination that has not been tried, if there is one.
    pub fn advance(&mut self) -> bool {
        self.next = 0;
        while self.wheels.pop_if(|wheel| wheel.turned + 1 == wheel.alternatives).is_some() {}
        self.wheels.last_mut().map(|wheel| wheel.turned += 1).is_some()
    }

    /// Starts afresh, for another step.
    pub fn reset(&mut self) {
        self.wheels.clear();
        self.next = 0;
    }
}

/// The SplitMix64 generator.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_combination_comes_once() {
        let mut decisions = Decisions::seeded(7);
        let mut seen = Vec::new();
        loop {
            let first = decisions.decide(3);
            seen.push((first, decisions.decide(first + 1)));
            if !decisions.advance() {
                break;
            }
        }
        seen.sort();
        assert_eq!(seen, [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]);
    }
}
