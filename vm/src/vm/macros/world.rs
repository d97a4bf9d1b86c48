//! The VM that runs transformers.

use super::objects::Given;
use super::output::{NoInput, Output, Relay};
use super::watchdog::Watchdog;
use super::{Heritage, Macros, bytevector, fault, serve};
use crate::vm::datum::to_literal;
use crate::vm::requests::Response;
use crate::{Builder, Error, Value, Vm};
use junco_frontend::procedural::{Fault, Input, Part, RECIPES, Transformer, TransformerKind};
use junco_frontend::{Expander, Options};
use junco_gc::Value as Raw;
use junco_ir::program::SiteId;
use junco_machine::{Abort, Outcome, Reply};
use junco_runtime::text::{Text, bytes, symbol_name};
use junco_runtime::{Failure, Interrupter};
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::literal::{Literal, Node};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Less than a program's, so that endless recursion is found well within the time limit.
const MAX_STACK: usize = 256 << 20;
const CALLS_SEARCHED: usize = 1000;

pub struct World {
    pub(super) vm: Vm,
    /// Transformers, and the other objects that syntax refers to by number.
    pub(super) objects: Vec<Value>,
    pub(super) identifier_type: u32,
    /// This VM's variable for each of the program's. The built-in ones have the same numbers.
    globals: FxHashMap<GlobalId, GlobalId>,
    /// Procedures of `(junco internal syntax-case)`.
    describe_transformer: GlobalId,
    call_transformer: GlobalId,
    relay: Rc<Relay>,
    outer: Interrupter,
    watchdog: Watchdog,
}

fn load_builtin(vm: &mut Vm, library: &str, name: &str) -> Result<GlobalId, Error> {
    let Some(ExprKind::Global(id)) = vm.frontend.host().builtin(library, name) else {
        return Err(Error::new(format!("the built-in libraries do not define {name}")));
    };
    if vm.machine.runtime.program.global(id).is_none() {
        vm.initialise_builtins(vec![id])?;
    }
    Ok(id)
}

impl World {
    pub(super) fn new(macros: &Macros, host: &Expander) -> Result<World, Error> {
        let Macros { heritage, relay, interrupter: outer, .. } = macros;
        let output = |is_for_errors| Output { relay: relay.clone(), is_for_errors };
        let mut builder = Builder::default()
            .engine(heritage.engine)
            .max_stack(MAX_STACK)
            .allow_exit(false)
            .command_line(&heritage.command_line)
            .input(NoInput(relay.clone()))
            .output(output(false))
            .error_output(output(true));
        builder.frontend =
            Options { embedded: true, warn_of_undefined: false, ..host.options.clone() };
        builder.permissions = heritage.permissions;
        builder.allow_c_calls = heritage.allow_c_calls;
        builder.heap.max_heap = heritage.max_heap;
        builder.builtin_libraries = heritage.builtin_libraries.clone();
        let mut vm = builder.build()?;
        vm.frontend.set_file_system(host.file_system.clone());
        vm.enable_procedural_macros(Heritage { level: heritage.level + 1, ..heritage.clone() });

        let mut find = |name| load_builtin(&mut vm, "(junco internal syntax-case)", name);
        let (describe_transformer, call_transformer, sample) =
            (find("describe-transformer")?, find("call-transformer")?, find("sample-identifier")?);
        let header = vm.machine.runtime.global(sample).header();
        Ok(World {
            objects: Vec::new(),
            identifier_type: header.map_or(0, |header| header.identity()),
            globals: FxHashMap::default(),
            describe_transformer,
            call_transformer,
            relay: relay.clone(),
            outer: outer.clone(),
            watchdog: Watchdog::new(vm.machine.interrupter(), outer.clone())?,
            vm,
        })
    }

    pub fn rehearse(
        &mut self,
        form: Form,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<(), Fault> {
        let thunk = self.load(form, host)?;
        self.relay.is_rehearsing.set(true);
        let outcome = self.run(self.describe_transformer, &[thunk], limit, None, host);
        self.relay.is_rehearsing.set(false);
        outcome.map(drop)
    }

    pub fn evaluate(
        &mut self,
        form: Form,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Transformer>, Fault> {
        let thunk = self.load(form, host)?;
        let description = self.run(self.describe_transformer, &[thunk], limit, None, host)?;
        Ok(description.as_pair().and_then(|(kind, value)| {
            let kind = *TransformerKind::ALL.get(kind.as_fixnum()? as usize)?;
            Some(Transformer { kind, object: self.keep(value) })
        }))
    }

    pub fn transform(
        &mut self,
        transformer: Transformer,
        input: &Input,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Vec<Part>, Fault> {
        let (form, given) = self.give(input);
        let arguments = [
            Raw::fixnum(transformer.kind as i64),
            self.object(transformer.object).unwrap_or(Raw::FALSE),
            form,
            bytevector(&mut self.vm.machine.runtime, &input.definition_context),
            bytevector(&mut self.vm.machine.runtime, &input.use_context),
        ];
        let expansion = self.run(self.call_transformer, &arguments, limit, Some(&given), host)?;
        self.take(expansion, Some(&given))
    }

    pub fn recipe(
        &mut self,
        object: u32,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Literal>, Fault> {
        let procedure = load_builtin(&mut self.vm, RECIPES, "descriptor->recipe");
        let procedure = procedure.map_err(|error| fault(error.message()))?;
        let object = self.object(object).unwrap_or(Raw::FALSE);
        let recipe = self.run(procedure, &[object], limit, None, host)?;
        let literal = to_literal(&mut self.vm.machine.runtime, recipe).ok();
        Ok(literal.filter(|_| recipe.is_true()).map(|(literal, _)| literal))
    }

    /// The procedure that runs a form of the program's.
    fn load(&mut self, mut form: Form, host: &Expander) -> Result<Raw, Fault> {
        let refused = |failure: Failure| fault(failure.message());
        form.defines = form.defines.map(|id| self.global(id, host));
        for expr in form.exprs.values_mut() {
            match &mut expr.kind {
                ExprKind::Global(id) | ExprKind::SetGlobal(id, _) => *id = self.global(*id, host),
                ExprKind::Literal(literal) => {
                    for node in &mut literal.nodes {
                        let Node::Opaque(number) = *node else { continue };
                        let object = self
                            .object(number)
                            .ok_or(Fault::NeedsProgram("holds a live object"))?;
                        *node = self.vm.machine.runtime.opaque_literal(object).map_err(refused)?;
                    }
                }
                _ => {}
            }
        }
        self.vm.load_unit(vec![form]).map_err(refused)
    }

    /// Whether the program assigns a variable is not known yet, so each is taken to be mutable.
    fn global(&mut self, id: GlobalId, host: &Expander) -> GlobalId {
        let global = host.globals.get(id);
        if global.builtin {
            return id;
        }
        let own = &mut self.vm.frontend.expander().globals;
        *self.globals.entry(id).or_insert_with(|| own.add(global.name.clone(), true))
    }

    /// Calls a procedure under the time limit. The result lasts until this VM next runs.
    fn run(
        &mut self,
        procedure: GlobalId,
        arguments: &[Raw],
        limit: Duration,
        given: Option<&Given>,
        host: &mut Expander,
    ) -> Result<Raw, Fault> {
        let is_rehearsing = self.relay.is_rehearsing.get();
        let may_write =
            self.relay.will_run.get() && !self.relay.is_confined.get() && !is_rehearsing;
        self.vm.machine.runtime.ports.read_only = (!may_write).then(Default::default);
        self.watchdog.set(Some(Instant::now() + limit));
        let procedure = self.vm.machine.runtime.global(procedure);
        let mut outcome = self.drive(procedure, arguments, given, host);
        self.watchdog.set(None);
        self.vm.machine.take_interrupt();

        // The program's handlers may have hidden these refusals, and then its values are wrong.
        let refusals = self.vm.machine.runtime.ports.read_only.take();
        if self.relay.has_read_input.take() {
            outcome = Err(Fault::NeedsProgram("reads standard input"));
        } else if is_rehearsing && refusals.is_some_and(|refused| refused.get()) {
            outcome = Err(Fault::NeedsProgram("changes a file"));
        }
        self.relay.was_interrupted.set(matches!(outcome, Err(Fault::Interrupted)));
        if outcome.is_err() {
            self.vm.reset_dynamic_state();
        }
        _ = self.vm.machine.runtime.flush_output();
        outcome
    }

    fn drive(
        &mut self,
        procedure: Raw,
        arguments: &[Raw],
        given: Option<&Given>,
        host: &mut Expander,
    ) -> Result<Raw, Fault> {
        let mut outcome = self.vm.machine.call(procedure, arguments);
        loop {
            outcome = match outcome {
                Outcome::Value(value) => return Ok(value),
                Outcome::Request => {
                    let request = self.vm.machine.request().to_vec();
                    match self.answer(request[0], &request[1..], given, host) {
                        Ok(reply) => self.vm.machine.resume(reply),
                        Err(fault) => {
                            self.vm.machine.abandon();
                            return Err(fault);
                        }
                    }
                }
                Outcome::Aborted(aborted) => {
                    return Err(match aborted.reason {
                        Abort::Failed(failure) => self.error(failure.message(), &aborted.backtrace),
                        Abort::Interrupted if self.outer.is_waiting() => Fault::Interrupted,
                        Abort::Interrupted => Fault::TimedOut,
                    });
                }
            };
        }
    }

    fn answer(
        &mut self,
        name: Raw,
        arguments: &[Raw],
        given: Option<&Given>,
        host: &mut Expander,
    ) -> Result<Reply, Fault> {
        let request = symbol_name(name).and_then(Text::as_ascii).unwrap_or_default();
        if let Some(answer) = serve(host, &mut self.vm.machine.runtime, request, arguments) {
            return Ok(Reply::Value(answer));
        }
        match (request, arguments) {
            ("compile-time-value", &[name, context]) => {
                let name = symbol_name(name).map(Text::to_str).unwrap_or_default();
                let number = host.compile_time_value(&name, bytes(context).unwrap_or(&[]));
                Ok(Reply::Value(
                    number.and_then(|number| self.object(number)).unwrap_or(Raw::FALSE),
                ))
            }
            ("syntax-violation", &[message, offender]) => {
                let parts = self.take(offender, given)?;
                Err(match Text::of(message) {
                    Some(message) => Fault::Violation { message: message.to_string(), parts },
                    None => Fault::NoMatch(parts),
                })
            }
            _ => {
                // An `eval` in a transformer is as restricted as the transformer is.
                self.vm
                    .macro_relay
                    .is_confined
                    .set(self.vm.machine.runtime.ports.read_only.is_some());
                match self.vm.serve(name, arguments) {
                    Response::Reply(reply) => Ok(reply),
                    Response::Stop(error) => {
                        let backtrace = self.vm.machine.backtrace(CALLS_SEARCHED);
                        Err(self.error(error.message(), &backtrace))
                    }
                }
            }
        }
    }

    /// The forms that this VM loads keep their places in the program's source.
    fn error(&self, message: &str, backtrace: &[SiteId]) -> Fault {
        let sites = &self.vm.machine.runtime.program.sites;
        let calls = backtrace.iter().map(|&site| sites[site].span).collect();
        Fault::Error { message: message.to_owned(), calls }
    }
}
