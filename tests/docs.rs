//! Runs the examples in the README and in `docs/`.
//!
//! A `console` block is a shell session: `$` lines are run, and the other lines are what they print,
//! with a line of `...` for any number of lines. A block whose fence names a file after the language,
//! as in "scheme main.scm", is written to that file for the page's sessions. The Rust examples of
//! `docs/embedding.md` are doctests.

#[path = "support/command.rs"]
#[expect(dead_code, reason = "a session shows both outputs together, and no exit code")]
mod command;

use command::Sandbox;
use libtest_mimic::{Arguments, Failed, Trial};
use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn main() -> io::Result<ExitCode> {
    let mut pages = vec![Path::new(ROOT).join("README.md")];
    for entry in fs::read_dir(Path::new(ROOT).join("docs"))? {
        pages.extend(
            Some(entry?.path()).filter(|path| path.extension().is_some_and(|end| end == "md")),
        );
    }
    pages.sort();
    let mut trials = Vec::new();
    for page in pages {
        let text = fs::read_to_string(&page)?;
        if blocks(&text).any(|(fence, _)| fence == "console") {
            let name = page.file_name().unwrap_or_default().display().to_string();
            trials.push(Trial::test(name, move || run_page(&text)));
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

/// What follows each opening fence, and the text up to the closing one.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn run_page(page: &str) -> Result<(), Failed> {
    let sandbox = Sandbox::new()?;
    sandbox.run(&format!("ln -s '{ROOT}/examples' '{ROOT}/benches' ."), "")?;
    for (fence, text) in blocks(page) {
        if let Some((_, file)) = fence.split_once(' ') {
            sandbox.write(file, &format!("{text}\n"))?;
        } else if fence == "console" {
            let (commands, expected): (Vec<_>, Vec<_>) =
                text.lines().partition(|line| line.starts_with("$ "));
            let script: String =
                commands.iter().map(|command| format!("\n{}", &command[2..])).collect();
            let output = sandbox.run(&format!("set +e; exec 2>&1{script}"), "")?.stdout;
            if !matches(&expected, &output.lines().map(str::trim_end).collect::<Vec<_>>()) {
                return Err(format!("the page shows:\n{text}\nbut the output is:\n{output}").into());
            }
        }
    }
    Ok(())
}

fn matches(expected: &[&str], output: &[&str]) -> bool {
    match (expected, output) {
        (["...", rest @ ..], _) => {
            (0..=output.len()).any(|skipped| matches(rest, &output[skipped..]))
        }
        ([wanted, rest @ ..], [line, later @ ..]) => wanted == line && matches(rest, later),
        _ => expected.is_empty() && output.is_empty(),
    }
}
