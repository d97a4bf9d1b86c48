//! Whether compiling a function is likely to repay. What has run for some time is likely to run for as
//! long again, so a function must first have been interpreted for a few times as long as compiling takes.

use junco_ir::function::{Block, Function};
use junco_ir::profile::Profile;

/// So many compilations cost too little to be weighed, and most programs need no more.
const FREE_COMPILATIONS: usize = 24;
/// A function of more instructions than this is weighed even so.
const LARGE_FUNCTION: usize = 12_000;
/// The interpreted instructions that pay for any compilation, and those for each of its own.
const FIXED_WORK: u64 = 100_000;
const WORK_PER_INSTRUCTION: u64 = 3_000;

pub fn is_free(function: &Function, earlier_compilations: usize) -> bool {
    earlier_compilations < FREE_COMPILATIONS && function.insts.len() < LARGE_FUNCTION
}

/// About how many more times `block` must run, if the function goes on as it has.
pub fn runs_to_go(function: &Function, profile: &Profile, block: Block) -> u32 {
    let (mut work, mut size) = (0, 0);
    for (block, data) in function.blocks.iter() {
        work += u64::from(profile.counts[block]) * data.insts.len() as u64;
        size += u64::from(profile.counts[block].min(1)) * data.insts.len() as u64;
    }
    let missing = (FIXED_WORK + WORK_PER_INSTRUCTION * size).saturating_sub(work);
    let runs = u64::from(profile.counts[block]).saturating_mul(missing) / work.max(1);
    runs.min(u64::from(u32::MAX - 1)) as u32
}
