//! `junco --lang L`: a REPL for one of the calculi.

use crate::terminal::{self, Exit};
use junco::{ErrorKind, Vm};
use junco_calculi::Language;
use junco_calculi::machine::Halt;
use junco_calculi::session::{self, Refusal, Session};
use junco_frontend::Cursor;
use junco_os::signals;
use junco_syntax::decode::decode;
use junco_syntax::read::{Text, skip};
use junco_vm::internal::VmInternals;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use std::io::{self, BufRead, IsTerminal};

pub fn run(vm: &mut Vm, language: Language) -> Result<(), Exit> {
    let mut input = Input::open()?;
    if let Input::Terminal(_) = input {
        let interrupter = vm.interrupter();
        signals::interrupt_on_ctrl_c(move || interrupter.interrupt());
        terminal::print(&format!(
            "junco {}, in {language}. Ctrl-D leaves.\n",
            env!("CARGO_PKG_VERSION")
        ))?;
    }
    let mut repl = Repl { session: session::start(language, vm.selection().seed), vm };
    let (mut entry, mut first_line, mut lines) = (String::new(), 1, 0);
    loop {
        let prompt = if entry.is_empty() {
            format!("{language}> ")
        } else {
            format!("{:1$}> ", "", language.name().len())
        };
        let is_last = match input.line(&prompt)? {
            Line::Text(line) => {
                (entry, lines) = (entry + line.trim_end_matches(['\r', '\n']) + "\n", lines + 1);
                false
            }
            Line::Cancelled => {
                entry.clear();
                false
            }
            Line::End => true,
        };
        if is_blank(&entry) || repl.enter(&entry, input.name(), first_line, is_last)? {
            (entry, first_line) = (String::new(), lines + 1);
        }
        if is_last {
            return Ok(());
        }
    }
}

fn is_blank(entry: &str) -> bool {
    entry.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with("//"))
}

enum Input {
    Terminal(Box<DefaultEditor>),
    Pipe,
}

enum Line {
    Text(String),
    /// By Ctrl-C.
    Cancelled,
    End,
}

fn unreadable(cause: impl std::fmt::Display) -> Exit {
    Exit::USAGE.because(format!("cannot read standard input: {cause}"))
}

impl Input {
    fn open() -> Result<Self, Exit> {
        if !io::stdin().is_terminal() {
            return Ok(Input::Pipe);
        }
        let config = rustyline::Config::builder().auto_add_history(true).build();
        Ok(Input::Terminal(Box::new(DefaultEditor::with_config(config).map_err(unreadable)?)))
    }

    fn name(&self) -> &'static str {
        if let Input::Pipe = self { "<stdin>" } else { "<repl>" }
    }

    fn line(&mut self, prompt: &str) -> Result<Line, Exit> {
        let Input::Terminal(editor) = self else {
            let mut bytes = Vec::new();
            if io::stdin().lock().read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
                return Ok(Line::End);
            }
            return Ok(Line::Text(decode(&bytes).map_err(unreadable)?.text.into_owned()));
        };
        match editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(error)),
        }
    }
}

struct Repl<'a> {
    vm: &'a mut Vm,
    /// `None` for `j`.
    session: Option<Box<dyn Session>>,
}

impl Repl<'_> {
    /// Says whether the entry is over. Unless it `is_last`, one that stops short waits for a line.
    fn enter(
        &mut self,
        text: &str,
        name: &str,
        first_line: usize,
        is_last: bool,
    ) -> Result<bool, Exit> {
        let (frontend, machine) = self.vm.internals();
        // A Ctrl-C that came too late for the last entry is not meant for this one.
        machine.take_interrupt();
        if self.session.is_none() && !is_last && has_open_form(text) {
            return Ok(false);
        }
        let file = frontend
            .add_text(name, text, first_line)
            .map_err(|error| Exit::FAILED.because(&error.message))?;
        let Some(session) = &mut self.session else {
            return self.run_j(Cursor::form_by_form(file, None)).map(|()| true);
        };
        match session.enter(&file, &mut || machine.take_interrupt()) {
            Ok(answer) if answer.is_empty() => {}
            Ok(answer) => terminal::print(&(answer + "\n"))?,
            Err(Refusal::Unfinished(_)) if !is_last => return Ok(false),
            Err(
                Refusal::Unfinished(error)
                | Refusal::Halted(Halt::Stuck(error) | Halt::Refused(error)),
            ) => {
                terminal::show(&error, frontend.sources());
            }
            Err(Refusal::Rejected(errors)) => _ = super::reject(self.vm, &errors),
            Err(Refusal::Halted(Halt::TooLarge(message))) => terminal::complain(message),
            Err(Refusal::Halted(Halt::OutOfSteps)) => terminal::complain("interrupted"),
        }
        Ok(true)
    }

    fn run_j(&mut self, entry: Cursor) -> Result<(), Exit> {
        match self.vm.run_program(entry, terminal::show_warnings) {
            Ok(_) => {}
            // That is how `abort` ends an entry.
            Err(error) if error.kind() == ErrorKind::Exit(0) => {}
            Err(error) if matches!(error.kind(), ErrorKind::Exit(_)) => return Err(error.into()),
            Err(error) => terminal::say(&error.report(terminal::colour())),
        }
        Ok(())
    }
}

fn has_open_form(text: &str) -> bool {
    let mut text = Text::new(text, 0);
    let mut forms = std::iter::repeat_with(|| skip(&mut text));
    forms
        .find(|found| !matches!(found, Ok(true)))
        .is_some_and(|end| end.is_err_and(|error| error.incomplete))
}
