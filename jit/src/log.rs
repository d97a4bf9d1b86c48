//! Tells on standard error what is compiled, and where compiled code exits.

use crate::compile::Code;
use crate::exit::Exit;
use crate::job::Job;
use junco_ir::optimise::Request;
use junco_ir::program::{FuncId, Program};
use std::io::Write;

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
    fn write(self, level: Log, text: impl FnOnce() -> String) {
        if self >= level {
            // The program runs on without its log.
            _ = writeln!(std::io::stderr(), "{}", text().trim_end());
        }
    }

    pub(crate) fn optimised(self, program: &Program, request: Request, job: Option<&Job>) {
        let region = || region_name(program, request);
        let Some(Job { unit, .. }) = job else {
            return self.write(Log::Events, || format!("jit: {} is too large", region()));
        };
        self.write(Log::Events, || format!("jit: optimised {}: {:?}", region(), request.caution));
        self.write(Log::Optimised, || junco_ir::text::print_unit(program, request.function, unit));
    }

    pub(crate) fn compiled(self, program: &Program, request: Request, code: Option<&Code>) {
        let region = || region_name(program, request);
        let Some(code) = code else {
            return self.write(Log::Events, || format!("jit: {} is too large", region()));
        };
        self.write(Log::Events, || {
            format!("jit: compiled {}: {} bytes", region(), code.bytes.len())
        });
        #[cfg(feature = "listing")]
        self.write(Log::Assembly, || {
            let stretches = crate::listing::disassemble(code, crate::Architecture::HOST);
            stretches.into_iter().map(|stretch| stretch.text).collect()
        });
    }

    /// Tells of a compilation's exits ever more rarely.
    pub(crate) fn exited(self, program: &Program, request: Request, exit: &Exit, count: u32) {
        if let Some(frame) = exit.frames.last().filter(|_| count.is_power_of_two()) {
            self.write(Log::Events, || {
                let (region, inner) =
                    (region_name(program, request), name(program, frame.function));
                let (block, index, reason) = (frame.point.block, frame.point.index, exit.reason);
                format!(
                    "jit: exit {count} from {region}: {reason:?}, to {block}.{index} of {inner}"
                )
            });
        }
    }
}
