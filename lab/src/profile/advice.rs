//! What to try, where the figures make the cause of a cost plain.

use super::names::Names;
use super::{Advice, Line, Procedure, Profile, Run, loops};
use junco_gc::Bytes;
use junco_ir::function::Op;
use junco_machine::{Activity, Position, Spot};
use rustc_hash::FxHashMap;

/// A cost is worth advice from this share of the run.
const NOTABLE: f64 = 0.1;
/// A shorter run has too few samples, and spends most of them on starting.
const LEAST_SECONDS: f64 = 0.05;
const LEAST_BYTES: usize = 4 << 20;
/// Code that exits this often has outlasted several attempts at compiling it.
const MANY_EXITS: u64 = 20_000;
/// A call matters beside a callee of up to this many bytes of machine code, if that has no loop.
const SMALL_CALLEE: usize = 600;

pub fn on_figures(profile: &Profile, compiles: bool) -> Vec<Advice> {
    let mut advice = on_allocations(profile);
    for exit in profile.exits.iter().filter(|exit| exit.count >= MANY_EXITS) {
        let text = format!(
            "compiled code keeps leaving for the interpreter: {}. Give this operation one type of \
             value, or handle the other case in a procedure of its own",
            exit.reason
        );
        advice.push(Advice { line: exit.line, text });
    }
    let whole = profile.seconds();
    if whole < LEAST_SECONDS {
        return advice;
    }
    for procedure in profile.procedures.iter().filter(|it| compiles && it.definition.is_some()) {
        if procedure.interpreted > (2.0 * NOTABLE * whole).max(LEAST_SECONDS) {
            let text = format!(
                "{} is hot, yet mostly interpreted. --jit-log events tells whether it is too large to \
                 compile, or keeps exiting",
                procedure.name
            );
            advice.push(Advice { line: procedure.definition, text });
        }
    }
    advice.extend(
        profile.procedures.iter().filter(|it| it.own > 3.0 * NOTABLE * whole).find_map(on_lists),
    );
    let collecting = profile.seconds_in(Activity::Collecting) / whole;
    let most_kept = profile.allocations.iter().max_by_key(|site| site.survived);
    if let Some(site) = most_kept.filter(|site| collecting > 3.0 * NOTABLE && site.survived > 0) {
        let text = format!(
            "the collector takes {:.0}% of the time, and most of what survives is made here. Keep less \
             of it, or try --min-heap",
            100.0 * collecting
        );
        advice.push(Advice { line: site.line, text });
    }
    advice
}

/// For a built-in procedure that walks a list at each call.
fn on_lists(procedure: &Procedure) -> Option<Advice> {
    let remedy = match &procedure.name[..] {
        _ if procedure.definition.is_some() => return None,
        "assq" | "assv" | "assoc" | "memq" | "memv" | "member" => {
            "A hash table finds a key at once"
        }
        "list-ref" | "list-tail" | "list-set!" | "length" => "A vector has any element at once",
        "append" => "To build a list, cons onto it and reverse it at the end",
        _ => return None,
    };
    Some(Advice {
        line: None,
        text: format!("{} walks a list at each call. {remedy}", procedure.name),
    })
}

fn on_allocations(profile: &Profile) -> Vec<Advice> {
    let whole: usize = profile.allocations.iter().map(|site| site.bytes).sum();
    let least = LEAST_BYTES.max((NOTABLE * whole as f64) as usize);
    let notable = profile.allocations.iter().filter(|site| site.bytes >= least);
    notable
        .filter_map(|site| {
            let cause = match &site.type_name[..] {
                "float" => {
                    "floats are boxed here, as those outside about 1e-19 to 4e19 are when they are \
                     stored or passed. An f64vector holds any without a box"
                }
                "bignum" => {
                    "integers pass 2^60 here, and become bignums. Reduce or mask them sooner"
                }
                "ratio" => {
                    "exact division makes ratios here. Use quotient or floats if they will do"
                }
                "assigned variable" => {
                    "a variable is boxed here, since it is both assigned and captured by a closure"
                }
                _ => return None,
            };
            Some(Advice { line: site.line, text: format!("{cause} ({})", Bytes(site.bytes)) })
        })
        .collect()
}

pub fn on_code(run: &Run<'_>, names: &mut Names<'_>, whole: f64) -> Vec<Advice> {
    let least = NOTABLE * whole.max(LEAST_SECONDS);
    let mut advice = on_calls(run, names, least);
    advice.extend(loops::not_vectorised(run, names, least));
    advice
}

/// Finds the calls of small procedures that take much of the time, and were not inlined.
fn on_calls(run: &Run<'_>, names: &mut Names<'_>, least: f64) -> Vec<Advice> {
    let journal = &run.recording.journal;
    let mut calls = FxHashMap::<(Line, usize, bool), f64>::default();
    for sample in run.recording.samples.iter() {
        let mut places = sample.spots().map(|spot| match spot {
            Spot::Compiled(address) => journal.locate(address),
            _ => None,
        });
        let (Some(Some((callee, _))), Some(Some((caller, offset)))) =
            (places.next(), places.next())
        else {
            continue;
        };
        let (callee, caller) = (&journal.compilations[&callee], &journal.compilations[&caller]);
        let is_small = callee.bytes.len() <= SMALL_CALLEE && is_straight(&callee.unit.function);
        let Some(inst) = caller.instruction_at(offset).filter(|_| is_small) else { continue };
        if let Some(line) = names.user_line(&Position::in_compilation(caller, Some(inst))) {
            let key =
                (line, names.function(callee.request.function), caller.unit.op(inst) == Op::Call);
            *calls.entry(key).or_default() += sample.weight.as_secs_f64();
        }
    }
    let mut by_site: FxHashMap<(Line, bool), (f64, Vec<&str>)> = FxHashMap::default();
    for (&(line, callee, is_unknown), seconds) in &calls {
        let (sum, callees) = by_site.entry((line, is_unknown)).or_default();
        *sum += seconds;
        callees.push(&names.procedures[callee].name);
    }
    let notable = by_site.into_iter().filter(|(_, (sum, _))| *sum > least);
    let mut advice: Vec<_> = notable
        .map(|((line, is_unknown), (_, mut callees))| {
            callees.sort_unstable();
            callees.dedup();
            let cause = match is_unknown {
                true => "only a call that has had one or two callees is",
                false => "its caller is too large already, or the pass inline-hot is off",
            };
            let callees = callees[..callees.len().min(4)].join(", ");
            Advice {
                line: Some(line),
                text: format!("the call of {callees} is not inlined: {cause}"),
            }
        })
        .collect();
    advice.sort_by_key(|advice| advice.line);
    advice
}

/// Whether a function has no loop, and waits in no call.
fn is_straight(function: &junco_ir::function::Function) -> bool {
    let mut insts = function.blocks.values().flat_map(|block| &block.insts);
    !insts.any(|&inst| matches!(function.insts[inst].op, Op::Call | Op::CallKnown(_)))
        && junco_ir::cfg::Cfg::of(function).loops().is_empty()
}

#[cfg(test)]
mod tests {
    use super::super::{Allocation, Exit, Sample};
    use super::*;

    const LINE: Option<Line> = Some(Line { file: 0, number: 7 });

    /// A run with one sample of each activity.
    fn run_of(activities: &[(Activity, f64)]) -> Profile {
        let sample = |&(activity, seconds)| Sample { moment: 0.0, seconds, activity, call: 0 };
        Profile { samples: activities.iter().map(sample).collect(), ..Profile::default() }
    }

    fn procedure(name: &str, definition: Option<Line>, own: f64, interpreted: f64) -> Procedure {
        Procedure { name: name.to_owned(), definition, own, total: own, interpreted }
    }

    fn site(type_name: &str, bytes: usize, survived: usize) -> Allocation {
        Allocation { line: LINE, type_name: type_name.to_owned(), bytes, survived }
    }

    fn says(profile: &Profile, words: &str) -> bool {
        on_figures(profile, true).iter().any(|advice| advice.text.contains(words))
    }

    #[test]
    fn a_walk_of_lists_must_be_built_in_and_much_of_a_run_that_is_long_enough() {
        let is_advised = |whole, own, definition| {
            let procedures = vec![procedure("assoc", definition, own, 0.0)];
            says(&Profile { procedures, ..run_of(&[(Activity::Compiled, whole)]) }, "assoc walks")
        };
        assert!(is_advised(1.0, 0.5, None));
        assert!(!is_advised(1.0, 0.1, None));
        assert!(!is_advised(0.01, 0.01, None));
        assert!(!is_advised(1.0, 0.5, LINE));
    }

    #[test]
    fn hot_interpreted_code_is_news_only_if_there_is_a_compiler() {
        let procedures = vec![procedure("huge", LINE, 0.9, 0.8)];
        let profile = Profile { procedures, ..run_of(&[(Activity::Interpreted, 1.0)]) };
        assert!(says(&profile, "huge is hot, yet mostly interpreted"));
        assert!(on_figures(&profile, false).is_empty());
    }

    #[test]
    fn boxes_must_be_many_and_much_of_all_that_is_allocated() {
        let is_advised = |floats, pairs| {
            let allocations = vec![site("pair", pairs, 0), site("float", floats, 0)];
            says(&Profile { allocations, ..Profile::default() }, "floats are boxed")
        };
        assert!(is_advised(8 << 20, 8 << 20));
        assert!(!is_advised(1 << 20, 0));
        assert!(!is_advised(8 << 20, 1 << 30));
    }

    #[test]
    fn a_busy_collector_is_blamed_on_what_survives() {
        let is_advised = |collecting, survived| {
            let run = run_of(&[(Activity::Compiled, 1.0), (Activity::Collecting, collecting)]);
            let allocations = vec![site("pair", 100, survived)];
            says(&Profile { allocations, ..run }, "the collector takes")
        };
        assert!(is_advised(1.0, 50));
        assert!(!is_advised(0.1, 50));
        assert!(!is_advised(1.0, 0));
    }

    #[test]
    fn a_few_exits_are_normal() {
        let is_advised = |count| {
            let exits = vec![Exit { line: LINE, reason: String::new(), count, moments: vec![] }];
            says(&Profile { exits, ..Profile::default() }, "keeps leaving")
        };
        assert!(is_advised(1_000_000));
        assert!(!is_advised(500));
    }
}
