//! Breakpoints, stepping and tracing.

use super::frames::{self, Frames, Local};
use super::instrument::{StopPoint, instrument, procedure_of};
use crate::repl::{Session, Shared};
use crate::terminal::{self, Exit};
use junco::{Error, Symbol, Value, Vm};
use junco_frontend::Access;
use junco_syntax::Name;
use junco_syntax::core::{Clause, Expr, ExprKind, Form, GlobalId};
use junco_syntax::source::Span;
use junco_vm::internal::{DebugFrame, VmDebugging, VmInternals};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// How a program that has stopped is to go on.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Resumption {
    /// As far as a breakpoint.
    #[default]
    Continue,
    Step,
    /// Past the expression at this place, which has this many calls waiting for it.
    Next(Span, usize),
    Abort,
}

/// The instrumented copy of a procedure, and the switch that makes it stop on entry.
#[derive(Clone)]
struct Twin {
    procedure: Value,
    breaking: Value,
}

#[derive(Default)]
pub struct Breakpoints {
    stopped_in: BTreeSet<String>,
    traced: BTreeSet<String>,
    /// By the place of the original.
    twins: HashMap<Span, Twin>,
    stepping: Option<Value>,
    resumption: Resumption,
    /// The place that the session has stopped at and its depth, until a command lets it go on.
    stop: Option<(Span, usize)>,
    /// An entry is running, or has stopped.
    is_running: bool,
    /// The status with which the user has asked to leave, at a stop.
    exit: Option<Exit>,
}

/// The values that variables had, and the switches that are on, while an entry runs.
#[derive(Default)]
struct Swaps {
    variables: Vec<(GlobalId, Value, Value)>,
    switches: Vec<Value>,
}

fn call(vm: &mut Vm, name: &str, arguments: &[&Value]) -> junco::Result<Value> {
    let procedure = vm.repl_procedure(name)?;
    vm.call(&procedure, arguments.iter().map(|&value| value.clone()).collect::<Vec<_>>())
}

fn set_switch(vm: &mut Vm, switch: &Value, is_on: bool) -> junco::Result<()> {
    let is_on = vm.value(is_on)?;
    call(vm, "set-switch!", &[switch, &is_on]).map(drop)
}

fn read_global(vm: &mut Vm, id: GlobalId) -> junco::Result<Value> {
    vm.run_forms(vec![Form::leaf(ExprKind::Global(id))])
}

/// Assigns as a program would, so that compiled code hears of it, but without the checker's knowing.
fn write_global(vm: &mut Vm, id: GlobalId, value: &Value) -> junco::Result<()> {
    let mut form = Form::leaf(ExprKind::Sequence(Vec::new()));
    let var = form.vars.push("value".into());
    let new = form.exprs.push(Expr { kind: ExprKind::Local(var), span: Span::NONE });
    let body = form.exprs.push(Expr { kind: ExprKind::SetGlobal(id, new), span: Span::NONE });
    let clauses = vec![Clause { params: vec![var], rest: None, body }];
    form.exprs[form.root].kind = ExprKind::Lambda { name: None, clauses };
    let setter = vm.run_forms(vec![form])?;
    vm.call(&setter, (value.clone(),))
}

/// The place of a procedure's `lambda`.
fn origin(vm: &mut Vm, procedure: &Value) -> Option<Span> {
    let id = vm.function_id(procedure)?;
    Some(vm.internals().1.runtime.program.functions[id].span)
}

impl Session<'_> {
    fn breakpoints(&self) -> std::cell::RefMut<'_, Breakpoints> {
        std::cell::RefMut::map(self.shared.debugger.borrow_mut(), |debugger| {
            &mut debugger.breakpoints
        })
    }

    pub fn is_stopped(&self) -> bool {
        self.breakpoints().stop.is_some()
    }

    /// Evaluates with the breakpoints and traces in force. Nothing that is entered at a stop stops.
    pub fn with_breakpoints(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> junco::Result<Value>,
    ) -> Result<Option<junco::Result<Value>>, Exit> {
        let is_idle = {
            let own = self.breakpoints();
            own.stopped_in.is_empty() && own.traced.is_empty() && own.resumption != Resumption::Step
        };
        if is_idle || self.breakpoints().is_running {
            return Ok(Some(evaluate(self)));
        }
        let mut swaps = Swaps::default();
        self.breakpoints().is_running = true;
        let result = self.swap_in(&mut swaps).and_then(|()| evaluate(self));
        self.breakpoints().is_running = false;
        let resumption = std::mem::take(&mut self.breakpoints().resumption);
        if let Some(exit) = self.breakpoints().exit.take() {
            return Err(exit);
        }
        // An abort that came with the program's last step is not meant for what follows.
        self.vm.internals().1.take_interrupt();
        self.swap_out(swaps)?;
        Ok((resumption != Resumption::Abort).then_some(result))
    }

    fn swap_in(&mut self, swaps: &mut Swaps) -> junco::Result<()> {
        let (stopped_in, traced, is_stepping) = {
            let own = self.breakpoints();
            (own.stopped_in.clone(), own.traced.clone(), own.resumption == Resumption::Step)
        };
        let on = call(self.vm, "make-switch", &[])?;
        let stepping = self.stepping_switch()?;
        set_switch(self.vm, &on, true)?;
        set_switch(self.vm, &stepping, is_stepping)?;
        swaps.switches.extend([on.clone(), stepping]);

        // A step may lead into any procedure, or back to any caller.
        let mut definitions: HashMap<Span, Rc<Form>> = HashMap::new();
        let mut variables = BTreeSet::new();
        for form in self.vm.loaded_forms().iter().filter(|_| is_stepping || !stopped_in.is_empty())
        {
            if let (Some(id), Some(lambda)) = (form.defines, procedure_of(form)) {
                definitions.insert(form.exprs[lambda].span, form.clone());
                variables.insert(id);
            }
        }
        let frontend = self.vm.internals().0;
        let mut ids = |names: &BTreeSet<String>| -> BTreeSet<GlobalId> {
            names.iter().filter_map(|name| frontend.accessed_global(name, Access::Write)).collect()
        };
        let (stopped_in, traced) = (ids(&stopped_in), ids(&traced));
        variables.extend(stopped_in.iter().chain(&traced));
        for id in variables {
            let global = self.vm.internals().0.host().global(id).clone();
            let original = read_global(self.vm, id).ok().filter(|_| global.mutable);
            let Some(original) = original else { continue };
            let Some(span) = origin(self.vm, &original) else { continue };
            let mut procedure = original.clone();
            if let Some(form) = definitions.get(&span) {
                let twin = self.twin(span, form)?;
                procedure = twin.procedure;
                if stopped_in.contains(&id) {
                    set_switch(self.vm, &twin.breaking, true)?;
                    swaps.switches.push(twin.breaking);
                }
            } else if stopped_in.contains(&id) {
                let stop = self.stop_with_arguments(global.name.clone(), span)?;
                procedure = call(self.vm, "stopping", &[&procedure, &stop, &on])?;
            }
            if traced.contains(&id) {
                let name = self.vm.value(Symbol(global.name.to_string()))?;
                procedure = call(self.vm, "traced", &[&name, &procedure, &on])?;
            }
            write_global(self.vm, id, &procedure)?;
            swaps.variables.push((id, original, procedure));
        }
        self.vm.take_failed_frames();
        Ok(())
    }

    /// A variable that the entry has given another value keeps that.
    fn swap_out(&mut self, Swaps { variables, switches }: Swaps) -> junco::Result<()> {
        switches.iter().try_for_each(|switch| set_switch(self.vm, switch, false))?;
        for (id, original, stand_in) in variables {
            let present = read_global(self.vm, id)?;
            if self.vm.is_same(&present, &stand_in) {
                write_global(self.vm, id, &original)?;
            }
        }
        Ok(())
    }

    fn stepping_switch(&mut self) -> junco::Result<Value> {
        let known = self.breakpoints().stepping.clone();
        let switch = known.map_or_else(|| call(self.vm, "make-switch", &[]), Ok)?;
        Ok(self.breakpoints().stepping.insert(switch).clone())
    }

    fn twin(&mut self, span: Span, original: &Form) -> junco::Result<Twin> {
        if let Some(twin) = self.breakpoints().twins.get(&span) {
            return Ok(twin.clone());
        }
        let (form, points) = instrument(original, self.vm.internals().0.host());
        let (breaking, stepping) = (call(self.vm, "make-switch", &[])?, self.stepping_switch()?);
        let (shared, switch) = (self.shared.clone(), breaking.clone());
        let stop = self.vm.function("stop", move |vm, arguments: Vec<Value>| {
            let StopPoint { span, is_entry, variables } =
                &points[vm.convert::<usize>(&arguments[0])?];
            let is_breakpoint = *is_entry && vm.convert::<Vec<bool>>(&switch)?[0];
            reach(vm, &shared, *span, is_breakpoint, None, |vm| {
                let values = arguments[1..].iter().map(|thunk| vm.call(thunk, ()).ok());
                variables.iter().cloned().zip(values).collect()
            })
        })?;
        let make = self.vm.run_forms(vec![form])?;
        let procedure = self.vm.call(&make, (stop, stepping, breaking.clone()))?;
        Ok(self.breakpoints().twins.entry(span).or_insert(Twin { procedure, breaking }).clone())
    }

    /// For a closure, which cannot be copied: it stops on entry, and shows only its arguments.
    fn stop_with_arguments(&mut self, name: Name, span: Span) -> junco::Result<Value> {
        let lambdas = self.vm.loaded_forms().iter().flat_map(|form| {
            form.exprs.values().filter_map(move |expr| match &expr.kind {
                ExprKind::Lambda { clauses, .. } if expr.span == span => {
                    Some((form, clauses.first()?))
                }
                _ => None,
            })
        });
        let params: Vec<Name> = (lambdas.take(1))
            .flat_map(|(form, clause)| clause.params.iter().map(|&var| form.vars[var].clone()))
            .collect();
        let shared = self.shared.clone();
        self.vm.function("stop", move |vm, (arguments,): (Vec<Value>,)| {
            let local = |(index, value): (usize, Value)| {
                let unnamed = || format!("argument-{}", index + 1).into();
                (params.get(index).cloned().unwrap_or_else(unnamed), Some(value))
            };
            reach(vm, &shared, span, true, Some(name.clone()), |_| {
                arguments.into_iter().enumerate().map(local).collect()
            })
        })
    }
}

/// The program has reached a point at which it may stop. If it should, this takes commands until one
/// lets it go on. `about_to_enter` names a procedure that has no frame yet.
fn reach(
    vm: &mut Vm,
    shared: &Rc<Shared>,
    span: Span,
    is_breakpoint: bool,
    about_to_enter: Option<Name>,
    locals: impl FnOnce(&mut Vm) -> Vec<Local>,
) -> junco::Result<()> {
    let mut session = Session { vm, shared: shared.clone() };
    let (resumption, is_stopped) = {
        let own = session.breakpoints();
        (own.resumption, own.stop.is_some() || !own.is_running)
    };
    let should_stop = match resumption {
        _ if is_stopped => false,
        Resumption::Abort => false,
        Resumption::Step => true,
        Resumption::Continue => is_breakpoint,
        Resumption::Next(over, depth) => {
            let own_depth = session.vm.internals().1.backtrace(depth + 1).len();
            let is_inside = span != over && over.start <= span.start && span.end <= over.end;
            is_breakpoint || own_depth < depth || own_depth == depth && !is_inside
        }
    };
    if !should_stop {
        return Ok(());
    }
    let depth = session.vm.internals().1.backtrace(usize::MAX).len();
    let mut all = session.vm.waiting_frames();
    if about_to_enter.is_some() || all.is_empty() {
        all.insert(0, DebugFrame { procedure: about_to_enter, span, variables: Vec::new() });
    }
    let place = frames::describe(session.vm, all[0].procedure.as_ref(), span);
    session.breakpoints().stop = Some((span, depth));
    let innermost = Some(locals(session.vm));
    session.shared.debugger.borrow_mut().frames = Frames { all, chosen: Some(0), innermost };
    session.flush();
    let outcome =
        terminal::print(&format!("stopped at {place}\n")).and_then(|()| session.take_entries());
    frames::leave(&mut session);
    session.vm.take_failed_frames();
    // The input has ended, or a command has asked to leave.
    if session.breakpoints().stop.take().is_some() {
        session.breakpoints().exit = Some(outcome.err().unwrap_or(Exit(0)));
        session.breakpoints().resumption = Resumption::Abort;
    }
    let resumption = session.breakpoints().resumption;
    let stepping = session.stepping_switch()?;
    set_switch(
        session.vm,
        &stepping,
        matches!(resumption, Resumption::Step | Resumption::Next(..)),
    )?;
    if resumption == Resumption::Abort {
        // No handler can catch an interrupt, which ends the run at its next call.
        session.vm.interrupter().interrupt();
        return Err(Error::new("the program was abandoned at a stop"));
    }
    Ok(())
}

fn resume(session: &mut Session<'_>, how: impl FnOnce(Span, usize) -> Resumption) -> bool {
    let mut own = session.breakpoints();
    let Some((span, depth)) = own.stop.take() else { return false };
    own.resumption = how(span, depth);
    true
}

fn complain_of_no_stop() {
    terminal::complain("the program is not at a stop; ,break NAME or ,step EXPRESSION makes one");
}

pub fn step(session: &mut Session<'_>, expression: &str) -> Result<(), Exit> {
    if !expression.is_empty() && !session.is_stopped() {
        session.breakpoints().resumption = Resumption::Step;
        let result = session.evaluate(expression, "<repl>", 1);
        session.breakpoints().resumption = Resumption::Continue;
        return result;
    }
    if !resume(session, |_, _| Resumption::Step) {
        complain_of_no_stop();
    }
    Ok(())
}

pub fn next(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    if !resume(session, Resumption::Next) {
        complain_of_no_stop();
    }
    Ok(())
}

pub fn go_on(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    if !resume(session, |_, _| Resumption::Continue) && !frames::leave(session) {
        complain_of_no_stop();
    }
    Ok(())
}

pub fn abort(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    if !resume(session, |_, _| Resumption::Abort) && !frames::leave(session) {
        complain_of_no_stop();
    }
    Ok(())
}

/// Whether the name is that of a procedure which the session can replace. If not, says why.
fn is_replaceable(session: &mut Session<'_>, name: &str) -> bool {
    let frontend = session.vm.internals().0;
    let (read, written) = (
        frontend.accessed_global(name, Access::Read),
        frontend.accessed_global(name, Access::Write),
    );
    let value = written.and_then(|id| read_global(session.vm, id).ok());
    match value {
        Some(value) if session.vm.function_id(&value).is_some() => return true,
        Some(_) => terminal::complain(format!("{name} is not a procedure")),
        None if read.is_some() || session.vm.internals().0.meaning(name).is_bound => {
            terminal::complain(format!(
                "{name} is imported; only what the session has defined or loaded can be stopped or traced"
            ))
        }
        None => terminal::complain(format!("{name} is not defined")),
    }
    false
}

pub fn add_breakpoint(session: &mut Session<'_>, name: &str) -> Result<(), Exit> {
    if !is_replaceable(session, name) {
        return Ok(());
    }
    session.breakpoints().stopped_in.insert(name.to_owned());
    // At a stop, the copies are in place already.
    let id = session.vm.internals().0.accessed_global(name, Access::Write);
    let present =
        id.filter(|_| session.is_stopped()).and_then(|id| read_global(session.vm, id).ok());
    let span = present.and_then(|procedure| origin(session.vm, &procedure));
    let twin = span.and_then(|span| session.breakpoints().twins.get(&span).cloned());
    Ok(twin.map_or(Ok(()), |twin| set_switch(session.vm, &twin.breaking, true))?)
}

pub fn add_trace(session: &mut Session<'_>, name: &str) -> Result<(), Exit> {
    if is_replaceable(session, name) {
        session.breakpoints().traced.insert(name.to_owned());
    }
    Ok(())
}

/// Removes the breakpoint and the trace of one name, or with no name of all.
pub fn clear(session: &mut Session<'_>, name: &str) -> Result<(), Exit> {
    let twins: Vec<Twin> = {
        let mut own = session.breakpoints();
        own.stopped_in.retain(|own| !name.is_empty() && own != name);
        own.traced.retain(|own| !name.is_empty() && own != name);
        own.twins.values().cloned().collect()
    };
    twins.iter().try_for_each(|twin| set_switch(session.vm, &twin.breaking, false))?;
    let remaining = session.breakpoints().stopped_in.clone();
    remaining.iter().try_for_each(|name| add_breakpoint(session, name))
}
