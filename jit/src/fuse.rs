//! Fuses, in finished x86-64 code, the instructions that Cranelift keeps apart.
//!
//! Cranelift copies the pinned register before each use, never compares with memory, and tests an
//! overflow by way of a register. The emitter marks where that happens to a value with one use. Each
//! rewrite checks the bytes that it finds, and pads its result so that nothing moves.

use cranelift_codegen::ir::SourceLoc;

/// What the emitter promises of an instruction, in the top bits of its source location.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// It reads the pinned register, for one use.
    Context = 1,
    /// Likewise, and that use is a load whose result has one use.
    Operand,
    /// It yields an overflow flag, which only a branch uses.
    Overflow,
}

impl Mark {
    const SHIFT: u32 = 28;

    pub fn on(self, location: SourceLoc) -> SourceLoc {
        SourceLoc::new(location.bits() | (self as u32) << Self::SHIFT)
    }

    /// Gives the location's number without its mark, and the mark.
    pub fn split(location: SourceLoc) -> (usize, Option<Mark>) {
        let marks = [Mark::Context, Mark::Operand, Mark::Overflow];
        let mark = marks.into_iter().find(|&mark| mark as u32 == location.bits() >> Self::SHIFT);
        (location.bits() as usize % (1 << Self::SHIFT), mark)
    }
}

const R15: u8 = 15;
/// A segment prefix, which means nothing in 64-bit code.
const PADDING: u8 = 0x2e;
/// Valgrind refuses more.
const MAX_PADDING: usize = 6;
const LOAD: u8 = 0x8b;
const STORE: u8 = 0x89;
const STORE_CONSTANT: u8 = 0xc7;
const LOAD_ADDRESS: u8 = 0x8d;
const WITH_CONSTANT: u8 = 0x81;
/// These have the memory operand first. With `REVERSED` added, it is second.
const COMPARE: u8 = 0x39;
const SUBTRACT: u8 = 0x29;
const REVERSED: u8 = 2;

/// An instruction of one opcode byte and a ModRM byte, without any immediate operand.
#[derive(Clone, Copy)]
struct Instruction {
    wide: bool,
    opcode: u8,
    register: u8,
    /// The other register, or the base of the address.
    base: u8,
    /// `None` between two registers.
    displacement: Option<i32>,
    /// A scale and an index register.
    index: Option<(u8, u8)>,
    length: usize,
}

impl Instruction {
    fn decode(code: &[u8]) -> Option<Instruction> {
        let rex = code.first().copied().filter(|byte| byte >> 4 == 4);
        let extended = |bit: u8, low: u8| (rex.unwrap_or(0) >> bit & 1) << 3 | low & 7;
        let mut length = usize::from(rex.is_some()) + 2;
        let (opcode, modrm) = (*code.get(length - 2)?, *code.get(length - 1)?);
        let (mode, mut base, mut index) = (modrm >> 6, modrm, None);
        if mode != 3 && modrm & 7 == 4 {
            base = *code.get(length)?;
            index =
                Some((base >> 6, extended(1, base >> 3))).filter(|&(_, register)| register != 4);
            length += 1;
        }
        let displacement = match mode {
            0 if base & 7 == 5 => return None,
            0 => Some(0),
            1 => Some(i32::from(*code.get(length)? as i8)),
            2 => Some(i32::from_le_bytes(*code.get(length..)?.first_chunk()?)),
            _ => None,
        };
        length += [0, 1, 4, 0][usize::from(mode)];
        let (wide, register) = (extended(3, 0) != 0, extended(2, modrm >> 3));
        Some(Instruction {
            wide,
            opcode,
            register,
            base: extended(0, base),
            displacement,
            index,
            length,
        })
    }

    /// Fills `room` with the instruction, addressed from r15.
    fn encode_from_context(self, room: &mut [u8]) -> Option<()> {
        let index_bit = self.index.map_or(0, |(_, register)| register >> 3);
        let rex = 0x41 | u8::from(self.wide) << 3 | self.register >> 3 << 2 | index_bit << 1;
        let displacement = self.displacement?;
        // Take as much room as there is, to leave less to the padding.
        let is_short = room.len() < 7 + usize::from(self.index.is_some());
        let modrm = if is_short { 1 << 6 } else { 2 << 6 } | (self.register & 7) << 3;
        let mut bytes = match self.index {
            None => vec![rex, self.opcode, modrm | R15 & 7],
            Some((scale, index)) => {
                vec![rex, self.opcode, modrm | 4, scale << 6 | (index & 7) << 3 | R15 & 7]
            }
        };
        match is_short {
            true => bytes.push(i8::try_from(displacement).ok()? as u8),
            false => bytes.extend(displacement.to_le_bytes()),
        }
        let spare = room.len().checked_sub(bytes.len()).filter(|&spare| spare <= MAX_PADDING)?;
        let (padding, rest) = room.split_at_mut(spare);
        padding.fill(PADDING);
        rest.copy_from_slice(&bytes);
        Some(())
    }
}

/// Rewrites the marked instruction that starts `code` and is `length` long, if it is as expected.
pub fn fuse(code: &mut [u8], length: usize, mark: Mark) {
    match mark {
        Mark::Overflow => branch_on_overflow(code, length),
        _ => use_context_directly(code, mark == Mark::Operand),
    };
}

fn use_context_directly(code: &mut [u8], result_has_one_use: bool) -> Option<()> {
    let copy = Instruction::decode(code).filter(|copy| copy.wide && copy.displacement.is_none())?;
    let target = match copy.opcode {
        STORE if copy.register == R15 => copy.base,
        LOAD if copy.base == R15 => copy.register,
        _ => return None,
    };
    let mut user = Instruction::decode(&code[copy.length..]).filter(|user| user.base == target)?;
    let mut end = copy.length + user.length;
    match user.opcode {
        WITH_CONSTANT if user.wide && user.register == 0 && user.displacement.is_none() => {
            let displacement = Some(i32::from_le_bytes(*code.get(end..)?.first_chunk()?));
            user = Instruction { opcode: LOAD_ADDRESS, register: target, displacement, ..user };
            end += 4;
        }
        LOAD if result_has_one_use => {
            if let Some((fused, length)) = with_consumer(user, &code[end..]) {
                (user, end) = (fused, end + length);
            }
        }
        LOAD | LOAD_ADDRESS | STORE | STORE_CONSTANT => {}
        opcode if opcode == SUBTRACT | REVERSED => {}
        _ => return None,
    }
    user.encode_from_context(&mut code[..end])
}

/// The next instruction with the load as its operand, and the length that it had.
fn with_consumer(load: Instruction, code: &[u8]) -> Option<(Instruction, usize)> {
    let next = Instruction::decode(code).filter(|next| next.wide && next.displacement.is_none())?;
    let (operation, operands) = (next.opcode & !REVERSED, (next.base, next.register));
    let (first, second) =
        if next.opcode == operation { operands } else { (operands.1, operands.0) };
    let (opcode, register) = match operation {
        COMPARE | SUBTRACT if second == load.register => (operation | REVERSED, first),
        COMPARE if first == load.register => (COMPARE, second),
        _ => return None,
    };
    Some((Instruction { opcode, register, ..load }, next.length))
}

/// `seto r; test r, r; jnz` becomes `nop; jo`.
fn branch_on_overflow(code: &mut [u8], length: usize) -> Option<()> {
    const NOPS: [&[u8]; 2] = [&[0x0f, 0x1f, 0x44, 0, 0], &[0x0f, 0x1f, 0x80, 0, 0, 0, 0]];
    let test = Instruction::decode(&code[length..])?;
    // Both instructions have a prefix, or neither, as their register needs.
    let nop = NOPS[test.length.checked_sub(2).filter(|&prefixes| prefixes < 2)?];
    let (start, end) = ((length + test.length).checked_sub(nop.len())?, length + test.length);
    let is_pair = code[..length].ends_with(&[0x0f, 0x90, 0xc0 | test.base & 7])
        && (test.opcode, test.register, test.displacement) == (0x84, test.base, None);
    let opcode = match code.get(end..end + 2).filter(|_| is_pair)? {
        [0x0f, 0x85] => 0x80,
        [0x0f, 0x84] => 0x81,
        _ => return None,
    };
    code[start..end].copy_from_slice(nop);
    code[end + 1] = opcode;
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fused(code: &[u8], length: usize, mark: Mark) -> Vec<u8> {
        let mut code = code.to_vec();
        fuse(&mut code, length, mark);
        code
    }

    #[test]
    fn a_load_and_its_comparison_become_one_instruction() {
        // mov rcx, r15; mov rdx, [rcx + 8]; cmp rax, rdx
        let code = [0x4c, 0x89, 0xf9, 0x48, 0x8b, 0x51, 8, 0x48, 0x3b, 0xc2];
        let compare = [PADDING, PADDING, PADDING, 0x49, 0x3b, 0x87, 8, 0, 0, 0];
        assert_eq!(fused(&code, 3, Mark::Operand), compare);
        assert_eq!(
            fused(&code, 3, Mark::Context),
            [0x49, 0x8b, 0x97, 8, 0, 0, 0, 0x48, 0x3b, 0xc2]
        );
    }

    #[test]
    fn a_copy_that_the_next_instruction_does_not_use_stays() {
        // mov rcx, r15; mov rdx, [rax + 8]
        let code = [0x4c, 0x89, 0xf9, 0x48, 0x8b, 0x50, 8];
        assert_eq!(fused(&code, 3, Mark::Context), code);
    }

    #[test]
    fn an_overflow_is_branched_on_directly() {
        // add rax, rcx; seto dl; test dl, dl; jnz
        let code = [0x48, 0x01, 0xc8, 0x0f, 0x90, 0xc2, 0x84, 0xd2, 0x0f, 0x85];
        assert_eq!(
            fused(&code, 6, Mark::Overflow),
            [0x48, 0x01, 0xc8, 0x0f, 0x1f, 0x44, 0, 0, 0x0f, 0x80]
        );
    }
}
