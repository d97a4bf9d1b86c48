//! The REPL's commands, which start with a comma.

use super::debugger::{frames, stops};
use super::{Session, names};
use crate::dump::{self, Stage};
use crate::terminal::{self, Exit};
use junco::Value;
use junco_jit::Architecture;
use junco_syntax::diagnostic::closest;
use junco_vm::internal::VmInternals;
use std::time::Instant;

struct Command {
    name: &'static str,
    /// In square brackets if it may be left out.
    operand: &'static str,
    purpose: &'static str,
    run: fn(&mut Session<'_>, &str) -> Result<(), Exit>,
}

const COMMANDS: &[Command] = &[
    Command { name: "help", operand: "", purpose: "show this list", run: help },
    Command {
        name: "type",
        operand: "EXPRESSION",
        purpose: "show its static type",
        run: static_type,
    },
    Command {
        name: "time",
        operand: "EXPRESSION",
        purpose: "evaluate it, and show the time and memory taken",
        run: time,
    },
    Command {
        name: "profile",
        operand: "EXPRESSION",
        purpose: "evaluate it, and show where the time and memory go",
        run: profile,
    },
    Command { name: "asm", operand: "PROCEDURE", purpose: "show its machine code", run: assembly },
    Command { name: "load", operand: "FILE", purpose: "evaluate a file here", run: load },
    Command {
        name: "quit",
        operand: "",
        purpose: "leave, as Ctrl-D does",
        run: |_, _| Err(Exit(0)),
    },
    Command {
        name: "expand",
        operand: "FORM",
        purpose: "show it with its macros expanded",
        run: names::expand,
    },
    Command {
        name: "describe",
        operand: "NAME",
        purpose: "tell what it is, and where it comes from",
        run: names::describe,
    },
    Command {
        name: "apropos",
        operand: "TEXT",
        purpose: "list the names that have it in them",
        run: names::apropos,
    },
    Command {
        name: "backtrace",
        operand: "[N]",
        purpose: "list the calls in progress, after an error or at a stop",
        run: frames::backtrace,
    },
    Command {
        name: "frame",
        operand: "N",
        purpose: "let expressions see the variables of that call",
        run: frames::choose,
    },
    Command { name: "up", operand: "", purpose: "choose the frame of its caller", run: frames::up },
    Command {
        name: "down",
        operand: "",
        purpose: "choose the frame that it has called",
        run: frames::down,
    },
    Command {
        name: "locals",
        operand: "",
        purpose: "show the variables of the chosen frame",
        run: frames::locals,
    },
    Command {
        name: "break",
        operand: "NAME",
        purpose: "stop whenever the procedure is called",
        run: stops::add_breakpoint,
    },
    Command {
        name: "trace",
        operand: "NAME",
        purpose: "show its calls and their results",
        run: stops::add_trace,
    },
    Command {
        name: "unbreak",
        operand: "[NAME]",
        purpose: "remove its breakpoint and its trace, or all of them",
        run: stops::clear,
    },
    Command { name: "untrace", operand: "[NAME]", purpose: "the same", run: stops::clear },
    Command {
        name: "step",
        operand: "[EXPRESSION]",
        purpose: "go on to the next call, or start stepping through one",
        run: stops::step,
    },
    Command { name: "next", operand: "", purpose: "go on past this call", run: stops::next },
    Command {
        name: "continue",
        operand: "",
        purpose: "go on to a breakpoint; after an error, leave its frames",
        run: stops::go_on,
    },
    Command {
        name: "abort",
        operand: "",
        purpose: "abandon the program that has stopped",
        run: stops::abort,
    },
];

/// How many of the commands, from the first, win when the start of a name is ambiguous.
const EVERYDAY: usize = 6;

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    COMMANDS.iter().map(|command| command.name)
}

/// `text` is what follows the comma. Any unambiguous start of a command's name will do.
pub fn run(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let (name, operand) =
        text.trim_end().split_once(char::is_whitespace).unwrap_or((text.trim_end(), ""));
    let name = match name {
        "bt" => "backtrace",
        "d" => "describe",
        _ => name,
    };
    let among = |commands: &'static [Command]| -> Vec<_> {
        commands.iter().filter(|command| command.name.starts_with(name)).collect()
    };
    let everyday = among(&COMMANDS[..EVERYDAY]);
    let candidates = if everyday.len() == 1 { everyday } else { among(COMMANDS) };
    match candidates[..] {
        [command] if operand.is_empty() && command.operand.starts_with(char::is_alphabetic) => {
            terminal::complain(format!("expected ,{} {}", command.name, command.operand));
        }
        [command] => (command.run)(session, operand.trim_start())?,
        [first, second, ..] if !name.is_empty() => {
            terminal::complain(format!(
                "there is no command ,{name}; did you mean ,{} or ,{}?",
                first.name, second.name
            ));
        }
        _ => match closest(name, names()) {
            Some(near) => {
                terminal::complain(format!("there is no command ,{name}; did you mean ,{near}?"))
            }
            None => terminal::complain(format!("there is no command ,{name}; ,help lists them")),
        },
    }
    Ok(())
}

fn help(_: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    for Command { name, operand, purpose, .. } in COMMANDS {
        terminal::print(&format!("  ,{:20}{purpose}\n", format!("{name} {operand}")))?;
    }
    terminal::print(
        "Enter evaluates once every bracket is closed. Tab completes a name, the arrows and Ctrl-R\n\
         recall earlier entries, and Ctrl-C stops what is running and keeps the definitions.\n\
         $1, $2 and so on are the values that have been shown.\n",
    )
}

fn value_of(session: &mut Session<'_>, text: &str) -> Result<Option<Value>, Exit> {
    session.define_mentioned_results(text)?;
    let result = session.vm.eval_named("<repl>", text);
    session.survive(result)
}

fn static_type(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let mut source = session.source(text, "<repl>", 1)?;
    let (frontend, _) = session.vm.internals();
    match frontend.type_of(&mut source) {
        Ok(shown) => terminal::print(&(shown + "\n"))?,
        Err(errors) => errors.iter().for_each(|error| terminal::show(error, frontend.sources())),
    }
    Ok(())
}

fn time(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let heap = |session: &mut Session<'_>| session.vm.internals().1.runtime.heap.statistics();
    let (before, start) = (heap(session), Instant::now());
    let Some(value) = value_of(session, text)? else { return Ok(()) };
    let (milliseconds, after) = (start.elapsed().as_secs_f64() * 1e3, heap(session));
    session.show_values(&value)?;
    terminal::print(&format!(
        "; {milliseconds:.3} ms, {} allocated, {} collections\n",
        junco_gc::Bytes(after.allocated.saturating_sub(before.allocated)),
        after.collections() - before.collections(),
    ))
}

fn profile(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    session.define_mentioned_results(text)?;
    let Some((result, report)) = crate::profile::of_entry(session.vm, text) else { return Ok(()) };
    if let Some(value) = session.survive(result)? {
        session.show_values(&value)?;
    }
    terminal::print(&report)
}

fn assembly(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let Some(value) = value_of(session, text)? else { return Ok(()) };
    let mut clause = session.vm.function_id(&value);
    if clause.is_none() {
        terminal::complain(format!("{text} is not a procedure"));
    }
    let (frontend, machine) = session.vm.internals();
    while let Some(id) = clause {
        let info = &machine.runtime.program.functions[id];
        clause = info.next_clause;
        if info.control.is_none() {
            terminal::print(&dump::function(
                &mut machine.runtime,
                frontend.sources(),
                id,
                Stage::Asm,
                Architecture::HOST,
            )?)?;
        }
    }
    Ok(())
}

fn load(session: &mut Session<'_>, path: &str) -> Result<(), Exit> {
    let result = session.vm.load::<()>(path.trim_matches('"'));
    session.survive(result).map(drop)
}
