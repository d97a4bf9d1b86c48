//! Orders moves that must seem to happen at once.

use rustc_hash::FxHashMap;

/// Takes and gives pairs of destination and source. Destinations must differ. `spare` gives a
/// register that none of the moves mentions.
pub fn sequence(moves: &[(i32, i32)], mut spare: impl FnMut() -> i32) -> Vec<(i32, i32)> {
    let moves = || moves.iter().copied().filter(|(to, from)| to != from);
    let mut source_of: FxHashMap<i32, i32> = moves().collect();
    let mut readers: FxHashMap<i32, usize> = FxHashMap::default();
    moves().for_each(|(_, from)| *readers.entry(from).or_default() += 1);
    let mut ordered = Vec::new();
    for (mut to, _) in moves() {
        while readers.get(&to).is_none_or(|&count| count == 0)
            && let Some(from) = source_of.remove(&to)
        {
            ordered.push((to, from));
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    // Only cycles are left.
    let mut saved = None;
    for (first, _) in moves() {
        let mut to = first;
        while let Some(from) = source_of.remove(&to) {
            let saved = *saved.get_or_insert_with(&mut spare);
            if to == first {
                ordered.push((saved, first));
            }
            ordered.push((to, if from == first { saved } else { from }));
            to = from;
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_assignment_of_five_registers_is_carried_out() {
        for choice in 0..5_i32.pow(5) {
            let moves: Vec<_> = (0..5).map(|to| (to, choice / 5_i32.pow(to as u32) % 5)).collect();
            let mut contents = [0, 1, 2, 3, 4, 5];
            for (to, from) in sequence(&moves, || 5) {
                contents[to as usize] = contents[from as usize];
            }
            assert!(moves.iter().all(|&(to, from)| contents[to as usize] == from), "{moves:?}");
        }
    }
}
