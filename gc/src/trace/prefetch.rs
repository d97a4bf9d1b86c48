//! Asking for memory before a trace reads it. Tracing a large heap mostly waits for memory.

/// Addresses that are closer than this are taken to be parts of one structure, made together.
const NEAR: usize = 4096;

/// How far ahead such a structure is fetched.
const LEAD: usize = 8192;

/// Starts to bring memory into the cache. Any address will do.
#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults, and changes nothing that a program can see.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("prefetcht0 [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}

#[inline(always)]
pub fn is_near(address: usize, other: usize) -> bool {
    address.wrapping_sub(other).wrapping_add(NEAR) < 2 * NEAR
}

/// Fetches what lies a little way to each side of an object.
///
/// A program makes a tree's children before their parent. A walk from the root then hops about, though
/// it drifts steadily through memory, and the processor's own prefetching cannot follow it.
#[inline(always)]
pub fn prefetch_around(address: usize) {
    prefetch(address.wrapping_add(LEAD));
    prefetch(address.wrapping_sub(LEAD));
}

/// Follows a walk, and fetches around it while it takes short steps.
#[derive(Default)]
pub struct Trail {
    last: usize,
}

impl Trail {
    #[inline(always)]
    pub fn step_to(&mut self, address: usize) {
        if is_near(address, std::mem::replace(&mut self.last, address)) {
            prefetch_around(address);
        }
    }
}

/// Holds back a few addresses while they are fetched, so that their waits overlap.
#[derive(Default)]
pub struct Queue {
    addresses: [usize; Queue::LENGTH],
    /// How many have been taken, and how many put.
    taken: usize,
    put: usize,
}

impl Queue {
    const LENGTH: usize = 8;

    /// Fills the queue from `source`, and takes the address that has waited longest.
    #[inline(always)]
    pub fn next(&mut self, mut source: impl FnMut() -> Option<usize>) -> Option<usize> {
        while self.put - self.taken < Queue::LENGTH
            && let Some(address) = source()
        {
            prefetch(address);
            self.addresses[self.put % Queue::LENGTH] = address;
            self.put += 1;
        }
        (self.taken < self.put).then(|| {
            self.taken += 1;
            self.addresses[(self.taken - 1) % Queue::LENGTH]
        })
    }

    /// What is still waiting.
    pub fn into_rest(self) -> impl Iterator<Item = usize> {
        (self.taken..self.put).rev().map(move |index| self.addresses[index % Queue::LENGTH])
    }
}
