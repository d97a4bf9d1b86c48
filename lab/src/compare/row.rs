//! One way of running the program, and the summary of its runs.

use super::estimate::Estimate;
use super::measure::Run;
use junco_gc::Bytes;
use std::process::Output;

/// What sets a row apart from the others.
pub struct Variant {
    pub name: String,
    /// The options of `junco run` that select it.
    pub options: Vec<String>,
    /// The size at which the heap is held, in bytes and as a multiple of the least.
    pub heap: Option<usize>,
    pub multiple: Option<f64>,
}

impl Variant {
    pub fn new(name: String, options: Vec<String>) -> Variant {
        Variant { name, options, heap: None, multiple: None }
    }

    pub fn in_heap(collector: &str, size: usize, multiple: Option<f64>) -> Variant {
        let options = vec![
            format!("--gc={collector}"),
            format!("--min-heap={size}"),
            format!("--max-heap={size}"),
        ];
        Variant { name: collector.to_owned(), options, heap: Some(size), multiple }
    }

    /// A name that is the same for every program.
    pub fn label(&self) -> String {
        self.multiple.map_or_else(|| self.to_string(), |times| format!("{} in {times}x", self.name))
    }
}

impl std::fmt::Display for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)?;
        self.heap.map_or(Ok(()), |size| write!(f, " in {}", Bytes(size)))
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

    pub fn wall(&self) -> Option<Estimate> {
        Estimate::of(self.runs.iter().map(|run| run.seconds))
    }

    pub fn processor(&self) -> Option<Estimate> {
        Estimate::of(self.runs.iter().map(|run| run.processor_seconds))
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
