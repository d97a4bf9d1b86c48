//! The results of SRFI 64's tests, as `junco test` counts them.

use crate::Vm;
use junco_gc::Value;
use junco_runtime::text::{Text, symbol_name};

/// How many calls are searched for the test's own place.
const DEEPEST_SEARCH: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct TestCounts {
    /// With the expected failures.
    pub passed: usize,
    /// With the unexpected passes.
    pub failed: usize,
    pub skipped: usize,
}

impl Vm {
    /// Counts a result. For a failure, gives `FILE:LINE` of the innermost call in the user's code.
    pub(super) fn count_test_result(&mut self, kind: Value) -> Value {
        let Some(counts) = &mut self.test_counts else { return Value::FALSE };
        match symbol_name(kind).and_then(Text::as_ascii).unwrap_or_default() {
            "pass" | "xfail" => counts.passed += 1,
            "skip" => counts.skipped += 1,
            _ => {
                counts.failed += 1;
                let place = self.place_of_test().unwrap_or_else(|| "<eval>".to_owned());
                return self.machine.runtime.string(&place);
            }
        }
        Value::FALSE
    }

    fn place_of_test(&mut self) -> Option<String> {
        let backtrace = self.machine.backtrace(DEEPEST_SEARCH);
        let (sources, sites) = (self.frontend.sources(), &self.machine.runtime.program.sites);
        let span = backtrace.iter().map(|&site| sites[site].span).find(|span| !span.is_none())?;
        let at = sources.locate(sources.macro_use(span).unwrap_or(span))?;
        Some(format!("{}:{}", at.file, at.line))
    }
}
