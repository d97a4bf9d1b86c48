//! The few instructions that are assembled here and not by Cranelift.

use crate::job::Arity;
use crate::target::Architecture;
use junco_runtime::context::Context;
use std::mem::offset_of;

/// The bytes before a function's direct entry, which keep that entry aligned.
pub const PREFIX_SIZE: usize = 32;

/// A function's checked entry: it falls into the direct entry if the argument count is right, and
/// otherwise jumps on. Gives the prefix, and where in it the entry is.
pub fn checked_prefix(architecture: Architecture, arity: Arity) -> ([u8; PREFIX_SIZE], usize) {
    let next = arity.next_entry() as u32;
    let argc = offset_of!(Context, argc) as u32;
    let (mismatch, check) = match architecture {
        Architecture::X86_64 => {
            let jump_through_r15 = [&[0x41, 0xff, 0xa7][..], &next.to_le_bytes()].concat();
            let compare =
                [&[0x41, 0x81, 0xbf][..], &argc.to_le_bytes(), &arity.required.to_le_bytes()];
            let jump_to_start_if_unequal = [0x75, (PREFIX_SIZE as u8).wrapping_neg()];
            (jump_through_r15, [&compare.concat()[..], &jump_to_start_if_unequal].concat())
        }
        Architecture::AArch64 => {
            let bytes = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect();
            let back_to_start = (1 - PREFIX_SIZE as i32 / 4) as u32 & 0x7ffff;
            let mismatch = [
                0xd280_0010 | (next & 0xffff) << 5, // movz x16, #low
                0xf2a0_0010 | (next >> 16) << 5,    // movk x16, #high, lsl #16
                0xf870_6ab0,                        // ldr x16, [x21, x16]
                0xd61f_0200,                        // br x16
            ];
            let check = [
                0xb940_02b0 | (argc / 4) << 10,     // ldr w16, [x21, #argc]
                0x7100_021f | arity.required << 10, // cmp w16, #required
                0x5400_0001 | back_to_start << 5,   // b.ne start
            ];
            (bytes(&mismatch), bytes(&check))
        }
    };
    let (mut prefix, entry) = ([0; PREFIX_SIZE], PREFIX_SIZE - check.len());
    prefix[..mismatch.len()].copy_from_slice(&mismatch);
    prefix[entry..].copy_from_slice(&check);
    (prefix, entry)
}

/// A jump to the address that is this many bytes on from the jump's own.
pub fn jump(architecture: Architecture, distance: i32) -> Vec<u8> {
    match architecture {
        Architecture::X86_64 => [&[0xe9][..], &(distance - 5).to_le_bytes()].concat(),
        Architecture::AArch64 => (0x1400_0000 | branch_field(distance)).to_le_bytes().to_vec(),
    }
}

/// An AArch64 branch's distance, as its instruction holds it.
pub fn branch_field(distance: i32) -> u32 {
    (distance >> 2) as u32 & 0x03ff_ffff
}
