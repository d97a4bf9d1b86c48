//! The outcomes of a search, their witnesses, and its graph for Graphviz.

use super::{Graph, StateId, outcome};
use crate::machine::Chain;
use crate::ml::Term;
use crate::ml::rules::{Search, State};
use crate::terms::tree::Fingerprint;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::ControlFlow;

/// The size of a node's label.
const LABEL_WIDTH: usize = 48;
const LABEL_LINES: usize = 12;

fn rules(chain: &Chain<Term>) -> String {
    chain.iter().rev().map(|link| link.rule).collect::<Vec<_>>().join(" ")
}

impl Graph<'_> {
    /// The lines that `explore` prints.
    pub fn outcomes(&self) -> impl Iterator<Item = &str> {
        let diverges = self.nearest_on_a_cycle().map(|_| "diverges");
        self.outcomes.keys().map(String::as_str).chain(diverges)
    }

    /// Repeats steps that the search has made, which therefore cannot pass a limit.
    fn successors_again(&self, state: &State) -> Vec<(State, Chain<Term>)> {
        Search::new(self.program.options, None).canonical_successors(state).unwrap_or_default()
    }

    /// Each outcome, with a shortest trace to it.
    pub fn write_witnesses(&self, out: &mut dyn Write) -> io::Result<()> {
        let ends = self.outcomes.iter().map(|(line, &state)| (line.as_str(), self.path_to(state)));
        for (line, path) in ends.chain(self.lasso().map(|path| ("diverges", path))) {
            writeln!(out, "{line}")?;
            self.write_trace(&path, out)?;
        }
        Ok(())
    }

    fn write_trace(&self, path: &[StateId], out: &mut dyn Write) -> io::Result<()> {
        let mut state = State::first(self.program);
        writeln!(out, "  0\tstart\t{}", state.show())?;
        for (number, &target) in path.iter().enumerate().skip(1) {
            let wanted = self.fingerprints[target as usize];
            let mut steps = self.successors_again(&state).into_iter();
            let step = steps.find(|(next, _)| Fingerprint::of(next) == wanted);
            let (next, chain) = step.expect("the search made this step");
            writeln!(out, "  {number}\t{}\t{}", rules(&chain), next.show())?;
            state = next;
        }
        match path.split_last().and_then(|(last, before)| before.iter().position(|s| s == last)) {
            Some(repeated) => writeln!(out, "  repeat\t\tfrom step {repeated}"),
            None => Ok(()),
        }
    }

    /// Shows `visit` each state in the order of their numbers, with the steps that it can make and
    /// where they lead, unless the search stopped before it.
    pub(super) fn visit(
        &self,
        mut visit: impl FnMut(
            usize,
            &State,
            Option<&[(Chain<Term>, StateId)]>,
        ) -> io::Result<ControlFlow<()>>,
    ) -> io::Result<()> {
        let mut frontier = VecDeque::from([State::first(self.program)]);
        let (mut from, mut reached) = (0, 0);
        while let Some(state) = frontier.pop_front() {
            let steps = self.successors.get(from).map(|targets| {
                let steps = self.successors_again(&state).into_iter().zip(targets);
                Vec::from_iter(steps.map(|((next, chain), &to)| {
                    if to > reached {
                        reached = to;
                        frontier.push_back(next);
                    }
                    (chain, to)
                }))
            });
            if visit(from, &state, steps.as_deref())?.is_break() {
                break;
            }
            from += 1;
        }
        Ok(())
    }

    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph states {{")?;
        writeln!(out, "  node [shape=box, style=rounded, fontsize=10];\n  edge [fontsize=9];")?;
        self.visit(|from, state, steps| {
            let (text, look) = match steps {
                None => (state.show(), ", style=dashed"),
                Some([_, ..]) => (state.show(), ""),
                Some(_) if state.term.is_value() => {
                    (outcome(state), ", peripheries=2, color=darkgreen")
                }
                Some(_) => (format!("deadlock: {}", state.show()), ", peripheries=2, color=red"),
            };
            writeln!(out, "  s{from} [label=\"{}\"{look}];", label(&text))?;
            for (chain, to) in steps.unwrap_or_default() {
                writeln!(out, "  s{from} -> s{to} [label=\"{}\"];", label(&rules(chain)))?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        writeln!(out, "}}")
    }
}

/// Text for between quotes, broken into lines. No state has a quote or a backslash.
fn label(text: &str) -> String {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split(' ') {
        if !line.is_empty() && line.chars().count() + word.len() > LABEL_WIDTH {
            lines.push(std::mem::take(&mut line));
        }
        line += if line.is_empty() { "" } else { " " };
        line += word;
    }
    lines.push(line);
    if lines.len() > LABEL_LINES {
        // The store is at the end.
        lines.splice(LABEL_LINES - 3..lines.len() - 2, ["…".to_owned()]);
    }
    lines.join("\\n")
}
