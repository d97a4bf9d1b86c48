//! The command's own output, and its exit statuses.

use junco::{Error, ErrorKind};
use junco_frontend::Frontend;
use junco_os::signals;
use junco_syntax::describe_io_error;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceMap, Span};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

/// The status with which to end, once whatever had to be said has been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit(pub u8);

impl Exit {
    pub const FAILED: Exit = Exit(1);
    pub const USAGE: Exit = Exit(2);
    pub const REJECTED: Exit = Exit(3);
    pub const CLOSED_PIPE: Exit = Exit(141);

    /// Reports the reason for ending.
    pub fn because(self, message: impl Into<String>) -> Exit {
        complain(message);
        self
    }

    pub fn cannot_write(self, path: &Path, error: &io::Error) -> Exit {
        self.because(format!("cannot write {}: {}", path.display(), describe_io_error(error)))
    }
}

/// Reports the error.
impl From<Error> for Exit {
    fn from(error: Error) -> Exit {
        let exit = match error.kind() {
            ErrorKind::Exit(status) => return Exit(status),
            // The signal will set the status.
            ErrorKind::Interrupted if signals::is_ending() => return Exit::FAILED,
            ErrorKind::Unreadable => Exit::USAGE,
            ErrorKind::Rejected => Exit::REJECTED,
            _ => Exit::FAILED,
        };
        say(&error.report(colour()));
        exit
    }
}

/// Whether standard error gets colour.
pub fn colour() -> bool {
    colour_on(&io::stderr())
}

/// Whether a stream gets colour, by the conventions of no-color.org and bixense.com/clicolors.
pub fn colour_on(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || stream.is_terminal() && !is_dumb)
}

/// Writes to standard output.
pub fn print(text: &str) -> Result<(), Exit> {
    stream(|output| output.write_all(text.as_bytes()))
}

/// Lets `write` write to standard output.
pub fn stream<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Exit> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    write(&mut output).and_then(|result| output.flush().map(|()| result)).map_err(|error| {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Exit::CLOSED_PIPE,
            _ => Exit::FAILED
                .because(format!("cannot write to standard output: {}", describe_io_error(&error))),
        }
    })
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    _ = io::stderr().write_all(format!("{}\n", text.trim_end()).as_bytes());
}

/// Reports an error that has no place.
pub fn complain(message: impl Into<String>) {
    show(&Diagnostic::error(Span::NONE, message), &SourceMap::default());
}

pub fn warn(message: impl Into<String>) {
    show(&Diagnostic::warning(Span::NONE, message), &SourceMap::default());
}

pub fn show(diagnostic: &Diagnostic, sources: &SourceMap) {
    say(&diagnostic.render(sources, colour()));
}

pub fn show_warnings(frontend: &mut Frontend) {
    for warning in frontend.take_warnings() {
        show(&warning, frontend.sources());
    }
    if junco_os::executable_memory_refusal().is_some() {
        static TOLD: std::sync::Once = std::sync::Once::new();
        TOLD.call_once(|| {
            warn(
                "the system denies executable memory, so nothing is compiled and programs run \
                 slowly; --engine interp does the same without this warning",
            )
        });
    }
}
