//! What can go wrong, as the host sees it.

use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceMap, Span};
use std::fmt::{self, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// The most errors, and the most callers, that a report shows.
const MOST_SHOWN: usize = 20;

/// The result of anything that a [`Vm`](crate::Vm) does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an evaluation gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source file could not be read.
    Unreadable,
    /// A syntax, macro or type error: the code did not run.
    Rejected,
    /// Something was raised and not caught.
    Runtime,
    /// A value was not of the type that Rust asked for.
    Conversion,
    /// An [`Interrupter`](crate::Interrupter), a deadline or the lack of fuel stopped the code.
    Interrupted,
    /// The code called `exit`, with this status. A closed standard output gives 141.
    Exit(u8),
}

/// A place in source text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, or the name that the text was given.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Location {
    pub(crate) fn of(span: Span, sources: &SourceMap) -> Option<Location> {
        sources.locate(span).map(|at| Location { file: at.file, line: at.line, column: at.column })
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A call that was in progress when an error was raised.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caller {
    /// The procedure that made the call, if it has a name.
    pub procedure: Option<String>,
    /// The place of the call.
    pub location: Location,
    /// How many calls in a row were made from this place.
    pub count: usize,
}

/// An error from Scheme, or one on its way to Scheme from a Rust function.
///
/// It displays as one line, with its place. [`Error::report`] gives what the command prints.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    callers: Vec<Caller>,
    /// Without colour and with it.
    reports: [String; 2],
    /// Identifies what was raised, which stays with the VM.
    raised: Option<u64>,
    cause: Option<Cause>,
}

/// It is only ever read, so a panic cannot leave it half changed.
pub(crate) type Cause = Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>;

impl Error {
    /// An error for a Rust function to return. Scheme sees an error object with this message.
    pub fn new(message: impl fmt::Display) -> Error {
        Error::plain(ErrorKind::Runtime, message.to_string())
    }

    /// Like [`Error::new`], and keeps `cause` as the [`source`](std::error::Error::source). If Scheme does
    /// not catch it, the error that ends the evaluation has the same source.
    pub fn caused_by(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        let cause = cause.into();
        Error::new(&cause).with_cause(Some(Arc::new(AssertUnwindSafe(cause))))
    }

    pub(crate) fn with_cause(mut self, cause: Option<Cause>) -> Error {
        self.0.cause = cause;
        self
    }

    pub(crate) fn cause(&self) -> Option<Cause> {
        self.0.cause.clone()
    }

    pub(crate) fn plain(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error::diagnosed(kind, &[Diagnostic::error(Span::NONE, message)], &SourceMap::default())
    }

    /// The first diagnostic gives the message and the place.
    pub(crate) fn diagnosed(
        kind: ErrorKind,
        diagnostics: &[Diagnostic],
        sources: &SourceMap,
    ) -> Error {
        let render = |colour| {
            let (shown, others) = diagnostics.split_at(diagnostics.len().min(MOST_SHOWN));
            let reports = shown.iter().map(|diagnostic| diagnostic.render(sources, colour));
            let others = (!others.is_empty())
                .then(|| format!("and {} more; `junco check` shows all", others.len()));
            reports.chain(others).collect::<Vec<_>>().join("\n")
        };
        let first = diagnostics.first();
        Error(Box::new(Details {
            kind,
            message: first.map(|first| first.message.clone()).unwrap_or_default(),
            location: first.and_then(|first| Location::of(first.span, sources)),
            callers: Vec::new(),
            reports: [false, true].map(render),
            raised: None,
            cause: None,
        }))
    }

    pub(crate) fn with_callers(mut self, callers: Vec<Caller>) -> Error {
        self.0.callers = callers;
        self
    }

    pub(crate) fn with_raised(mut self, identity: u64) -> Error {
        self.0.raised = Some(identity);
        self
    }

    pub(crate) fn raised(&self) -> Option<u64> {
        self.0.raised
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message and any irritants, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where in the user's code it happened.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The calls in progress in the user's code, innermost first.
    pub fn callers(&self) -> &[Caller] {
        &self.0.callers
    }

    /// The errors found, with source lines and callers; with `colour`, for a terminal.
    pub fn report(&self, colour: bool) -> String {
        let mut report = self.0.reports[usize::from(colour)].clone();
        let callers = self.callers();
        if matches!(callers, [] | [Caller { procedure: None, count: 1, .. }]) {
            return report;
        }
        report.push_str("\ncalls in progress, innermost first:");
        for Caller { procedure, location, count } in callers.iter().take(MOST_SHOWN) {
            _ = write!(report, "\n  {location}");
            if let Some(procedure) = procedure {
                _ = write!(report, ", in {procedure}");
            }
            match *count {
                1 => {}
                count @ ..MANY_CALLS => _ = write!(report, " ({count} times)"),
                _ => report.push_str(" (very many times)"),
            }
        }
        if callers.len() > MOST_SHOWN {
            report.push_str("\n  and more");
        }
        report
    }
}

/// A backtrace looks at twice this many calls, so a count beyond it may have been cut short.
pub(crate) const MANY_CALLS: usize = 10_000;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.location() {
            Some(location) => write!(f, "{location}: {}", self.message()),
            None => f.write_str(self.message()),
        }
    }
}

/// Shows the report, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}\n{}", self.kind(), self.report(false))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_ref().map(|cause| &*cause.0 as _)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new(junco_syntax::describe_io_error(&error))
            .with_cause(Error::caused_by(error).cause())
    }
}
