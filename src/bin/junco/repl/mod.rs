//! The REPL.

mod commands;
mod editor;
mod piped;

use crate::terminal::{self, Exit};
use junco::{Builder, ErrorKind, Value, Vm};
use junco_frontend::Cursor;
use junco_os::signals;
use junco_vm::internal::VmInternals;
use std::io::IsTerminal;

/// Where the REPL's input comes from.
pub enum Input {
    Terminal,
    Pipe(piped::Lines),
}

impl Input {
    /// Programs that read from a pipe get the lines that follow them.
    pub fn attach(builder: Builder) -> (Input, Builder) {
        if std::io::stdin().is_terminal() {
            return (Input::Terminal, builder);
        }
        let lines = piped::Lines::default();
        (Input::Pipe(lines.clone()), builder.input(lines))
    }
}

pub fn run(vm: &mut Vm, input: Input) -> Result<(), Exit> {
    let mut session = Session { vm, previous: None };
    match input {
        Input::Terminal => editor::run(&mut session),
        Input::Pipe(lines) => {
            let probe = lines.clone();
            session.vm.internals().1.runtime.ports.has_input =
                Some(Box::new(move || probe.has_input()));
            while let Some((line, text)) = lines.next_entry()? {
                session.enter(&text, "<stdin>", line)?;
            }
            Ok(())
        }
    }
}

struct Session<'a> {
    vm: &'a mut Vm,
    /// The end of the latest entry, from which `#!fold-case` carries over.
    previous: Option<Cursor>,
}

impl Session<'_> {
    /// Carries out a command, or evaluates forms. It fails only if the session is over.
    fn enter(&mut self, text: &str, name: &str, first_line: usize) -> Result<(), Exit> {
        match text.trim_start().strip_prefix(',') {
            Some(command) => commands::run(self, command),
            None => self.evaluate(text, name, first_line),
        }
    }

    /// Writes the value of each form. An error in one does not stop the next, but an interrupt does.
    fn evaluate(&mut self, text: &str, name: &str, first_line: usize) -> Result<(), Exit> {
        let mut source = self.source(text, name, first_line)?;
        while !source.is_finished() {
            let result = self.vm.run_part(&mut source);
            let interrupted =
                result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
            if let Some(value) = self.survive(result)? {
                print_values(self.vm, &value)?;
            }
            if interrupted {
                break;
            }
        }
        self.previous = Some(source);
        Ok(())
    }

    fn source(&mut self, text: &str, name: &str, first_line: usize) -> Result<Cursor, Exit> {
        let (frontend, _) = self.vm.internals();
        let file = frontend
            .add_text(name, text, first_line)
            .map_err(|error| Exit::FAILED.because(&error.message))?;
        Ok(Cursor::form_by_form(file, self.previous.as_ref()))
    }

    /// Reports any warnings and any error, and fails only if the process is to end.
    fn survive<T>(&mut self, result: junco::Result<T>) -> Result<Option<T>, Exit> {
        terminal::show_warnings(self.vm.internals().0);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(error) if matches!(error.kind(), ErrorKind::Exit(_)) || signals::is_ending() => {
                Err(error.into())
            }
            Err(error) => {
                // The terminal has echoed ^C, with no line end.
                if error.kind() == ErrorKind::Interrupted {
                    terminal::say("");
                }
                terminal::say(&error.report(terminal::colour()));
                Ok(None)
            }
        }
    }
}

/// Writes each value of a result on a line, unless it is unspecified.
pub fn print_values(vm: &Vm, result: &Value) -> Result<(), Exit> {
    let values = vm.values(result)?;
    let mut specified = values.iter().filter(|value| !vm.is_unspecified(value));
    specified.try_for_each(|value| terminal::print(&(vm.write(value)? + "\n")))
}
