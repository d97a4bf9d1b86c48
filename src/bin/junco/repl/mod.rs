//! The REPL.

mod commands;
mod debugger;
mod editor;
mod layout;
mod names;
mod piped;
mod results;

use crate::terminal::{self, Exit};
use junco::{Builder, ErrorKind, Value, Vm};
use junco_frontend::Cursor;
use junco_os::signals;
use junco_vm::internal::{VmDebugging, VmInternals};
use std::cell::RefCell;
use std::io::IsTerminal;
use std::rc::Rc;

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
    vm.internals().0.options().warn_of_hiding = true;
    vm.enable_debugging();
    let entries = match input {
        Input::Terminal => Entries::Typed(Box::new(RefCell::new(editor::Prompt::start(vm)?))),
        Input::Pipe(lines) => {
            let probe = lines.clone();
            vm.internals().1.runtime.ports.has_input = Some(Box::new(move || probe.has_input()));
            Entries::Piped(lines)
        }
    };
    let (previous, results, debugger) = Default::default();
    Session { vm, shared: Rc::new(Shared { entries, previous, results, debugger }) }.take_entries()
}

enum Entries {
    Typed(Box<RefCell<editor::Prompt>>),
    Piped(piped::Lines),
}

/// A program that has stopped takes entries in a session of its own, inside the one that ran it.
struct Session<'a> {
    vm: &'a mut Vm,
    shared: Rc<Shared>,
}

/// What those sessions have in common.
struct Shared {
    entries: Entries,
    /// The end of the latest entry, from which `#!fold-case` carries over.
    previous: RefCell<Option<Cursor>>,
    results: RefCell<results::Results>,
    debugger: RefCell<debugger::Debugger>,
}

impl Session<'_> {
    /// Goes on until the input ends or, at a stop, until a command lets the program go on.
    fn take_entries(&mut self) -> Result<(), Exit> {
        let is_stopped = self.is_stopped();
        while self.is_stopped() == is_stopped {
            let entry = match &self.shared.entries {
                Entries::Typed(prompt) => {
                    let text = prompt
                        .borrow_mut()
                        .read(self.vm, if is_stopped { "stop> " } else { "> " })?;
                    text.map(|text| ("<repl>", 1, text))
                }
                Entries::Piped(lines) => {
                    lines.next_entry()?.map(|(line, text)| ("<stdin>", line, text))
                }
            };
            let Some((name, line, text)) = entry else { break };
            self.enter(&text, name, line)?;
        }
        Ok(())
    }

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
        self.define_mentioned_results(text)?;
        while !source.is_finished() {
            let Some(result) = self.with_breakpoints(|this| this.evaluate_form(&mut source))?
            else {
                break;
            };
            let interrupted =
                result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
            if let Some(value) = self.survive(result)? {
                self.show_values(&value)?;
            }
            if interrupted {
                break;
            }
        }
        self.shared.previous.replace(Some(source));
        Ok(())
    }

    fn define_mentioned_results(&mut self, text: &str) -> Result<(), Exit> {
        let mentioned = self.shared.results.borrow().mentioned(self.vm, text);
        Ok(mentioned.iter().try_for_each(|(name, value)| self.vm.set(name, value))?)
    }

    /// Only at a terminal are the values numbered and laid out.
    fn show_values(&mut self, result: &Value) -> Result<(), Exit> {
        for value in self.vm.values(result)? {
            if self.vm.is_unspecified(&value) {
                continue;
            }
            let number = self.shared.results.borrow_mut().add(value.clone());
            match &self.shared.entries {
                Entries::Typed(prompt) => {
                    let width = prompt.borrow_mut().width();
                    results::show(self.vm, &format!("${number} = "), &value, width)?;
                }
                Entries::Piped(_) => terminal::print(&(self.vm.write(&value)? + "\n"))?,
            }
        }
        Ok(())
    }

    /// A run inside a stopped one leaves its output waiting. A failed write is reported by the outer run.
    fn flush(&mut self) {
        if self.is_stopped() {
            _ = self.vm.internals().1.runtime.flush_output();
        }
    }

    fn source(&mut self, text: &str, name: &str, first_line: usize) -> Result<Cursor, Exit> {
        let (frontend, _) = self.vm.internals();
        let file = frontend
            .add_text(name, text, first_line)
            .map_err(|error| Exit::FAILED.because(&error.message))?;
        Ok(Cursor::form_by_form(file, self.shared.previous.borrow().as_ref()))
    }

    /// Reports any warnings and any error, and fails only if the process is to end.
    fn survive<T>(&mut self, result: junco::Result<T>) -> Result<Option<T>, Exit> {
        self.flush();
        self.keep_frames_of_error();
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
                if error.message().starts_with("out of memory") {
                    self.shared.results.borrow_mut().forget();
                    debugger::frames::leave(self);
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
