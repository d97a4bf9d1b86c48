//! The REPL at a terminal: editing, history, completion and Ctrl-C.

use super::{commands, layout};
use crate::terminal::{self, Exit};
use junco::Vm;
use junco_os::signals;
use junco_syntax::read::{Text, skip};
use junco_vm::internal::VmInternals;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Editor, Event,
    EventContext, EventHandler, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use std::borrow::Cow;
use std::io::ErrorKind;
use std::path::PathBuf;

const GREETING: &str =
    concat!("junco ", env!("CARGO_PKG_VERSION"), ". Type ,help for help and Ctrl-D to leave.\n");
const HISTORY_LENGTH: usize = 2_000;

/// The width of a terminal that does not tell its own.
const USUAL_WIDTH: usize = 80;

pub struct Prompt {
    editor: Editor<Helper, DefaultHistory>,
    history: Option<PathBuf>,
}

fn broken(error: ReadlineError) -> Exit {
    Exit::FAILED.because(format!("cannot use the terminal: {error}"))
}

impl Prompt {
    pub fn start(vm: &mut Vm) -> Result<Prompt, Exit> {
        let mut editor = new_editor().map_err(broken)?;
        editor.bind_sequence(
            KeyEvent(KeyCode::Enter, Modifiers::NONE),
            EventHandler::Conditional(Box::new(Indenter)),
        );
        // The session is just as usable without a history file, so its errors are ignored.
        let history = history_file();
        history.iter().for_each(|path| _ = editor.load_history(path));
        let interrupter = vm.interrupter();
        signals::interrupt_on_ctrl_c(move || interrupter.interrupt());
        terminal::print(GREETING)?;
        Ok(Prompt { editor, history })
    }

    /// The next entry, or `None` after Ctrl-D.
    pub fn read(&mut self, vm: &mut Vm, prompt: &str) -> Result<Option<String>, Exit> {
        let (frontend, machine) = vm.internals();
        let environment = frontend.interaction_environment();
        let names = frontend.visible_names(environment).map(str::to_owned).collect();
        self.editor.set_helper(Some(Helper { names, brackets: MatchingBracketHighlighter::new() }));
        loop {
            match self.editor.readline(prompt) {
                Ok(text) => {
                    self.history.iter().for_each(|path| _ = self.editor.append_history(path));
                    // A Ctrl-C that came too late for the last entry is not meant for this one.
                    machine.take_interrupt();
                    return Ok(Some(text));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                    terminal::complain(
                        "the terminal sent a byte that is not UTF-8; the entry is dropped",
                    );
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(broken(error)),
            }
        }
    }

    pub fn width(&mut self) -> usize {
        self.editor.dimensions().map_or(USUAL_WIDTH, |(columns, _)| columns.into())
    }
}

/// Makes Enter start an indented line while a form is open.
struct Indenter;

impl ConditionalEventHandler for Indenter {
    fn handle(
        &self,
        _: &Event,
        _: RepeatCount,
        _: bool,
        context: &EventContext<'_>,
    ) -> Option<Cmd> {
        let typed = &context.line()[..context.pos()];
        // The first line follows the prompt, and the others start at the margin.
        let column = layout::indentation(&format!("  {typed}"));
        is_unfinished(context.line()).then(|| Cmd::Insert(1, format!("\n{:column$}", "")))
    }
}

fn new_editor() -> rustyline::Result<Editor<Helper, DefaultHistory>> {
    let config = Config::builder()
        .max_history_size(HISTORY_LENGTH)?
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        // The prompt would otherwise overwrite output that does not end its line.
        .check_cursor_position(true)
        .color_mode(if terminal::colour() { ColorMode::Enabled } else { ColorMode::Disabled });
    Editor::with_config(config.build())
}

fn history_file() -> Option<PathBuf> {
    match std::env::var_os("JUNCO_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(std::env::home_dir()?.join(".junco_history")),
    }
}

struct Helper {
    /// Every name that is bound.
    names: Vec<String>,
    brackets: MatchingBracketHighlighter,
}

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(completions(&line[..position], &self.names))
    }
}

/// Where the word at the end of `typed` starts, and what it could become.
fn completions(typed: &str, names: &[String]) -> (usize, Vec<String>) {
    let is_delimiter = |c: char| c.is_whitespace() || "()[]\"';`,@".contains(c);
    let before = typed.trim_end_matches(|c| !is_delimiter(c));
    let word = &typed[before.len()..];
    let candidates: Vec<&str> = match before {
        "," => commands::names().collect(),
        _ if word.is_empty() => return (typed.len(), vec!["  ".to_owned()]),
        _ => names.iter().map(String::as_str).collect(),
    };
    let mut found: Vec<_> =
        candidates.into_iter().filter(|name| name.starts_with(word)).map(str::to_owned).collect();
    found.sort();
    found.dedup();
    (before.len(), found)
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

fn is_unfinished(text: &str) -> bool {
    let mut text = Text::new(text.strip_prefix(',').unwrap_or(text), 0);
    loop {
        match skip(&mut text) {
            Ok(true) => {}
            Ok(false) => return false,
            Err(error) => return error.incomplete,
        }
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        self.brackets.highlight(line, position)
    }

    fn highlight_char(&self, line: &str, position: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(line, position, kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_names_and_commands() {
        let names = ["string?", "car", "string-ref", "string?"].map(str::to_owned);
        assert_eq!(
            completions("(é (str", &names),
            (5, vec!["string-ref".into(), "string?".into()])
        );
        assert_eq!(completions(",ti", &names), (1, vec!["time".into()]));
        assert_eq!(completions(",time (ca", &names), (7, vec!["car".into()]));
    }

    #[test]
    fn an_entry_goes_on_while_a_form_is_open() {
        for text in ["(+ 1", "1 \"a", "#| note", "'", ",time (f"] {
            assert!(is_unfinished(text), "{text}");
        }
        for text in ["", "(+ 1 #\\()", "\"(\" ; (", "1)", ",help", ","] {
            assert!(!is_unfinished(text), "{text}");
        }
    }
}
