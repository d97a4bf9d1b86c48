//! `junco profile`: where a run's time and memory went, and why its compiled code exited.
//!
//! The machine records raw addresses. [`Profile::new`] turns them into procedures and lines, and each
//! format has a module that only arranges the result.

mod advice;
mod build;
mod firefox;
mod folded;
mod html;
mod json;
mod listings;
mod loops;
mod names;
mod text;
mod timeline;
mod workers;

pub use build::Run;
pub use timeline::CollectionLog;
pub use workers::WorkerProfile;

use junco_machine::Activity;
use junco_syntax::source::SourceFile;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Folded,
    Firefox,
    Html,
}

impl Format {
    pub const ALL: [Format; 5] =
        [Format::Text, Format::Json, Format::Folded, Format::Firefox, Format::Html];

    pub fn shows_pauses(self) -> bool {
        matches!(self, Format::Firefox | Format::Html)
    }

    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Json => "json",
            Format::Folded => "folded",
            Format::Firefox => "firefox",
            Format::Html => "html",
        }
    }
}

/// Times are seconds of processor time on the program's thread and its workers', and moments are seconds since the
/// start. Each list of figures has the largest first.
#[derive(Default)]
pub struct Profile {
    title: String,
    files: Vec<Rc<SourceFile>>,
    procedures: Vec<Procedure>,
    /// The tree of calls. A caller comes before its callees.
    calls: Vec<Call>,
    samples: Vec<Sample>,
    lines: Vec<HotLine>,
    allocations: Vec<Allocation>,
    exits: Vec<Exit>,
    advice: Vec<Advice>,
    compilations: Vec<Compilation>,
    pauses: Vec<timeline::Pause>,
    /// Only for [`Format::Html`].
    listings: Vec<listings::Listing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Line {
    /// An index into [`Profile::files`].
    file: usize,
    number: usize,
}

struct Procedure {
    name: String,
    /// `None` for a built-in one, and for the machine's own activities.
    definition: Option<Line>,
    own: f64,
    total: f64,
    /// The part of its own time that the interpreter ran.
    interpreted: f64,
}

struct Call {
    caller: Option<usize>,
    procedure: usize,
    own: f64,
}

struct Sample {
    moment: f64,
    seconds: f64,
    activity: Activity,
    call: usize,
}

/// A line's time includes that of the built-in procedures that it calls.
struct HotLine {
    line: Line,
    seconds: f64,
}

struct Allocation {
    line: Option<Line>,
    type_name: String,
    bytes: usize,
    survived: usize,
}

struct Exit {
    line: Option<Line>,
    reason: String,
    count: u64,
    /// Some of the moments at which it was taken.
    moments: Vec<f64>,
}

struct Advice {
    line: Option<Line>,
    text: String,
}

struct Compilation {
    name: String,
    /// When it was installed.
    moment: f64,
    seconds: f64,
    bytes: usize,
}

const ACTIVITIES: [(Activity, &str); 5] = [
    (Activity::Compiled, "compiled"),
    (Activity::Interpreted, "interpreted"),
    (Activity::Collecting, "collecting"),
    (Activity::Compiling, "compiling"),
    (Activity::InHost, "expanding"),
];

impl Profile {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => text::report(self),
            Format::Json => format!("{:#}\n", json::report(self)),
            Format::Folded => folded::report(self),
            Format::Firefox => firefox::report(self),
            Format::Html => html::report(self),
        }
    }

    fn seconds(&self) -> f64 {
        self.samples.iter().fold(0.0, |sum, sample| sum + sample.seconds)
    }

    fn seconds_in(&self, activity: Activity) -> f64 {
        let samples = self.samples.iter().filter(|sample| sample.activity == activity);
        samples.fold(0.0, |sum, sample| sum + sample.seconds)
    }

    /// The indices of the procedures that a sample found, by their own time.
    fn hottest(&self) -> Vec<usize> {
        let mut order: Vec<_> =
            (0..self.procedures.len()).filter(|&i| self.procedures[i].total > 0.0).collect();
        let key = |&index: &usize| (self.procedures[index].own, self.procedures[index].total);
        order.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
        order
    }

    /// Such as `main.scm:3`, or nothing.
    fn place(&self, line: Option<Line>) -> String {
        line.map(|line| format!("{}:{}", self.files[line.file].name, line.number))
            .unwrap_or_default()
    }

    /// A procedure's name, with its place if it has one, as viewers know frames only by name.
    fn label(&self, procedure: usize) -> String {
        let Procedure { name, definition, .. } = &self.procedures[procedure];
        definition.map_or(name.clone(), |_| format!("{name} ({})", self.place(*definition)))
    }

    fn text_of(&self, line: Line) -> &str {
        let file = &self.files[line.file];
        file.text.lines().nth(line.number - file.line_at(0).0).unwrap_or_default()
    }
}
