//! Finds the nearest cycle, with no recursion.

use super::{Graph, StateId};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

impl Graph<'_> {
    /// A shortest path to a state that lies on a cycle, followed by a shortest way back to it.
    pub(super) fn lasso(&self) -> Option<Vec<StateId>> {
        let knot = self.nearest_on_a_cycle()?;
        let mut reached_from = FxHashMap::default();
        let mut frontier = VecDeque::from([knot]);
        while !reached_from.contains_key(&knot) {
            let state = frontier.pop_front()?;
            for &next in self.successors_of(state) {
                reached_from.entry(next).or_insert_with(|| {
                    frontier.push_back(next);
                    state
                });
            }
        }
        let earlier = |state: &StateId| Some(reached_from[state]).filter(|&from| from != knot);
        let backwards: Vec<_> = std::iter::successors(Some(knot), earlier).collect();
        Some(self.path_to(knot).into_iter().chain(backwards.into_iter().rev()).collect())
    }

    /// Tarjan's algorithm, except that it only notes which states have an edge within their component.
    pub(super) fn nearest_on_a_cycle(&self) -> Option<StateId> {
        const UNSEEN: usize = 0;
        const FINISHED: usize = usize::MAX;
        // For a state in `open`: the lowest position there, from 1, that it is known to reach.
        let mut low = vec![UNSEEN; self.states()];
        let (mut open, mut nearest) = (vec![0], None);
        let mut visits = vec![(0, 1, self.successors_of(0))];
        low[0] = 1;
        while let Some((state, position, edges)) = visits.last_mut() {
            let (state, position) = (*state as usize, *position);
            match edges.first() {
                Some(&next) if low[next as usize] == UNSEEN => {
                    open.push(next);
                    low[next as usize] = open.len();
                    visits.push((next, open.len(), self.successors_of(next)));
                }
                Some(&next) => {
                    *edges = &edges[1..];
                    if low[next as usize] != FINISHED {
                        low[state] = low[state].min(low[next as usize]);
                        nearest = Some(next.min(nearest.unwrap_or(next)));
                    }
                }
                None => {
                    visits.pop();
                    if low[state] == position {
                        open.drain(position - 1..)
                            .for_each(|member| low[member as usize] = FINISHED);
                    }
                }
            }
        }
        nearest
    }
}
