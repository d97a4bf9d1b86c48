//! Adds the workers' profiles to the program's, so that a procedure has one row wherever it ran.

use super::listings::Listing;
use super::{
    Advice, Allocation, Call, Compilation, Exit, HotLine, Line, Procedure, Profile, Run, Sample,
};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::hash::Hash;
use std::time::Instant;

/// The parts of a worker's [`Profile`], in a form that can leave its thread.
pub struct WorkerProfile {
    opened: Instant,
    /// The position of each file in the program's sources.
    files: Vec<u32>,
    procedures: Vec<Procedure>,
    calls: Vec<Call>,
    samples: Vec<Sample>,
    lines: Vec<HotLine>,
    allocations: Vec<Allocation>,
    exits: Vec<Exit>,
    advice: Vec<Advice>,
    compilations: Vec<Compilation>,
    listings: Vec<Listing>,
}

impl WorkerProfile {
    /// The run's sources must be a copy of the program's.
    pub fn new(run: &Run<'_>) -> WorkerProfile {
        let profile = Profile::new(run);
        WorkerProfile {
            opened: run.recording.journal.opened,
            files: profile.files.iter().map(|file| file.start).collect(),
            procedures: profile.procedures,
            calls: profile.calls,
            samples: profile.samples,
            lines: profile.lines,
            allocations: profile.allocations,
            exits: profile.exits,
            advice: profile.advice,
            compilations: profile.compilations,
            listings: profile.listings,
        }
    }

    /// Gives each line the number that its file has in the program's profile.
    fn renumber_files(&mut self, numbers: &[usize]) {
        let rows = self.listings.iter_mut().flat_map(|listing| {
            listing.passes.iter_mut().flat_map(|(_, rows)| rows).chain(&mut listing.assembly)
        });
        let lines = (self.procedures.iter_mut().map(|it| &mut it.definition))
            .chain(self.allocations.iter_mut().map(|it| &mut it.line))
            .chain(self.exits.iter_mut().map(|it| &mut it.line))
            .chain(self.advice.iter_mut().map(|it| &mut it.line))
            .chain(rows.map(|row| &mut row.line))
            .flatten()
            .chain(self.lines.iter_mut().map(|it| &mut it.line));
        lines.for_each(|line: &mut Line| line.file = numbers[line.file]);
    }

    /// Counts its moments from the start of the program's profile.
    fn count_from(&mut self, start: Instant) {
        let delay = self.opened.saturating_duration_since(start).as_secs_f64();
        let moments = (self.samples.iter_mut().map(|it| &mut it.moment))
            .chain(self.compilations.iter_mut().map(|it| &mut it.moment))
            .chain(self.exits.iter_mut().flat_map(|it| &mut it.moments));
        moments.for_each(|moment| *moment += delay);
    }
}

impl Profile {
    /// `run` is the one that this profile was made from.
    pub fn with_workers(mut self, run: &Run<'_>, workers: Vec<WorkerProfile>) -> Profile {
        if workers.is_empty() {
            return self;
        }
        for mut worker in workers {
            let files: Vec<_> = worker.files.iter().map(|&at| self.file_at(run, at)).collect();
            worker.renumber_files(&files);
            worker.count_from(run.recording.journal.opened);
            self.add_worker(worker);
        }
        self.samples.sort_by(|a, b| a.moment.total_cmp(&b.moment));
        self.compilations.sort_by(|a, b| a.moment.total_cmp(&b.moment));
        self.lines.sort_by(|a, b| b.seconds.total_cmp(&a.seconds).then(a.line.cmp(&b.line)));
        self.allocations.sort_by_key(|row| (Reverse(row.bytes), row.line));
        self.exits.sort_by_key(|row| (Reverse(row.count), row.line));
        self.listings.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self
    }

    fn file_at(&mut self, run: &Run<'_>, start: u32) -> usize {
        self.files.iter().position(|file| file.start == start).unwrap_or_else(|| {
            let file = run.sources.file(Span { start, end: start });
            self.files.push(file.expect("a worker's sources are the program's").clone());
            self.files.len() - 1
        })
    }

    fn add_worker(&mut self, worker: WorkerProfile) {
        let procedures = merge(
            &mut self.procedures,
            worker.procedures,
            |it| (it.name.clone(), it.definition),
            |sum, it| {
                sum.own += it.own;
                sum.total += it.total;
                sum.interpreted += it.interpreted;
            },
        );
        let calls = self.add_calls(worker.calls, &procedures);
        let samples = worker.samples.into_iter();
        self.samples.extend(samples.map(|sample| Sample { call: calls[sample.call], ..sample }));
        self.compilations.extend(worker.compilations);

        merge(&mut self.lines, worker.lines, |it| it.line, |sum, it| sum.seconds += it.seconds);
        merge(
            &mut self.allocations,
            worker.allocations,
            |it| (it.line, it.type_name.clone()),
            |sum, it| {
                sum.bytes += it.bytes;
                sum.survived += it.survived;
            },
        );
        merge(
            &mut self.exits,
            worker.exits,
            |it| (it.line, it.reason.clone()),
            |sum, it| {
                sum.count += it.count;
                sum.moments.extend(it.moments);
            },
        );
        // Workers with one job would repeat each other's advice and listings.
        merge(&mut self.advice, worker.advice, |it| it.line, |_, _| {});
        merge(
            &mut self.listings,
            worker.listings,
            |it| (it.title.clone(), it.assembly.iter().find_map(|row| row.line)),
            |kept, it| {
                if it.seconds > kept.seconds {
                    *kept = it;
                }
            },
        );
    }

    /// Gives the number that each call now has.
    fn add_calls(&mut self, calls: Vec<Call>, procedures: &[usize]) -> Vec<usize> {
        let keys = self.calls.iter().map(|call| (call.caller, call.procedure));
        let mut known: FxHashMap<_, _> = keys.zip(0..).collect();
        let mut numbers: Vec<usize> = Vec::new();
        for call in calls {
            let (caller, procedure) = (call.caller.map(|n| numbers[n]), procedures[call.procedure]);
            let number = *known.entry((caller, procedure)).or_insert_with(|| {
                self.calls.push(Call { caller, procedure, own: 0.0 });
                self.calls.len() - 1
            });
            self.calls[number].own += call.own;
            numbers.push(number);
        }
        numbers
    }
}

/// Adds each new row to the one with its key, or else to the end. Gives the index of each.
fn merge<T, K: Eq + Hash>(
    rows: &mut Vec<T>,
    new: Vec<T>,
    key: impl Fn(&T) -> K,
    add: impl Fn(&mut T, T),
) -> Vec<usize> {
    let known: FxHashMap<K, usize> = rows.iter().map(&key).zip(0..).collect();
    let place = |row| match known.get(&key(&row)) {
        Some(&index) => {
            add(&mut rows[index], row);
            index
        }
        None => {
            rows.push(row);
            rows.len() - 1
        }
    };
    new.into_iter().map(place).collect()
}
