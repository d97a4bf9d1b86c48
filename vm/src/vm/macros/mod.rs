//! Serves procedural macros from a second VM, which is made for the first of them.

mod objects;
mod output;
mod watchdog;
mod world;

pub use output::Relay;

use crate::{Builder, Vm};
use junco_frontend::Expander;
use junco_frontend::procedural::{Evaluator, Fault, Input, Part, Transformer};
use junco_gc::Value;
use junco_runtime::text::{bytes, symbol_name};
use junco_runtime::{Interrupter, Runtime};
use junco_syntax::core::Form;
use junco_syntax::literal::Literal;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use world::World;

/// A transformer may call `eval` on code that has procedural macros, which takes a third VM.
const MOST_LEVELS: usize = 8;

/// What the second VM takes over from the first.
#[derive(Clone)]
pub struct Heritage {
    engine: crate::Engine,
    max_heap: Option<usize>,
    command_line: Vec<String>,
    builtin_libraries: Option<PathBuf>,
    permissions: junco_runtime::system::Permissions,
    allow_c_calls: bool,
    /// How many VMs serve each other's macros, down to this one.
    level: usize,
}

impl Heritage {
    pub fn of(builder: &Builder) -> Heritage {
        Heritage {
            engine: builder.engine.engine,
            max_heap: builder.heap.max_heap,
            permissions: builder.permissions,
            allow_c_calls: builder.allow_c_calls,
            command_line: builder.command_line.clone(),
            builtin_libraries: builder.builtin_libraries.clone(),
            level: 0,
        }
    }
}

struct Macros {
    heritage: Heritage,
    /// The first VM's, whose interrupts stop a transformer too.
    interrupter: Interrupter,
    relay: Rc<Relay>,
    world: Option<Box<World>>,
}

impl Macros {
    fn world(&mut self, host: &Expander) -> Result<&mut World, Fault> {
        if self.heritage.level == MOST_LEVELS {
            return Err(fault("transformers and eval are nested too deeply"));
        }
        let world = match self.world.take() {
            Some(world) => world,
            None => Box::new(World::new(self, host).map_err(|error| fault(error.message()))?),
        };
        Ok(self.world.insert(world))
    }
}

fn fault(message: &str) -> Fault {
    Fault::Error { message: message.to_owned(), calls: Vec::new() }
}

impl Evaluator for Macros {
    fn rehearse(&mut self, form: Form, limit: Duration, host: &mut Expander) -> Result<(), Fault> {
        self.world(host)?.rehearse(form, limit, host)
    }

    fn evaluate(
        &mut self,
        form: Form,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Transformer>, Fault> {
        self.world(host)?.evaluate(form, limit, host)
    }

    fn transform(
        &mut self,
        transformer: Transformer,
        input: &Input,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Vec<Part>, Fault> {
        self.world(host)?.transform(transformer, input, limit, host)
    }

    fn recipe(
        &mut self,
        object: u32,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Literal>, Fault> {
        self.world(host)?.recipe(object, limit, host)
    }
}

impl Vm {
    pub(super) fn enable_procedural_macros(&mut self, heritage: Heritage) {
        let (interrupter, relay) = (self.machine.interrupter(), self.macro_relay.clone());
        let macros = Macros { heritage, interrupter, relay, world: None };
        self.frontend.expander().evaluator = Some(Box::new(macros));
    }
}

/// Answers a request of `(junco internal syntax-case)` that either VM may get.
pub fn serve(
    expander: &mut Expander,
    runtime: &mut Runtime,
    request: &str,
    arguments: &[Value],
) -> Option<Value> {
    // One count for the process keeps apart the symbols that different VMs make.
    static SYMBOLS_MADE: AtomicU64 = AtomicU64::new(0);
    let relation = match (request, arguments) {
        ("fresh-number", []) => {
            return Some(Value::fixnum(SYMBOLS_MADE.fetch_add(1, Ordering::Relaxed) as i64));
        }
        ("syntax-source", &[context, wants_list]) => {
            let context = bytes(context).unwrap_or(&[]);
            return Some(expander.locate_identifier(context, wants_list.is_true()).map_or(
                Value::FALSE,
                |at| {
                    let [line, column] =
                        [at.line, at.column].map(|number| Value::fixnum(number as i64));
                    let file = runtime.string(&at.file);
                    runtime.list(&[file, line, column])
                },
            ));
        }
        ("free-identifier=?", _) => Expander::refer_alike,
        ("bound-identifier=?", _) => Expander::bind_alike,
        _ => return None,
    };
    let &[a, a_context, b, b_context] = arguments else { return None };
    let (a, b) = (symbol_name(a)?.to_str(), symbol_name(b)?.to_str());
    let [a_context, b_context] = [a_context, b_context].map(|value| bytes(value).unwrap_or(&[]));
    Some(Value::boolean(relation(expander, (&a, a_context), (&b, b_context))))
}

fn bytevector(runtime: &mut Runtime, content: &[u8]) -> Value {
    runtime.heap.raw(junco_gc::Kind::Bytevector, content)
}
