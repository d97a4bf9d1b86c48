//! Properties of the type system, tried on generated programs. `JUNCO_SEEDS=0..5000` chooses them.

#[path = "../support/binary.rs"]
mod binary;
mod generate;
#[path = "../support/random.rs"]
mod random;

use generate::{Style, TRIALS, definitions, render};
use random::Random;
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::process::Stdio;

const QUICK_SEEDS: Range<u64> = 0..40;
/// The interpreter ignores what types promise, and compiled code relies on it.
const MODES: [&str; 2] = ["--engine interp", "--check-facts --jit-threshold 0"];

fn seeds() -> Range<u64> {
    let chosen = std::env::var("JUNCO_SEEDS").ok().and_then(|text| {
        let (start, end) = text.split_once("..")?;
        Some(start.parse().ok()?..end.parse().ok()?)
    });
    chosen.unwrap_or(QUICK_SEEDS)
}

/// The output of a program that must be accepted, and must end well.
fn run(program: &str, mode: &str) -> String {
    let mut command = binary::command();
    command.arg("run").args(mode.split_whitespace()).arg("-");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{} with {mode}:\n{errors}\n{program}", output.status);
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn program(definitions: &str) -> String {
    let trials: String = (0..TRIALS).map(|index| format!("(report (trial-{index}))\n")).collect();
    format!("{}{definitions}\n{trials}", include_str!("prelude.scm"))
}

/// The definitions, each in one of the styles.
fn mix(definitions: &[String], styles: &[Style], random: &mut Random) -> String {
    let written = definitions.iter().map(|definition| {
        let style = styles[random.index(styles.len())];
        render(definition, style, random) + "\n"
    });
    written.collect()
}

#[test]
fn a_well_typed_program_fails_only_in_a_partial_primitive() {
    for seed in seeds() {
        let random = &mut Random(seed);
        let typed = mix(&definitions(random), &[Style::Typed], random);
        let program = program(&format!("(typed {typed})"));
        let output = run(&program, MODES[seed as usize % 2]);
        let is_allowed = |line: &str| {
            !line.contains("UNSOUND")
                && !line.starts_with("(blamed")
                && (!line.starts_with("(failed") || line.contains("division by zero"))
        };
        assert!(output.lines().all(is_allowed), "seed {seed}:\n{output}\n{program}");
        assert_eq!(output.lines().count(), TRIALS);
    }
}

#[test]
fn removing_annotations_keeps_the_result() {
    for seed in seeds() {
        let random = &mut Random(seed);
        let definitions = definitions(random);
        let expected = run(&program(&mix(&definitions, &[Style::Untyped], random)), MODES[0]);
        let some = &[Style::Untyped, Style::Partial, Style::Typed];
        for (styles, mode) in [(&some[2..], MODES[1]), (some, MODES[0]), (some, MODES[1])] {
            let program = program(&mix(&definitions, styles, random));
            assert_eq!(run(&program, mode), expected, "seed {seed}, {mode}:\n{program}");
        }
    }
}

#[test]
fn a_value_of_the_wrong_type_is_blamed_or_harmless() {
    let mut blames = 0;
    for seed in seeds() {
        let random = &mut Random(seed);
        let definitions = definitions(random);
        for odds in [8, 30] {
            let program = program(&mix(&definitions, &[Style::Faulty(odds), Style::Typed], random));
            let [interpreted, compiled] = MODES.map(|mode| run(&program, mode));
            assert!(!interpreted.contains("UNSOUND"), "seed {seed}:\n{interpreted}\n{program}");
            assert!(!interpreted.contains("(blamed typed)"), "seed {seed}:\n{program}");
            assert_eq!(compiled, interpreted, "seed {seed}:\n{program}");
            blames += interpreted.matches("(blamed untyped)").count();
        }
    }
    assert!(blames > 0, "no wrong value ever reached a boundary");
}

/// Compiled code relies on these, so each is tried against the procedure that it describes.
#[test]
fn built_ins_keep_to_their_signatures() {
    let in_rows =
        junco_ir::primitives::ROWS.iter().filter_map(|row| Some((row.name, row.signature?)));
    let mut signatures: Vec<_> = in_rows.chain(junco_types::signatures().clone()).collect();
    signatures.sort();
    let mut program = include_str!("signatures.scm").to_owned();
    for (name, ty) in signatures {
        let is_natural = junco_types::NEVER_NEGATIVE.split_whitespace().any(|own| own == name);
        let refine = if is_natural { "without-negatives" } else { "values" };
        program += &format!("(try '{name} (lambda () {name}) ({refine} '{ty}))\n");
    }
    for (name, ty) in junco_types::signatures_for_naturals() {
        program += &format!("(try '{name} (lambda () {name}) '{ty})\n");
    }
    for (name, ty) in junco_types::r6rs_signatures().iter().collect::<BTreeMap<_, _>>() {
        program += &format!("(try-r6rs '{name} (lambda () r6rs:{name}) '{ty})\n");
    }
    assert_eq!(run(&program, ""), "");
}
