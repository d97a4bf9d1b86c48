//! The format of `.cases` files, which `tests/cases/README.md` describes.

use crate::sections::split_at_marker;

#[derive(Default)]
pub struct Case {
    pub title: String,
    pub shell_lines: Vec<String>,
    pub is_large: bool,
    /// Each name and text.
    pub files: Vec<(String, String)>,
    pub stdin: String,
    pub stdout: Option<String>,
    pub stdout_has: Vec<String>,
    pub stderr_has: Vec<String>,
    pub exit_code: i32,
}

pub fn parse(text: &str) -> Result<Vec<Case>, String> {
    split_at_marker(text, "=== ").1.into_iter().map(parse_case).collect()
}

fn parse_case(text: &str) -> Result<Case, String> {
    let (head, sections) = split_at_marker(text, "--- ");
    let mut head = head.lines();
    let mut case = Case { title: head.next().unwrap_or_default().to_owned(), ..Case::default() };
    for line in head {
        case.shell_lines.extend(line.strip_prefix("$ ").map(str::to_owned));
        case.is_large |= line == "large";
    }
    for section in sections {
        let (label, body) = section.split_once('\n').unwrap_or((section, ""));
        let body = body.trim_end_matches('\n');
        match label.split_whitespace().collect::<Vec<_>>()[..] {
            ["file"] => case.files.push(("main.scm".to_owned(), format!("{body}\n"))),
            ["file", name] => case.files.push((name.to_owned(), format!("{body}\n"))),
            ["stdin"] => case.stdin = format!("{body}\n"),
            ["stdout"] => case.stdout = Some(body.to_owned()),
            ["stdout", "has"] => case.stdout_has.extend(body.lines().map(str::to_owned)),
            ["stderr", "has"] => case.stderr_has.extend(body.lines().map(str::to_owned)),
            ["exit", code] if let Ok(code) = code.parse() => case.exit_code = code,
            _ => return Err(format!("{}: unknown section '--- {label}'", case.title)),
        }
    }
    if case.stdout.is_none()
        && case.stdout_has.is_empty()
        && case.stderr_has.is_empty()
        && case.exit_code == 0
    {
        return Err(format!("{}: expects nothing", case.title));
    }
    if case.shell_lines.is_empty() && case.files.is_empty() {
        return Err(format!("{}: runs nothing", case.title));
    }
    case.is_large |= case.files.iter().any(|(_, text)| has_large_number(text));
    Ok(case)
}

/// A number of five digits or more is usually a count of rounds.
fn has_large_number(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 5)
}
