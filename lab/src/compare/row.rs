//! One way of running the program, and the summary of its runs.

use super::measure::Run;
use junco_gc::{Bytes, Collector};
use std::ffi::OsString;
use std::process::Output;

/// What a row sets apart from the others.
#[derive(Clone, Copy)]
pub enum Variant {
    Engine(&'static str),
    Collector(Collector),
    /// A collector in a heap of exactly this many bytes.
    Heap(Collector, usize),
}

impl Variant {
    pub fn name(self) -> &'static str {
        match self {
            Variant::Engine(engine) => engine,
            Variant::Collector(collector) | Variant::Heap(collector, _) => collector.name(),
        }
    }

    pub fn heap(self) -> Option<usize> {
        if let Variant::Heap(_, size) = self { Some(size) } else { None }
    }

    /// The options of `junco run` that select it.
    pub fn options(self) -> Vec<OsString> {
        let flag = if let Variant::Engine(_) = self { "engine" } else { "gc" };
        let sizes =
            self.heap().map(|size| ["min", "max"].map(|end| format!("--{end}-heap={size}")));
        let options = [format!("--{flag}={}", self.name())].into_iter();
        options.chain(sizes.into_iter().flatten()).map(OsString::from).collect()
    }
}

impl std::fmt::Display for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())?;
        self.heap().map_or(Ok(()), |size| write!(f, " in {}", Bytes(size)))
    }
}

pub struct Row {
    pub variant: Variant,
    /// Quickest first. Empty if the program ran out of memory.
    pub runs: Vec<Run>,
    pub out_of_memory: bool,
    /// How a run's output differed from the first run's, if one did.
    pub difference: Option<String>,
}

impl Row {
    pub fn new(variant: Variant) -> Row {
        Row { variant, runs: Vec::new(), out_of_memory: false, difference: None }
    }

    /// Takes in a run, and checks it against `reference`, which the first run of all becomes.
    pub fn add(&mut self, mut run: Run, reference: &mut Option<Output>) {
        if run.ran_out_of_memory() {
            self.out_of_memory = true;
            return self.runs.clear();
        }
        let expected = reference.get_or_insert_with(|| run.output.clone());
        self.difference = self.difference.take().or_else(|| difference(expected, &run.output));
        run.output.stdout = Vec::new();
        self.runs.insert(self.runs.partition_point(|other| other.seconds < run.seconds), run);
    }

    /// The run with the median time, whose figures stand for the row.
    pub fn typical(&self) -> Option<&Run> {
        self.runs.get(self.runs.len().saturating_sub(1) / 2)
    }

    /// The least and the greatest time.
    pub fn spread(&self) -> Option<(f64, f64)> {
        Some((self.runs.first()?.seconds, self.runs.last()?.seconds))
    }
}

/// Says how two runs differ in their exit code or their standard output.
fn difference(expected: &Output, actual: &Output) -> Option<String> {
    if expected.status != actual.status {
        return Some(format!("it ended with {} instead of {}", actual.status, expected.status));
    }
    (expected.stdout != actual.stdout).then(|| {
        let common = expected.stdout.iter().zip(&actual.stdout).take_while(|(a, b)| a == b);
        format!("its output differs at line {}", 1 + common.filter(|(a, _)| **a == b'\n').count())
    })
}
