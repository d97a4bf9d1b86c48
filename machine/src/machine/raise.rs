//! Hands failures to Scheme's handlers, and finds the calls that led to them.

use super::{Abort, Machine, Outcome, Step};
use crate::interpreter::bytecode::Pc;
use junco_gc::Value;
use junco_ir::program::{FunctionInfo, SiteId};
use junco_runtime::stack::{FrameKind, Record};
use junco_runtime::{Failure, FailureKind, function_of, stubs};

/// How many calls an aborted run reports.
const BACKTRACE_LIMIT: usize = 256;

/// A run ends when memory runs out with this many failures among that many of the newest frames,
/// since its handlers then have no room to work.
const NESTED_FAILURES: (usize, usize) = (8, 64);

impl Machine {
    /// Calls the failure handler in place of whatever would have returned through `record`.
    #[cold]
    #[inline(never)]
    pub(crate) unsafe fn raise(&mut self, record: Record, failure: Failure, site: SiteId) -> Step {
        let handler = self.failure_handler.map(|id| self.runtime.global(id));
        // SAFETY: the record is the newest of a whole chain of frames; the margin has room for the
        // failed frame.
        unsafe {
            let can_handle = match failure.kind() {
                FailureKind::Stack => self.stack.grant_reserve(record),
                FailureKind::Memory => !self.handlers_keep_failing(record),
                FailureKind::ClosedOutput => false,
                _ => true,
            };
            let Some(handler) = handler.filter(|&h| can_handle && function_of(h).is_some()) else {
                return self.abort(record, Abort::Failed(failure), site);
            };
            let arguments = [
                self.runtime.symbol(failure.kind().name()),
                self.runtime.string(failure.message()),
                self.runtime.list(failure.irritants()),
            ];
            let newest = self.push_failed_frame(record, site);
            self.call_step(newest, handler, &arguments)
        }
    }

    /// Raises the failure of the interpreted instruction at `pc`.
    #[cold]
    pub(crate) unsafe fn raise_at(&mut self, frame: Record, pc: Pc, failure: Failure) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames; nothing returns to a frame
        // that has failed.
        unsafe {
            if !matches!(failure.kind(), FailureKind::Memory | FailureKind::Stack) {
                let code = self.codes.containing(pc.skip(1)).clone();
                self.inspect_failure(frame, &code, code.point_at(pc.skip(1)));
            }
            self.raise(frame, failure, self.site_at(pc.skip(1)))
        }
    }

    pub(crate) fn site_at(&self, place: Pc) -> SiteId {
        let code = self.codes.containing(place);
        code.inst(code.point_at(place)).site
    }

    #[cold]
    pub(super) unsafe fn abort(&mut self, record: Record, reason: Abort, site: SiteId) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames.
        let backtrace = unsafe {
            let newest = self.push_failed_frame(record, site);
            self.inspection.last_frames = self.inspect(newest);
            self.sites(newest, BACKTRACE_LIMIT)
        };
        self.stop(Outcome::Aborted(Box::new(super::Aborted { reason, backtrace })))
    }

    unsafe fn push_failed_frame(&mut self, record: Record, site: SiteId) -> Record {
        let newest = record.beneath(Record::SIZE);
        // SAFETY: the record is the newest of a whole chain of frames; the margin has room for it.
        unsafe {
            *record.place() = site.as_u32() as usize;
            newest.write(record, stubs::failed_return());
        }
        newest
    }

    unsafe fn handlers_keep_failing(&mut self, newest: Record) -> bool {
        let (mut failures, mut frames) = (0, 0);
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            self.stack.walk(newest, |frame| {
                failures += usize::from(matches!(frame.kind, FrameKind::Failed(_)));
                frames += 1;
                frames < NESTED_FAILURES.1
            });
        }
        failures >= NESTED_FAILURES.0
    }

    /// Raises the error of a call that no clause of `procedure` takes.
    #[cold]
    pub(super) unsafe fn refuse_call(
        &mut self,
        record: Record,
        procedure: Value,
        count: usize,
        mut site: SiteId,
    ) -> Step {
        let failure = match function_of(procedure) {
            None => {
                Failure::new(FailureKind::Type, "attempt to call a non-procedure:", &[procedure])
            }
            Some(first) => {
                let functions = &self.runtime.program.functions;
                let clauses = std::iter::successors(Some(first), |&id| functions[id].next_clause);
                let expected = describe_arity(clauses.map(|id| &functions[id]));
                let name = functions[first].name.as_deref().unwrap_or("anonymous procedure");
                let message = format!("{name}: expected {expected}, given {count}");
                Failure::new(FailureKind::Arity, message, &[])
            }
        };
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            // Unless it was a tail call, the caller's frame names the site already.
            if self.waiting_sites(record, 1).first() == Some(&site) {
                site = SiteId::NONE;
            }
            self.raise(record, failure, site)
        }
    }

    /// The innermost `limit` calls, with those that lowering or the optimiser inlined.
    pub(super) unsafe fn sites(&mut self, newest: Record, limit: usize) -> Vec<SiteId> {
        // SAFETY: the record is the newest of a whole chain of frames.
        let waiting = unsafe { self.waiting_sites(newest, limit) };
        let sites = &self.runtime.program.sites;
        let with_callers = |site| {
            std::iter::successors(Some(site), |&site| Some(sites[site].caller))
                .take_while(|&site| site != SiteId::NONE)
        };
        waiting.into_iter().flat_map(with_callers).take(limit).collect()
    }

    unsafe fn waiting_sites(&mut self, newest: Record, limit: usize) -> Vec<SiteId> {
        let mut sites = Vec::new();
        let mut add = |more: &[SiteId]| {
            sites.extend(more.iter().filter(|&&site| site != SiteId::NONE));
            sites.len() < limit
        };
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            self.stack.walk(newest, |frame| match frame.kind {
                FrameKind::Compiled(address) => add(&self.runtime.code_map[&address].sites),
                FrameKind::Interpreted(place) => {
                    let place = Pc(place as *mut u32);
                    let code = self.codes.containing(place);
                    add(&[code.inst(code.point_at(place)).site])
                }
                FrameKind::Failed(site) => add(&[SiteId::from_u32(site as u32)]),
                FrameKind::Host => false,
            });
        }
        sites
    }
}

/// Such as "1 argument", "1 to 3 arguments" or "0 or at least 2 arguments".
fn describe_arity<'a>(clauses: impl Iterator<Item = &'a FunctionInfo>) -> String {
    let mut counts: Vec<_> = clauses.map(|info| (info.required, info.has_rest)).collect();
    counts.sort_unstable();
    // Each range is a least count, and a greatest if there is one.
    let mut ranges: Vec<(u32, Option<u32>)> = Vec::new();
    for (required, has_rest) in counts {
        let greatest = (!has_rest).then_some(required);
        match ranges.last_mut() {
            Some((_, None)) => {}
            Some((_, last)) if last.is_some_and(|last| required <= last + 1) => *last = greatest,
            _ => ranges.push((required, greatest)),
        }
    }
    let describe = |&(least, greatest): &(u32, Option<u32>)| match greatest {
        None => format!("at least {least}"),
        Some(greatest) if greatest == least => least.to_string(),
        Some(greatest) if greatest == least + 1 => format!("{least} or {greatest}"),
        Some(greatest) => format!("{least} to {greatest}"),
    };
    let noun = if matches!(ranges[..], [(1, None | Some(1))]) { "argument" } else { "arguments" };
    format!("{} {noun}", ranges.iter().map(describe).collect::<Vec<_>>().join(" or "))
}
