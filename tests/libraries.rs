//! Runs the Scheme programs that test the built-in libraries, and the examples.
//!
//! - `tests/libraries/*.scm` hold tables of calls and results, and run in every mode.
//! - `tests/libraries/surface/` looks at all the libraries' exports at once.
//! - `examples/NAME.scm` must print `tests/examples/NAME.txt`.

#[path = "support/command.rs"]
#[expect(dead_code, reason = "these programs need no files written for them")]
mod command;

use command::Sandbox;
use libtest_mimic::{Arguments, Trial};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

const MODES: &[(&str, &str)] = &[
    ("interp", "--engine interp"),
    ("eager", "--jit-threshold 0"),
    ("warm", "--jit-threshold 3 --nursery 64k --gc-verify"),
];

fn main() -> io::Result<ExitCode> {
    let mut trials = Vec::new();
    for (mode, options) in MODES {
        for program in programs("tests/libraries")? {
            trials.push(trial(mode, options, &program, "", String::new()));
        }
        for program in programs("examples")? {
            let output = Path::new(ROOT).join("tests/examples").join(stem(&program) + ".txt");
            let expected = fs::read_to_string(output).unwrap_or_default();
            trials.push(trial(&format!("{mode}::examples"), options, &program, "", expected));
        }
    }
    let sources = format!(
        "'{ROOT}'/runtime/lib/*.sld '{ROOT}'/runtime/lib/*/*.sld '{ROOT}'/runtime/lib/rnrs/*/*.sld \
         '{ROOT}'/runtime/lib/srfi/*/*.sld \
         '{ROOT}'/tests/libraries/*.scm"
    );
    for name in ["exports", "coverage", "bad-arguments"] {
        let program = Path::new(ROOT).join(format!("tests/libraries/surface/{name}.scm"));
        trials.push(trial("surface", "", &program, &sources, String::new()));
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn programs(folder: &str) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "scm"));
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn trial(group: &str, options: &str, program: &Path, arguments: &str, expected: String) -> Trial {
    let path = program.display();
    let script = format!("junco run {options} -I '{ROOT}/tests/libraries' '{path}' {arguments}");
    Trial::test(format!("{group}::{}", stem(program)), move || {
        let outcome = Sandbox::new()?.run(&script, "")?;
        if outcome.exit_code == Some(0) && outcome.stdout == expected {
            return Ok(());
        }
        let (code, stdout, stderr) = (outcome.exit_code, outcome.stdout, outcome.stderr);
        Err(format!("$ {script}\nexit {code:?}\n{stdout}{stderr}--- expected\n{expected}").into())
    })
}
