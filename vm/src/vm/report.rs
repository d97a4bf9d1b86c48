//! Turns what went wrong in Scheme into an [`Error`] with its place and callers.

use crate::error::MANY_CALLS;
use crate::{Caller, Error, ErrorKind, Location, Vm};
use junco_gc::Value;
use junco_ir::program::{Site, SiteId};
use junco_runtime::data::elements;
use junco_runtime::ports::Style;
use junco_runtime::text::{Text, symbol_name};
use junco_runtime::{Failure, FailureKind};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::sync::atomic::{AtomicU64, Ordering};

/// The status of a process that SIGPIPE has ended.
const CLOSED_PIPE: u8 = 141;
/// Longer values and further irritants are cut short.
const LONGEST_VALUE: usize = 2_000;
const LONGEST_MESSAGE: usize = 100_000;
const MOST_IRRITANTS: usize = 50;
const MOST_CALLERS: usize = 100;

impl Vm {
    pub(crate) fn rejected(&self, errors: &[Diagnostic]) -> Error {
        let was_interrupted = self.macro_relay.was_interrupted.take();
        let kind = if was_interrupted { ErrorKind::Interrupted } else { ErrorKind::Rejected };
        Error::diagnosed(kind, errors, self.frontend.sources())
    }

    pub(crate) fn failed(&self, failure: &Failure, backtrace: &[SiteId]) -> Error {
        if failure.kind() == FailureKind::ClosedOutput {
            return exited(CLOSED_PIPE);
        }
        let message = self.with_irritants(failure.message().to_owned(), failure.irritants());
        self.placed(ErrorKind::Runtime, message, None, &self.calls(backtrace))
    }

    pub(super) fn interrupted(&self, backtrace: &[SiteId]) -> Error {
        self.placed(
            ErrorKind::Interrupted,
            self.budget.reason().to_owned(),
            None,
            &self.calls(backtrace),
        )
    }

    /// For the run that is waiting in `raise` with no handler left.
    pub(super) fn uncaught(&mut self, raised: Value, message: Value, irritants: Value) -> Error {
        static LAST_RAISED: AtomicU64 = AtomicU64::new(0);
        let identity = LAST_RAISED.fetch_add(1, Ordering::Relaxed);
        self.raised = Some((identity, self.hold(raised)));

        let mut irritants: Vec<Value> = elements(irritants).take(MOST_IRRITANTS).collect();
        let display = |value| self.machine.runtime.written(value, Style::Display, LONGEST_MESSAGE);
        // Many programs follow R6RS, in which a procedure's name comes before the message.
        let names_who = symbol_name(message).is_some()
            && irritants.first().is_some_and(|&first| Text::of(first).is_some());
        let mut message = display(message);
        if names_who {
            message = format!("{message}: {}", display(irritants.remove(0)));
        }
        let advice = match irritants[..] {
            [name] if message == "unbound variable:" => {
                symbol_name(name).and_then(|name| self.frontend.advise(&name.to_str()))
            }
            _ => None,
        };
        message = self.with_irritants(message, &irritants);

        let mut backtrace = self.machine.backtrace(2 * MANY_CALLS);
        let sites = &self.machine.runtime.program.sites;
        if backtrace.len() >= 2 * MANY_CALLS
            && backtrace.iter().all(|&site| sites[site].span.is_none())
        {
            backtrace = self.machine.backtrace(usize::MAX);
        }
        let earlier =
            self.raised_again.take().filter(|(value, _)| self.raw(value).ok() == Some(raised));
        let mut calls = earlier.map(|(_, calls)| calls).unwrap_or_default();
        calls.extend(self.calls(&backtrace));
        let cause = self.cause.take().filter(|(own, _)| *own == message).map(|(_, cause)| cause);
        let error = self.placed(ErrorKind::Runtime, message, advice, &calls).with_cause(cause);
        calls.truncate(MOST_CALLERS);
        self.raised_from = calls;
        error.with_raised(identity)
    }

    /// The calls that have a place in the user's code.
    fn calls(&self, backtrace: &[SiteId]) -> Vec<Site> {
        let sites = backtrace.iter().map(|&id| &self.machine.runtime.program.sites[id]);
        sites.filter(|site| !site.span.is_none()).cloned().collect()
    }

    fn with_irritants(&self, mut message: String, irritants: &[Value]) -> String {
        for &irritant in irritants {
            if !message.is_empty() && !message.ends_with(' ') {
                message.push(' ');
            }
            message += &self.machine.runtime.written(irritant, Style::Message, LONGEST_VALUE);
        }
        message
    }

    pub(crate) fn placed(
        &self,
        kind: ErrorKind,
        message: String,
        advice: Option<String>,
        sites: &[Site],
    ) -> Error {
        let sources = self.frontend.sources();
        let callers =
            sites.chunk_by(|a, b| a.span == b.span).take(MOST_CALLERS).filter_map(|calls| {
                // A procedure's line is the one that uses a macro, wherever the macro was defined.
                let span = sources.macro_use(calls[0].span).unwrap_or(calls[0].span);
                Some(Caller {
                    procedure: calls[0].procedure.as_deref().map(str::to_owned),
                    location: Location::of(span, sources)?,
                    count: calls.len(),
                })
            });
        let mut diagnostic =
            Diagnostic::error(sites.first().map_or(Span::NONE, |site| site.span), message);
        if let Some(advice) = advice {
            diagnostic = diagnostic.help(advice);
        }
        Error::diagnosed(kind, &[diagnostic], sources).with_callers(callers.collect())
    }
}

pub(super) fn exited(status: u8) -> Error {
    Error::plain(ErrorKind::Exit(status), format!("exit with status {status}"))
}
