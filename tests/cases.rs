//! Runs `tests/cases/*.cases` against the command, in the modes that `tests/cases/README.md` lists.

#[path = "support/case.rs"]
mod case;
#[path = "support/command.rs"]
mod command;
#[path = "support/sections.rs"]
mod sections;

use case::Case;
use command::{Outcome, Sandbox};
use libtest_mimic::{Arguments, Failed, Trial};
use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;

const MODES: &[(&str, &str)] = &[
    ("default", ""),
    ("interp", "--engine interp"),
    ("plain", "--engine interp -O 0"),
    ("eager", "--jit-threshold 0"),
    ("warm", "--jit-threshold 3"),
];
const STRESS: &str = "--gc-stress --gc-verify --jit-threshold 3";
const STEPS: &str = "--pause-budget 1us --gc-threads 2";
const COLLECTORS: &[&str] = &[
    "generational --pause-budget 1us",
    "semispace",
    "marksweep",
    "refcount",
    "nonpredictive",
    "immix",
    "none",
];
const ENGINES: &[(&str, &str)] = &[("jit", "--jit-threshold 3"), ("interp", "--engine interp")];

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases"))?;
    let mut paths = folder.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cases"));
    paths.sort();
    let mut trials = Vec::new();
    for path in paths {
        let cases = case::parse(&std::fs::read_to_string(&path)?)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        let file = path.file_stem().unwrap_or_default().to_string_lossy();
        for (index, case) in cases.into_iter().enumerate() {
            trials.extend(trials_of(Arc::new(case), &file, index));
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn trials_of(case: Arc<Case>, file: &str, index: usize) -> Vec<Trial> {
    let trial = |mode: &str, script: String| {
        let case = case.clone();
        // Under an emulator, a large case takes minutes.
        let is_too_slow = case.is_large && std::env::var_os("TARGET_RUNNER").is_some();
        Trial::test(format!("{mode}::{file}::{}", case.title), move || run(&case, &script))
            .with_ignored_flag(is_too_slow)
    };
    if !case.shell_lines.is_empty() {
        return vec![trial("shell", case.shell_lines.join("\n"))];
    }
    let with_options = |mode: &str, options: &str| {
        trial(mode, format!("junco run {options} '{}'", case.files[0].0))
    };
    let mut trials: Vec<Trial> =
        MODES.iter().map(|(mode, options)| with_options(mode, options)).collect();
    trials.extend((!case.is_large).then(|| with_options("stress", STRESS)));
    let in_steps = (!case.is_large).then(|| with_options("steps", &format!("{STRESS} {STEPS}")));
    trials.extend(in_steps.map(|trial| trial.with_ignored_flag(!index.is_multiple_of(8))));
    let pairings = ENGINES
        .iter()
        .flat_map(|engine| COLLECTORS.iter().map(move |collector| (collector, engine)));
    for (turn, (&collector, (engine, options))) in pairings.enumerate() {
        // A large case may make more garbage than there is memory.
        if !(case.is_large && collector == "none") {
            let trial = with_options(
                &format!("{}-{engine}", collector.split(' ').next().unwrap_or_default()),
                &format!("--gc {collector} {options}"),
            );
            trials
                .push(trial.with_ignored_flag(turn != index % (ENGINES.len() * COLLECTORS.len())));
        }
    }
    trials
}

fn run(case: &Case, script: &str) -> Result<(), Failed> {
    let sandbox = Sandbox::new()?;
    for (name, text) in &case.files {
        sandbox.write(name, text)?;
    }
    let outcome = sandbox.run(script, &case.stdin)?;
    let Some(fault) = fault(case, &outcome) else { return Ok(()) };
    let excerpt = |text: &str| text.chars().take(2000).collect::<String>();
    Err(format!(
        "{fault}\n$ {script}\n--- stdout\n{}\n--- stderr\n{}",
        excerpt(&outcome.stdout),
        excerpt(&outcome.stderr)
    )
    .into())
}

fn fault(case: &Case, outcome: &Outcome) -> Option<String> {
    if outcome.stderr.contains("panicked at") {
        return Some("it panicked".to_owned());
    }
    match outcome.exit_code {
        None => return Some("it was killed, or never finished".to_owned()),
        Some(code) if code != case.exit_code => {
            return Some(format!("exit {code}, expected {}", case.exit_code));
        }
        Some(_) => {}
    }
    if let Some(expected) =
        case.stdout.as_ref().filter(|&expected| expected != outcome.stdout.trim_end_matches('\n'))
    {
        return Some(format!("expected this output:\n{expected}"));
    }
    let lacking = |stream: &str, text: &str, parts: &[String]| {
        parts
            .iter()
            .find(|&part| !text.contains(part))
            .map(|part| format!("{stream} lacks {part:?}"))
    };
    lacking("stdout", &outcome.stdout, &case.stdout_has)
        .or_else(|| lacking("stderr", &outcome.stderr, &case.stderr_has))
}
