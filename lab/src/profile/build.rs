//! Sums a recording into a profile.

use super::names::{Frame, Names};
use super::timeline::CollectionLog;
use super::{
    Allocation, Call, Compilation, Exit, HotLine, Line, Profile, Sample, advice, listings,
};
use junco_machine::{Activity, Machine, Position, Recording, Spot};
use junco_syntax::source::SourceMap;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::time::Duration;

/// A run that is over.
pub struct Run<'a> {
    pub title: &'a str,
    pub machine: &'a Machine,
    pub sources: &'a SourceMap,
    pub recording: &'a Recording,
    pub collections: &'a CollectionLog,
    /// Whether the engine compiles hot code.
    pub compiles: bool,
}

impl Profile {
    pub fn new(run: &Run<'_>) -> Profile {
        let mut names = Names::new(&run.machine.runtime.program, run.sources);
        let mut profile = Profile {
            title: run.title.to_owned(),
            pauses: run.collections.pauses(),
            allocations: allocations(run, &mut names),
            exits: exits(run, &mut names),
            compilations: compilations(run, &mut names),
            ..Profile::default()
        };
        profile.add_samples(run, &mut names);
        if run.recording.journal.keeps_passes {
            profile.listings = listings::of_hottest(run, &mut names);
        }
        let on_code = advice::on_code(run, &mut names, profile.seconds());
        (profile.files, profile.procedures) = (names.files, names.procedures);
        profile.advice =
            advice::on_figures(&profile, run.compiles).into_iter().chain(on_code).collect();
        profile
    }

    fn add_samples(&mut self, run: &Run<'_>, names: &mut Names<'_>) {
        let mut known: FxHashMap<Spot, Vec<Frame>> = FxHashMap::default();
        let mut call_numbers = FxHashMap::default();
        let mut lines: FxHashMap<Line, f64> = FxHashMap::default();
        for sample in run.recording.samples.iter() {
            let mut stack: Vec<Frame> = Vec::new();
            for spot in sample.spots().rev() {
                let frames = known.entry(spot).or_insert_with(|| {
                    let position = run.machine.position(&run.recording.journal, spot);
                    position.map(|position| names.frames(&position)).unwrap_or_default()
                });
                stack.extend(frames.iter().rev());
            }
            let seconds = sample.weight.as_secs_f64();
            if let Some(line) = stack.iter().rev().find_map(|frame| frame.line) {
                *lines.entry(line).or_default() += seconds;
            }
            let mut path = as_the_user_sees(&stack);
            let activity = match sample.activity {
                Activity::Collecting => Some("[collector]"),
                Activity::Compiling => Some("[compiler]"),
                Activity::InHost => Some("[expander]"),
                _ => path.is_empty().then_some("[machine]"),
            };
            path.extend(activity.map(|name| names.procedure(name, None)));
            let call = path.iter().fold(None, |caller, &procedure| {
                Some(*call_numbers.entry((caller, procedure)).or_insert_with(|| {
                    self.calls.push(Call { caller, procedure, own: 0.0 });
                    self.calls.len() - 1
                }))
            });
            let Some(call) = call else { continue };
            self.calls[call].own += seconds;
            let innermost = &mut names.procedures[self.calls[call].procedure];
            innermost.own += seconds;
            if sample.activity == Activity::Interpreted {
                innermost.interpreted += seconds;
            }
            path.sort_unstable();
            path.dedup();
            path.into_iter().for_each(|procedure| names.procedures[procedure].total += seconds);
            let moment = sample.moment.as_secs_f64();
            self.samples.push(Sample { moment, seconds, activity: sample.activity, call });
        }
        self.lines = lines.into_iter().map(|(line, seconds)| HotLine { line, seconds }).collect();
        self.lines.sort_by(|a, b| b.seconds.total_cmp(&a.seconds).then(a.line.cmp(&b.line)));
    }
}

/// The procedures of a stack, outermost first. A built-in procedure stands for all the built-in code
/// that it calls, and a procedure that calls itself appears once.
fn as_the_user_sees(stack: &[Frame]) -> Vec<usize> {
    let mut path = Vec::new();
    let mut caller: Option<&Frame> = None;
    for frame in stack {
        match caller {
            _ if frame.line.is_some() => path.push(frame.procedure),
            // The procedure that the user called may have left no frame, by a tail call.
            Some(Frame { line: Some(_), built_in_callee, .. }) => {
                path.push(built_in_callee.unwrap_or(frame.procedure));
            }
            Some(_) => {}
            // The code that runs the program's forms in turn is no use to show.
            None if stack.iter().any(|frame| frame.line.is_some()) => {}
            None => path.push(frame.procedure),
        }
        caller = Some(frame);
    }
    path.dedup();
    path
}

fn allocations(run: &Run<'_>, names: &mut Names<'_>) -> Vec<Allocation> {
    let runtime = &run.machine.runtime;
    let mut sums: FxHashMap<_, (usize, usize)> = FxHashMap::default();
    for (&(site, object_type), allocated) in &run.recording.journal.allocations {
        let line = names.line(runtime.program.sites[site].span);
        let sum = sums.entry((line, runtime.name_of_type(object_type))).or_default();
        *sum = (sum.0 + allocated.bytes, sum.1 + allocated.survived);
    }
    let row =
        |((line, type_name), (bytes, survived))| Allocation { line, type_name, bytes, survived };
    let mut rows: Vec<_> = sums.into_iter().map(row).collect();
    rows.sort_by_key(|row| (Reverse(row.bytes), row.line));
    rows
}

fn exits(run: &Run<'_>, names: &mut Names<'_>) -> Vec<Exit> {
    let journal = &run.recording.journal;
    let mut sums: FxHashMap<_, (u64, Vec<f64>)> = FxHashMap::default();
    for ((number, ..), exits) in &journal.exits {
        let Some(compilation) = journal.compilations.get(number) else { continue };
        let line = names.user_line(&Position::in_compilation(compilation, Some(exits.guard)));
        let mut reason = exits.reason.clone();
        if line.is_none() {
            let built_in = names.function(compilation.request.function);
            reason = format!("in {}, {reason}", names.procedures[built_in].name);
        }
        let (count, moments) = sums.entry((line, reason)).or_default();
        *count += exits.count;
        moments.extend(exits.times.iter().map(Duration::as_secs_f64));
    }
    let row = |((line, reason), (count, moments))| Exit { line, reason, count, moments };
    let mut rows: Vec<_> = sums.into_iter().map(row).collect();
    rows.sort_by_key(|row| (Reverse(row.count), row.line));
    rows
}

fn compilations(run: &Run<'_>, names: &mut Names<'_>) -> Vec<Compilation> {
    let compilations = run.recording.journal.compilations.values();
    compilations
        .map(|compilation| Compilation {
            name: listings::title(compilation, names),
            moment: compilation.installed.as_secs_f64(),
            seconds: compilation.time_taken.as_secs_f64(),
            bytes: compilation.bytes.len(),
        })
        .collect()
}
