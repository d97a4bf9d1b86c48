//! Looking at frames: `,backtrace`, `,frame`, `,locals`, and expressions that see their variables.

use super::scope::{scopes, text_of};
use crate::repl::Session;
use crate::terminal::{self, Exit};
use junco::{Error, Value, Vm};
use junco_frontend::Cursor;
use junco_ir::variables::SourceVariable;
use junco_syntax::Name;
use junco_syntax::core::ExprKind;
use junco_syntax::source::Span;
use junco_vm::internal::{DebugFrame, VmDebugging, VmInternals};

/// How many frames `,backtrace` lists unless it is told, and how much of a value or a call is shown.
const USUAL_DEPTH: usize = 20;
const LONGEST_VALUE: usize = 500;
const LONGEST_CALL: usize = 60;

/// A variable, and its value unless that is gone.
pub type Local = (Name, Option<Value>);

/// The frames of the latest error, or of the stop that the session is at.
#[derive(Default)]
pub struct Frames {
    /// Innermost first.
    pub all: Vec<DebugFrame>,
    /// Until one is chosen, expressions see only the top level.
    pub chosen: Option<usize>,
    /// At a stop, the variables of the innermost frame, none of which is gone.
    pub innermost: Option<Vec<Local>>,
}

impl Frames {
    fn locals(&self, vm: &mut Vm, index: usize) -> Vec<Local> {
        if let (0, Some(locals)) = (index, &self.innermost) {
            return locals.clone();
        }
        let frame = &self.all[index];
        let mut forms = vm.loaded_forms().iter().rev();
        let form = forms.find(|form| form.exprs.values().any(|expr| expr.span == frame.span));
        let Some(form) = form.cloned() else { return Vec::new() };
        // A macro's use is the place of many expressions, and it is a call among them that waits.
        let scopes = scopes(&form, vm.internals().0.sources());
        let here = || scopes.iter().filter(|(expr, _)| form.exprs[*expr].span == frame.span);
        let call = here().find(|(expr, _)| matches!(form.exprs[*expr].kind, ExprKind::Call(..)));
        let Some((_, scope)) = call.or(here().next()) else { return Vec::new() };
        let local = |&var: &_| {
            let variable = SourceVariable { form: form.exprs[form.root].span, var };
            let found = frame.variables.iter().rfind(|(own, _)| *own == variable);
            (form.vars[var].clone(), found.map(|(_, value)| value.clone()))
        };
        scope.iter().map(local).collect()
    }
}

impl Session<'_> {
    /// Makes the frames of an error those that the commands look at. An error outside any procedure,
    /// such as a slip in an expression that looks at a frame, leaves them as they are.
    pub fn keep_frames_of_error(&mut self) {
        let all = self.vm.take_failed_frames();
        let frames = &mut self.shared.debugger.borrow_mut().frames;
        let is_slip = frames.chosen.is_some() && all.iter().all(|frame| frame.procedure.is_none());
        if !all.is_empty() && !is_slip && frames.innermost.is_none() {
            *frames = Frames { all, ..Frames::default() };
        }
    }

    /// Evaluates the next form, which sees the variables of any chosen frame unless it is a definition.
    pub fn evaluate_form(&mut self, source: &mut Cursor) -> junco::Result<Value> {
        let locals = {
            let frames = &self.shared.debugger.borrow().frames;
            frames.chosen.map(|index| frames.locals(self.vm, index)).unwrap_or_default()
        };
        if locals.is_empty() {
            return self.vm.run_part(source);
        }
        let names: Vec<Name> = locals.iter().map(|(name, _)| name.clone()).collect();
        let (forms, is_procedure) = self.vm.expand_with_parameters(source, &names)?;
        let Some(form) = forms.last().filter(|_| is_procedure) else {
            return self.vm.run_forms(forms);
        };
        if let ExprKind::Lambda { clauses, .. } = &form.exprs[form.root].kind {
            let is_read = |var| {
                form.exprs.values().any(|e| matches!(e.kind, ExprKind::Local(own) if own == var))
            };
            let mut params = clauses[0].params.iter().zip(&locals);
            if let Some((_, (name, _))) =
                params.find(|&(&var, (_, value))| value.is_none() && is_read(var))
            {
                return Err(Error::new(format!("{name} is gone: {WHY_GONE}")));
            }
        }
        let procedure = self.vm.run_forms(forms)?;
        let nothing = self.vm.value(false)?;
        let values = locals.into_iter().map(|(_, value)| value.unwrap_or_else(|| nothing.clone()));
        self.vm.call(&procedure, values.collect::<Vec<_>>())
    }
}

const WHY_GONE: &str = "the code has no more use for it";

/// Such as `main.scm:3:10, in area: (* side side)`.
pub fn describe(vm: &mut Vm, procedure: Option<&Name>, span: Span) -> String {
    let sources = vm.internals().0.sources();
    let span = sources.macro_use(span).unwrap_or(span);
    let place = sources.locate(span).map(|at| at.to_string()).unwrap_or_default();
    let owner = procedure.map(|name| format!(", in {name}")).unwrap_or_default();
    let words: Vec<&str> = text_of(span, sources).split_whitespace().take(LONGEST_CALL).collect();
    format!("{place}{owner}: {}", shortened(words.join(" "), LONGEST_CALL))
}

fn shortened(mut text: String, most: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most) {
        text.replace_range(end.., "...");
    }
    text
}

/// Runs a command, if there are frames for it to look at.
fn with_frames(
    session: &mut Session<'_>,
    command: impl FnOnce(&mut Vm, &mut Frames) -> Result<(), Exit>,
) -> Result<(), Exit> {
    let frames = &mut session.shared.debugger.borrow_mut().frames;
    if frames.all.is_empty() {
        terminal::complain("there are no frames to look at, until an error or a stop");
        return Ok(());
    }
    command(session.vm, frames)
}

fn show_frame(vm: &mut Vm, frames: &Frames, index: usize) -> Result<(), Exit> {
    let DebugFrame { procedure, span, .. } = &frames.all[index];
    let mark = if frames.chosen == Some(index) { '>' } else { ' ' };
    terminal::print(&format!("{mark}{index:3}  {}\n", describe(vm, procedure.as_ref(), *span)))
}

pub fn backtrace(session: &mut Session<'_>, count: &str) -> Result<(), Exit> {
    with_frames(session, |vm, frames| {
        let count = count.parse().unwrap_or(USUAL_DEPTH).min(frames.all.len());
        (0..count).try_for_each(|index| show_frame(vm, frames, index))?;
        if count < frames.all.len() {
            terminal::print("      and more; ,backtrace N shows N\n")?;
        }
        Ok(())
    })
}

pub fn choose(session: &mut Session<'_>, number: &str) -> Result<(), Exit> {
    with_frames(session, |vm, frames| match number.parse().ok().filter(|&n| n < frames.all.len()) {
        Some(index) => {
            frames.chosen = Some(index);
            show_frame(vm, frames, index)
        }
        None => {
            terminal::complain(format!("expected a frame from 0 to {}", frames.all.len() - 1));
            Ok(())
        }
    })
}

pub fn up(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    choose_neighbour(session, 1, "outermost")
}

pub fn down(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    choose_neighbour(session, -1, "innermost")
}

fn choose_neighbour(session: &mut Session<'_>, step: isize, end: &str) -> Result<(), Exit> {
    with_frames(session, |vm, frames| {
        let next = frames.chosen.unwrap_or(0).checked_add_signed(step);
        let Some(index) = next.filter(|&index| index < frames.all.len()) else {
            terminal::complain(format!("this is the {end} frame"));
            return Ok(());
        };
        frames.chosen = Some(index);
        show_frame(vm, frames, index)
    })
}

pub fn locals(session: &mut Session<'_>, _: &str) -> Result<(), Exit> {
    with_frames(session, |vm, frames| {
        let index = *frames.chosen.get_or_insert(0);
        let locals = frames.locals(vm, index);
        if locals.is_empty() {
            return terminal::print("  no local variables\n");
        }
        locals.iter().try_for_each(|(name, value)| match value {
            Some(value) => {
                let text = vm.write_briefly(value, LONGEST_VALUE)?;
                terminal::print(&format!("  {name} = {text}\n"))
            }
            None => terminal::print(&format!("  {name} is gone: {WHY_GONE}\n")),
        })
    })
}

/// Lets go of the frames of an error.
pub fn leave(session: &mut Session<'_>) -> bool {
    !std::mem::take(&mut session.shared.debugger.borrow_mut().frames).all.is_empty()
}
