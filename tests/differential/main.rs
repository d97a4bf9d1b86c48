//! Runs generated programs in the plain interpreter and in other modes, and compares what they print.
//!
//! `JUNCO_SEEDS=0..100000` chooses the programs. One that shows a difference is reduced and printed.
//! `JUNCO_MODE='--gc-stress --gc-threads 2'` runs them with those options in place of the usual modes.

#[path = "../support/binary.rs"]
mod binary;
mod generate;
mod grammar;
#[path = "../support/random.rs"]
mod random;
mod reduce;

use generate::Tree;
use junco_ir::options::Pass;
use random::Random;
use std::io::Write;
use std::ops::Range;
use std::process::Stdio;

const PRELUDE: &str = include_str!("prelude.scm");
const LIBRARIES: &str =
    "(import (scheme base) (scheme case-lambda) (scheme char) (scheme inexact) (scheme lazy)
        (scheme eval) (scheme repl) (scheme write) (junco base) (junco types) (srfi 4) (srfi 151))";
const REFERENCE: &str = "--engine interp -O 0";
const QUICK_SEEDS: Range<u64> = 0..400;
/// How many programs share a process, so that the prelude is compiled once for them all.
const BATCH: u64 = 20;
const MOST_REPORTS: usize = 5;

/// Everything that two runs must agree on.
#[derive(PartialEq)]
struct Behaviour {
    stdout: String,
    stderr: String,
    exit_code: Option<i32>,
}

fn run(program: &Tree, options: &str) -> Behaviour {
    let mut command = binary::command();
    command.arg("run").args(options.split_whitespace()).arg("-");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let text = format!("{LIBRARIES}\n{PRELUDE}{program}");
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    // The options are picked at random, and junco warns of one that its collector ignores.
    let is_about_program = |line: &&str| !line.starts_with("warning: --");
    Behaviour {
        stdout: text(&output.stdout),
        stderr: text(&output.stderr).split_inclusive('\n').filter(is_about_program).collect(),
        exit_code: output.status.code(),
    }
}

/// The default level with a profile to speculate from; the same with every fact checked and one pass
/// left out, each in its turn; and one mode that the seed picks.
fn modes(seed: u64) -> Vec<String> {
    if let Ok(options) = std::env::var("JUNCO_MODE") {
        return vec![options];
    }
    let left_out = Pass::ALL[(seed / BATCH) as usize % Pass::ALL.len()].name();
    let mut random = Random(!seed);
    let mut pick = |choices: &[&'static str]| *random.pick(choices).unwrap();
    let collectors = [
        "generational",
        "generational",
        "generational --pause-budget 1us",
        "semispace",
        "marksweep",
        "refcount",
        "nonpredictive",
        "immix",
        "none",
    ];
    vec![
        format!("--jit-threshold {}", pick(&["5", "12", "25", "60"])),
        format!("--check-facts --disable {left_out} --jit-threshold {}", pick(&["5", "12", "25"])),
        format!(
            "--check-facts -O {} --jit-threshold {} --gc {} {}",
            pick(&["0", "1", "2", "2"]),
            // From 100 on, code is compiled on a second thread while the collector runs.
            pick(&["0", "0", "1", "3", "20", "100", "100"]),
            pick(&collectors),
            pick(&["", "", "--nursery 16k --gc-verify --gc-threads 2", "--gc-stress"])
        ),
    ]
}

fn first_difference(expected: &Behaviour, found: &Behaviour) -> String {
    let lines =
        expected.stdout.lines().zip(found.stdout.lines()).find(|(a, b)| a != b).unwrap_or_default();
    let stderr: String = found.stderr.chars().take(1500).collect();
    format!(
        "expected: {}\n   found: {}\n    exit: {:?}\n{stderr}",
        lines.0, lines.1, found.exit_code
    )
}

fn fault(seeds: Range<u64>) -> Option<String> {
    let mut productions = grammar::productions();
    // Lowering can do more for a file that never mentions `call/cc`, and for one without `eval`.
    let seed = seeds.start;
    productions.retain(|production| !production.uses_call_cc || (seed / BATCH).is_multiple_of(2));
    productions.retain(|production| !production.uses_eval || (seed / BATCH).is_multiple_of(3));
    let program = Tree::Parts(
        None,
        seeds.clone().map(|seed| generate::program(&productions, seed)).collect(),
    );
    let expected = run(&program, REFERENCE);
    if expected.exit_code != Some(0) {
        return Some(format!(
            "seeds {seeds:?} fail with {REFERENCE}:\n{program}{}",
            expected.stderr
        ));
    }
    let mode = modes(seed).into_iter().find(|mode| run(&program, mode) != expected)?;
    let program = reduce::reduce(program, &productions, |program| {
        let expected = run(program, REFERENCE);
        expected.exit_code == Some(0)
            && expected.stderr.is_empty()
            && run(program, &mode) != expected
    });
    let difference = first_difference(&run(&program, REFERENCE), &run(&program, &mode));
    Some(format!(
        "seeds {seeds:?} differ with {mode}; after tests/differential/prelude.scm:\n{program}{difference}"
    ))
}

#[test]
fn every_mode_agrees_with_the_plain_interpreter() {
    let seeds = std::env::var("JUNCO_SEEDS").map_or(QUICK_SEEDS, |seeds| {
        let (start, end) = seeds.split_once("..").expect("JUNCO_SEEDS is a range, such as 0..1000");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let batches =
        seeds.clone().step_by(BATCH as usize).map(|first| first..seeds.end.min(first + BATCH));
    let faults = batches.filter_map(fault).inspect(|report| println!("{report}\n"));
    assert_eq!(faults.take(MOST_REPORTS).count(), 0, "some programs behave differently");
}
