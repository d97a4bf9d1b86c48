//! Runs the text tests of the passes, the IR's parser and its verifier, in `tests/passes/*.txt`.
//!
//! `docs/testing.md` describes their format. `JUNCO_REFRESH=1` rewrites each expected output.

#[path = "support/profiled.rs"]
mod profiled;
#[path = "support/sections.rs"]
mod sections;

use junco_frontend::image::Image;
use junco_frontend::{Cursor, Frontend};
use junco_ir::optimise::{Caution, Request, build, improve, run_pass};
use junco_ir::options::{Options, Pass};
use junco_ir::primitives::Prim;
use junco_ir::program::Program;
use junco_ir::text::{parse, parse_units, print, print_unit};
use junco_ir::verify::{Stage, verify, verify_needs};
use junco_vm::internal::BUILTIN_LIBRARIES;
use libtest_mimic::{Arguments, Failed, Trial};
use profiled::Profiled;
use sections::split_at_marker;
use std::path::Path;
use std::process::ExitCode;

fn main() -> std::io::Result<ExitCode> {
    let mut trials = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/passes"))? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        trials.push(Trial::test(name, move || check_file(&path)));
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn check_file(path: &Path) -> Result<(), Failed> {
    let text = std::fs::read_to_string(path)?;
    let (introduction, cases) = split_at_marker(&text, "=== ");
    let mut refreshed = introduction.to_owned();
    let mut differences = String::new();
    for case in cases {
        let (given, expected) = case.split_once("--- output\n").unwrap_or((case, ""));
        let title = given.lines().next().unwrap_or_default();
        let found = output(given)
            .map_err(|failed| format!("{title}: {}", failed.message().unwrap_or_default()))?;
        if found.trim_end() != expected.trim_end() {
            differences += &format!("=== {title}\n--- expected\n{expected}--- found\n{found}\n");
        }
        refreshed += &format!("=== {}\n--- output\n{}\n\n", given.trim_end(), found.trim_end());
    }
    if std::env::var_os("JUNCO_REFRESH").is_some() {
        return Ok(std::fs::write(path, refreshed.trim_end().to_owned() + "\n")?);
    }
    if differences.is_empty() { Ok(()) } else { Err(differences.into()) }
}

fn output(case: &str) -> Result<String, Failed> {
    let (head, sections) = split_at_marker(case, "--- ");
    let options: Vec<(&str, &str)> =
        head.lines().skip(1).map(|line| line.split_once(' ').unwrap_or((line, ""))).collect();
    match (sections.first().and_then(|section| section.split_once('\n')), &options[..]) {
        (Some(("scheme", source)), _) => lower(source, &options),
        (Some(("ir", text)), [("verify", "needs")]) => unmet_need(text),
        (Some(("ir", text)), [("verify", stage)]) => {
            Ok(complaint(text, stage).unwrap_or("ok".to_owned()))
        }
        (Some(("ir", text)), [("optimise", ""), disabled @ ..]) => optimise_whole(text, disabled),
        (Some(("ir", text)), _) => optimise(text, &options),
        _ => Err("expected `--- scheme` or `--- ir`".into()),
    }
}

fn pass(name: &str) -> Result<Pass, Failed> {
    Ok(Pass::named(name).ok_or(format!("there is no pass `{name}`"))?)
}

fn lower(source: &str, options: &[(&str, &str)]) -> Result<String, Failed> {
    let mut program = Program::new(Options::default());
    program.is_whole = true;
    for &option in options {
        match option {
            ("level", level) => program.options.level = level.parse()?,
            ("disable", name) => program.options.disabled.push(pass(name)?),
            ("open", "") => program.is_whole = false,
            _ => return Err(format!("unknown option {option:?}").into()),
        }
    }
    let mut frontend =
        Frontend::new(Image::new(BUILTIN_LIBRARIES), Prim::for_frontend(), Default::default());
    let file = frontend.add_text("test.scm", source, 1).map_err(|error| format!("{error:?}"))?;
    let forms = frontend.program(&mut Cursor::new(file)).map_err(|errors| format!("{errors:?}"))?;
    program.load(forms, &mut frontend);
    let main = program.functions.iter().find(|(_, info)| info.name.as_deref() == Some("main"));
    let main = main.ok_or("the program defines no `main`")?.0;
    let loaded = program.functions.len();
    program.baseline(main);
    let inner: Vec<_> = program
        .functions
        .iter()
        .skip(loaded)
        .filter(|(_, info)| !info.builtin)
        .map(|(id, _)| id)
        .collect();
    let mut text = String::new();
    for id in [main].into_iter().chain(inner) {
        let baseline = program.baseline(id);
        verify(&program, &baseline.function, Stage::Baseline(id))?;
        text += &print(&program, id, &baseline.function);
    }
    round_trip(&text)?;
    Ok(renumber(&text))
}

fn optimise(text: &str, options: &[(&str, &str)]) -> Result<String, Failed> {
    let mut program = Program::default();
    let (id, mut unit) =
        parse_units(&mut program, text)?.into_iter().next().ok_or("there is no function")?;
    verify(&program, &unit.function, Stage::Optimised)?;
    let was_justified = verify_needs(&program, &mut unit).is_ok();
    for &option in options {
        if !(option.0 == "run" && run_pass(&mut unit, pass(option.1)?)) {
            return Err(format!("cannot do {option:?}").into());
        }
        verify(&program, &unit.function, Stage::Optimised)?;
        // Vectorising comes after this check, since it relies on facts about other rounds.
        if was_justified && option.1 != Pass::Vectorise.name() {
            verify_needs(&program, &mut unit)?;
        }
    }
    let text = print_unit(&program, id, &unit);
    round_trip(&text)?;
    Ok(text)
}

fn optimise_whole(text: &str, disabled: &[(&str, &str)]) -> Result<String, Failed> {
    let mut program = Program::default();
    for &(_, name) in disabled {
        program.options.disabled.push(pass(name)?);
    }
    let functions = parse(&mut program, text)?;
    let function = functions.first().ok_or("there is no function")?.0;
    let mut host = Profiled::new(program, functions);
    let request =
        Request { function, loop_head: None, caution: Caution::Bold, interruptible: false };
    let mut unit = build(&mut host, request).ok_or("the function is too large")?;
    improve(&mut unit, request, &host.program.options, Some(&host.program));
    Ok(print_unit(&host.program, function, &unit))
}

fn unmet_need(text: &str) -> Result<String, Failed> {
    let mut program = Program::default();
    let (_, mut unit) =
        parse_units(&mut program, text)?.into_iter().next().ok_or("there is no function")?;
    verify(&program, &unit.function, Stage::Optimised)?;
    Ok(verify_needs(&program, &mut unit).map_or_else(|violation| violation.0, |()| "ok".to_owned()))
}

fn complaint(text: &str, stage: &str) -> Option<String> {
    let mut program = Program::default();
    let functions = match parse(&mut program, text) {
        Ok(functions) => functions,
        Err(error) => return Some(error.to_string()),
    };
    let stage = |id| if stage == "baseline" { Stage::Baseline(id) } else { Stage::Optimised };
    functions
        .iter()
        .find_map(|(id, function)| verify(&program, function, stage(*id)).err())
        .map(|violation| violation.0)
}

/// Comments name things that the text does not define, so they need not come back.
fn round_trip(text: &str) -> Result<(), Failed> {
    let mut program = Program::default();
    let units = parse_units(&mut program, text)?;
    let again: String = units.iter().map(|(id, unit)| print_unit(&program, *id, unit)).collect();
    let code = |line: &str| line.split("  ;").next().map(str::to_owned);
    if text.lines().map(code).eq(again.lines().map(code)) {
        Ok(())
    } else {
        Err(format!("{text}parsed back as\n{again}").into())
    }
}

/// Numbers functions and globals as they appear, so that a change to the libraries alters no test.
fn renumber(text: &str) -> String {
    let mut seen: Vec<&str> = Vec::new();
    let mut result = String::new();
    for piece in text.split_inclusive([' ', '.', '\n']) {
        let word = piece.trim_end_matches([' ', '.', '\n']);
        match word.split_at_checked(1) {
            Some((kind @ ("f" | "g"), number)) if number.parse::<u32>().is_ok() => {
                if !seen.contains(&word) {
                    seen.push(word);
                }
                let earlier = seen
                    .iter()
                    .take_while(|&&other| other != word)
                    .filter(|other| other.starts_with(kind));
                result += &format!("{kind}{}{}", earlier.count(), &piece[word.len()..]);
            }
            _ => result += piece,
        }
    }
    result
}
