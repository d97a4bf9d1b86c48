//! `junco dump`

use crate::options::{Calculus, Libraries, Passes, one_of};
use crate::source;
use crate::terminal::{self, Exit};
use junco::Engine;
use junco_ir::options::Pass;
use junco_ir::program::FuncId;
use junco_jit::Architecture;
use junco_jit::listing::{self, Stretch};
use junco_runtime::Runtime;
use junco_syntax::print::print_form;
use junco_syntax::source::SourceMap;
use junco_types::ContractStyle;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Stage {
    /// With macros expanded
    Expand,
    /// The types of the top-level variables that have one
    Types,
    /// With types checked and contracts inserted
    Core,
    /// The IR that the interpreter runs
    Ir,
    /// The interpreter's own instructions
    Bytecode,
    /// The IR after the optimiser
    Opt,
    /// Cranelift's IR
    Clif,
    /// Machine code
    Asm,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    #[value(name = "x86_64", alias = "x86-64")]
    X86_64,
    #[value(alias = "arm64")]
    Aarch64,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to print
    #[arg(long)]
    stage: Stage,
    /// Run no pass that comes later than this one (with --stage ir or opt)
    #[arg(long, value_name = "PASS", value_parser = one_of(Pass::ALL, Pass::name))]
    after: Option<Pass>,
    /// Print only this procedure or variable, and the procedures inside it
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// The processor to compile for [default: this one]
    #[arg(long)]
    target: Option<Target>,
    #[command(flatten)]
    libraries: Libraries,
    #[command(flatten)]
    calculus: Calculus,
    /// A program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    passes: Passes,
}

pub fn run(mut args: Args) -> Result<(), Exit> {
    if let Some(last) = args.after {
        if !matches!(args.stage, Stage::Ir | Stage::Opt) {
            return Err(Exit::USAGE.because("--after needs --stage ir or --stage opt"));
        }
        args.passes.stop_after(last);
    }
    let nothing_named = |name| Err(Exit::USAGE.because(format!("the program defines no {name}")));
    let builder = args.passes.apply(args.calculus.apply(args.libraries.builder()));
    let mut vm = builder.engine(Engine::Interpreter).for_one_program().build()?;
    vm.internals().0.options().check_types = args.stage != Stage::Expand;
    if args.stage == Stage::Core {
        vm.internals().0.checker().style = ContractStyle::Readable;
    }
    let source = source::open(&mut vm, &args.file)?;
    let mut forms = source::expand(&mut vm, source)?;
    // The frontend ends a program with a value of its own if need be.
    forms.pop_if(|form| form.defines.is_none() && form.exprs[form.root].span.is_none());

    let (frontend, machine) = vm.internals();
    if let (Some(name), Stage::Expand | Stage::Types | Stage::Core) = (&args.only, args.stage) {
        forms.retain(|form| {
            form.defines.is_some_and(|id| *frontend.host().global(id).name == **name)
        });
        if forms.is_empty() {
            return nothing_named(name);
        }
    }
    if args.stage == Stage::Types {
        return forms.iter().filter_map(|form| form.defines).try_for_each(|global| {
            let name = frontend.host().global(global).name.clone();
            let Some(ty) = frontend.checker().type_of(global) else { return Ok(()) };
            terminal::print(&format!("(: {name} {ty})\n"))
        });
    }
    if let Stage::Expand | Stage::Core = args.stage {
        return forms
            .iter()
            .try_for_each(|form| terminal::print(&(print_form(form, frontend.host()) + "\n")));
    }
    let architecture = match args.target {
        Some(Target::X86_64) => Architecture::X86_64,
        Some(Target::Aarch64) => Architecture::AArch64,
        None => Architecture::HOST,
    };
    let runtime = &mut machine.runtime;
    let mut id = runtime.program.functions.next_key();
    runtime.program.is_whole = frontend.is_whole_program();
    runtime.program.load(forms, frontend);
    let mut chosen = Vec::new();
    // Lowering a function adds those inside it to the table.
    while let Some(info) = runtime.program.functions.get(id) {
        let span = frontend.sources().written(info.span);
        if args.only.is_some() && info.name.as_deref() == args.only.as_deref() && !info.builtin {
            chosen.push(span);
        }
        if !info.builtin && info.control.is_none() {
            if args.only.is_none() || chosen.iter().any(|outer| outer.contains(span)) {
                terminal::print(&function(
                    runtime,
                    frontend.sources(),
                    id,
                    args.stage,
                    architecture,
                )?)?;
            } else {
                runtime.program.baseline(id);
            }
        }
        id = FuncId::from_u32(id.as_u32() + 1);
    }
    args.only.as_ref().filter(|_| chosen.is_empty()).map_or(Ok(()), nothing_named)
}

/// The listing of one function at a stage from the IR on.
pub fn function(
    runtime: &mut Runtime,
    sources: &SourceMap,
    id: FuncId,
    stage: Stage,
    architecture: Architecture,
) -> Result<String, Exit> {
    let baseline =
        runtime.baseline(id).map_err(|failure| Exit::FAILED.because(failure.message()))?;
    let text = match stage {
        Stage::Opt => listing::optimised(runtime, id)
            .map(|unit| junco_ir::text::print_unit(&runtime.program, id, &unit)),
        Stage::Bytecode => Some(junco_machine::bytecode_listing(runtime, id, baseline)),
        Stage::Clif => listing::clif(runtime, id, architecture),
        Stage::Asm => listing::assembly(runtime, id, architecture)
            .map(|code| with_source(&code, runtime, sources)),
        _ => Some(junco_ir::text::print(&runtime.program, id, &baseline.function)),
    };
    let info = &runtime.program.functions[id];
    let name = info.name.as_deref().unwrap_or("code with no name");
    let place = sources.locate(info.span).map(|place| format!(" at {place}")).unwrap_or_default();
    let text = text.unwrap_or_else(|| "; too large to compile, so it is interpreted".to_owned());
    Ok(format!("; {name}{place}\n{}\n\n", text.trim_end()))
}

/// Machine code, with each run of it under the source line that it comes from.
fn with_source(code: &[Stretch], runtime: &Runtime, sources: &SourceMap) -> String {
    const LONGEST_LINE: usize = 100;
    let (mut text, mut shown) = (String::new(), None);
    for stretch in code {
        let span = runtime.program.sites[stretch.site].span;
        if let Some(file) = sources.file(span)
            && let (number, line) = file.line_at(file.range(span).start)
            && shown.replace((file.start, number)) != Some((file.start, number))
        {
            let line: String = file.text[line].trim_start().chars().take(LONGEST_LINE).collect();
            text += &format!("; {number}: {line}\n");
        }
        text += &stretch.text;
    }
    text
}
