//! Tells on standard error what is compiled, and where compiled code exits.

use crate::compile::Code;
use crate::exit::Exit;
use crate::job::Job;
use junco_ir::optimise::Request;
use junco_ir::program::{FuncId, Program};
use junco_runtime::Runtime;
use std::io::Write;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// How much to tell. Each level includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Log {
    #[default]
    Nothing,
    Events,
    Optimised,
    Assembly,
}

fn name(program: &Program, id: FuncId) -> String {
    format!("{} ({id})", program.functions[id].name.as_deref().unwrap_or("lambda"))
}

/// The function or loop, as logs and profilers call it.
pub fn region_name(program: &Program, request: Request) -> String {
    let function = name(program, request.function);
    request.loop_head.map_or(function.clone(), |head| format!("loop {head} of {function}"))
}

impl Log {
    /// Writes a line with the time since the first.
    fn event(self, text: impl FnOnce() -> String) {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        self.write(Log::Events, || {
            format!("jit: {} (at {:.3} ms)", text(), START.elapsed().as_secs_f64() * 1e3)
        });
    }

    fn write(self, level: Log, text: impl FnOnce() -> String) {
        if self >= level {
            // The program runs on without its log.
            _ = writeln!(std::io::stderr(), "{}", text().trim_end());
        }
    }

    pub(crate) fn optimised(self, program: &Program, request: Request, job: Option<&Job>) {
        let region = || region_name(program, request);
        let Some(Job { unit, .. }) = job else {
            return self.event(|| format!("{} is too large", region()));
        };
        self.event(|| format!("optimised {}: {:?}", region(), request.caution));
        self.write(Log::Optimised, || junco_ir::text::print_unit(program, request.function, unit));
    }

    pub(crate) fn compiled(
        self,
        program: &Program,
        request: Request,
        code: Option<&Code>,
        time: Duration,
    ) {
        let region = || region_name(program, request);
        let Some(code) = code else {
            return self.event(|| format!("{} is too large", region()));
        };
        self.event(|| {
            let milliseconds = time.as_secs_f64() * 1e3;
            format!("compiled {}: {} bytes in {milliseconds:.3} ms", region(), code.bytes.len())
        });
        #[cfg(feature = "listing")]
        self.write(Log::Assembly, || {
            let stretches = crate::listing::disassemble(code, crate::Architecture::HOST);
            stretches.into_iter().map(|stretch| stretch.text).collect()
        });
    }

    /// Tells of a compilation's exits ever more rarely.
    pub(crate) fn exited(self, runtime: &mut Runtime, request: Request, exit: &Exit, count: u32) {
        if let Some(frame) = exit.frames.last().filter(|_| count.is_power_of_two()) {
            self.event(|| {
                let reason = crate::explain::reason(runtime, exit);
                let function = exit.cause.map_or(frame.function, |cause| cause.function);
                let (region, inner) =
                    (region_name(&runtime.program, request), name(&runtime.program, function));
                format!("exit {count} from {region}: in {inner}, {reason}")
            });
        }
    }
}
