//! A function at each stage after lowering, as text.
//!
//! The program has not run, so there is no profile: every path is compiled.

use crate::compile::{Backend, Code};
use crate::emit::emit;
use crate::entry::PREFIX_SIZE;
use crate::host::VmView;
use crate::job::Job;
use crate::target::Architecture;
use junco_ir::optimise::{Caution, Request, Unit};
use junco_ir::program::{FuncId, SiteId};
use junco_runtime::Runtime;
use std::fmt::Write;
use yaxpeax_arch::{Arch, Decoder, LengthedInstruction, U8Reader};

fn job(runtime: &mut Runtime, function: FuncId) -> Option<Job> {
    let request =
        Request { function, loop_head: None, caution: Caution::Bold, interruptible: false };
    let mut job = Job::new(
        &mut VmView {
            runtime,
            profiles: None,
            redefined: &[],
            mispredictions: &Default::default(),
            consulted: Default::default(),
        },
        0,
        request,
    )?;
    job.optimise(Some(&runtime.program));
    Some(job)
}

/// `None`, here and below, if the function is too large to be compiled.
pub fn optimised(runtime: &mut Runtime, id: FuncId) -> Option<Unit> {
    Some(job(runtime, id)?.unit)
}

pub fn clif(runtime: &mut Runtime, id: FuncId, architecture: Architecture) -> Option<String> {
    let mut function = emit(&job(runtime, id)?, &*architecture.isa())?.function;
    function.srclocs.clear();
    Some(function.to_string())
}

/// A run of instructions that come from one place in the source.
pub struct Stretch {
    pub site: SiteId,
    pub text: String,
}

pub fn assembly(
    runtime: &mut Runtime,
    id: FuncId,
    architecture: Architecture,
) -> Option<Vec<Stretch>> {
    let code = Backend::new(architecture).compile(&job(runtime, id)?)?;
    Some(disassemble(&code, architecture))
}

pub(crate) fn disassemble(code: &Code, architecture: Architecture) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (offset, line) in instructions(&code.bytes, architecture) {
        let covering = code.sites.get(code.sites.partition_point(|(range, _)| range.end <= offset));
        let site = covering.filter(|(range, _)| range.contains(&offset)).map(|&(_, site)| site);
        if stretches.last().is_none_or(|last| site.is_some_and(|site| site != last.site)) {
            stretches.push(Stretch { site: site.unwrap_or(SiteId::NONE), text: String::new() });
        }
        if let Some(stretch) = stretches.last_mut() {
            _ = writeln!(stretch.text, "{line}");
        }
    }
    stretches
}

/// The offset and the line of each instruction in a function's bytes, from its direct entry on.
pub fn instructions(bytes: &[u8], architecture: Architecture) -> Vec<(usize, String)> {
    let (mut lines, mut offset) = (Vec::new(), PREFIX_SIZE);
    while offset < bytes.len() {
        let (length, text) = instruction(architecture, &bytes[offset..], offset - PREFIX_SIZE);
        lines.push((offset, format!("{:6x}:  {text}", offset - PREFIX_SIZE)));
        offset += length;
    }
    lines
}

/// The length and text of the instruction that starts `bytes` and lies at `offset`.
fn instruction(architecture: Architecture, bytes: &[u8], offset: usize) -> (usize, String) {
    let mut reader = U8Reader::new(bytes);
    match architecture {
        Architecture::X86_64 => {
            match <yaxpeax_x86::amd64::Arch as Arch>::Decoder::default().decode(&mut reader) {
                Ok(inst) => {
                    let length = inst.len().to_const() as usize;
                    (length, with_absolute_target(inst.to_string(), offset + length))
                }
                Err(_) => (1, format!(".byte {:#04x}", bytes[0])),
            }
        }
        Architecture::AArch64 => {
            let decoder = <yaxpeax_arm::armv8::a64::ARMv8 as Arch>::Decoder::default();
            let text = decoder.decode(&mut reader).map(|inst| inst.to_string());
            (4, text.map_or_else(|_| ".data".into(), |text| with_absolute_target(text, offset)))
        }
    }
}

/// Rewrites a target such as `$+0x10` as an offset in the listing.
fn with_absolute_target(text: String, origin: usize) -> String {
    let absolute = text.split_once('$').and_then(|(start, relative)| {
        let distance = isize::from_str_radix(&relative.replacen("0x", "", 1), 16).ok()?;
        Some(format!("{start}{:x}", origin.checked_add_signed(distance)?))
    });
    absolute.unwrap_or(text)
}
