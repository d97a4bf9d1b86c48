//! Bytecode as text, for `junco dump --stage bytecode`.

use super::bytecode::{Head, Opcode, Operand, register_offset};
use super::translate::translate;
use cranelift_entity::EntityRef;
use junco_gc::Value;
use junco_ir::primitives::Prim;
use junco_ir::program::{Baseline, FuncId, LiteralId};
use junco_runtime::Runtime;
use junco_runtime::context::{function_at_offset, global_at_offset, literal_offset};
use junco_runtime::ports::Style;
use std::cell::Cell;
use std::rc::Rc;

const LONGEST_VALUE: usize = 60;

/// The instructions that `--engine interp` runs, each after its position in words.
pub fn bytecode_listing(runtime: &Runtime, id: FuncId, baseline: Rc<Baseline>) -> String {
    let code = translate(runtime, id, baseline, None);
    let words: Vec<u32> = code.words.iter().map(Cell::get).collect();
    let mut text = format!("{id}: a frame of {} bytes\n", code.frame_bytes);
    let mut position = 0;
    while position < words.len() {
        // SAFETY: the first word is a head, and so is the one after each instruction's operands.
        let head = unsafe { *code.at(position as u32).head() };
        let rest = &words[position + 1..];
        let line =
            format!("{position:5}  {:20} {}", name(head), operands(runtime, head, position, rest));
        text += line.trim_end();
        text.push('\n');
        position += 1 + head.opcode.size(rest);
    }
    text
}

/// `IfLessSmall` is written `if-less-small`.
fn name(head: Head) -> String {
    let mut name = String::new();
    for letter in format!("{:?}", head.opcode).chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

fn operands(runtime: &Runtime, head: Head, position: usize, words: &[u32]) -> String {
    let decoded = head.opcode.decode(words);
    let mut shown: Vec<_> =
        decoded.map(|(kind, own)| operand(runtime, kind, position, own)).collect();
    // A native is passed more registers than it reads.
    let arity = |prim: Prim| usize::from(prim.info().max_args);
    match head.opcode {
        Opcode::Native => shown.truncate(2 + arity(Prim(words[1] as u16))),
        Opcode::General => {
            let prim = Prim::from(head.intrinsic);
            shown.insert(1, prim.info().name.to_owned());
            shown.truncate(2 + arity(prim));
        }
        _ => {}
    }
    shown.join(", ")
}

fn operand(runtime: &Runtime, kind: Operand, position: usize, words: &[u32]) -> String {
    let (word, program) = (words[0], &runtime.program);
    let register = |&word: &u32| format!("r{}", (register_offset(0) - word as i32) / 8);
    let written = |value| match value {
        Value::ABSENT => "absent".to_owned(),
        Value::UNBOUND => "unbound".to_owned(),
        _ => runtime.written(value, Style::Write, LONGEST_VALUE),
    };
    match kind {
        Operand::To | Operand::Register => register(&word),
        Operand::Registers => {
            format!("[{}]", Vec::from_iter(words[1..].iter().map(register)).join(" "))
        }
        Operand::Constant => written(Value(word as i32 as u64)),
        Operand::Bits => format!("{:#x}", u64::from(words[1]) << 32 | u64::from(word)),
        Operand::Number => (word as i32).to_string(),
        Operand::Global => {
            program.global(global_at_offset(word)).map_or("?", |global| &global.name).to_owned()
        }
        Operand::Literal => {
            let index = (word as usize - literal_offset(LiteralId::new(0))) / size_of::<Value>();
            format!("'{}", written(runtime.literal(LiteralId::new(index))))
        }
        Operand::Function if word == 0 => "unknown".to_owned(),
        Operand::Function => {
            let id = function_at_offset(word);
            program.functions[id]
                .name
                .as_ref()
                .map_or(id.to_string(), |name| format!("{id}:{name}"))
        }
        Operand::Primitive => Prim(word as u16).info().name.to_owned(),
        Operand::Target => format!("@{}", position as i64 + i64::from(word as i32) / 4),
        Operand::Kept => format!("keep {word}"),
        Operand::Site => format!("site{word}"),
    }
}
