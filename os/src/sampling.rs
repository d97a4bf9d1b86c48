//! A timer that stops one thread at regular moments, wherever it is, and shows its registers.

use crate::Mapping;
use crate::signals::handle;
use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::time::Duration;

/// Where a thread was stopped.
#[derive(Clone, Copy)]
pub struct Registers {
    pub program_counter: usize,
    pub stack_pointer: usize,
    pub frame_pointer: usize,
    /// Zero on a processor that keeps return addresses on the stack.
    pub link: usize,
}

impl Registers {
    #[cfg(target_arch = "x86_64")]
    fn of(context: &libc::mcontext_t) -> Registers {
        let [program_counter, stack_pointer, frame_pointer] =
            [libc::REG_RIP, libc::REG_RSP, libc::REG_RBP].map(|n| context.gregs[n as usize] as _);
        Registers { program_counter, stack_pointer, frame_pointer, link: 0 }
    }

    #[cfg(target_arch = "aarch64")]
    fn of(context: &libc::mcontext_t) -> Registers {
        let [program_counter, stack_pointer, frame_pointer, link] =
            [context.pc, context.sp, context.regs[29], context.regs[30]].map(|word| word as _);
        Registers { program_counter, stack_pointer, frame_pointer, link }
    }
}

/// A thread that the timer has stopped, as its signal handler sees it.
pub struct Tick<'a> {
    context: &'a mut libc::mcontext_t,
}

impl Tick<'_> {
    pub fn registers(&self) -> Registers {
        Registers::of(self.context)
    }

    /// Changes the time between later ticks.
    pub fn set_period(&mut self, period: Duration) {
        _ = set_period(period);
    }

    /// Makes the thread go on at another instruction, with another stack pointer.
    ///
    /// # Safety
    /// The code there must need no other register, and the stopped code must be safe to abandon.
    pub unsafe fn divert(&mut self, program_counter: usize, stack_pointer: usize) {
        #[cfg(target_arch = "x86_64")]
        {
            self.context.gregs[libc::REG_RIP as usize] = program_counter as _;
            self.context.gregs[libc::REG_RSP as usize] = stack_pointer as _;
        }
        #[cfg(target_arch = "aarch64")]
        {
            (self.context.pc, self.context.sp) = (program_counter as _, stack_pointer as _);
        }
    }
}

static ON_TICK: OnceLock<fn(Tick<'_>)> = OnceLock::new();

thread_local! {
    /// That of the thread's latest ticker.
    static TIMER: AtomicPtr<libc::c_void> = const { AtomicPtr::new(std::ptr::null_mut()) };
}

fn set_period(period: Duration) -> io::Result<()> {
    let period =
        libc::timespec { tv_sec: period.as_secs() as _, tv_nsec: period.subsec_nanos() as _ };
    let times = libc::itimerspec { it_interval: period, it_value: period };
    let timer = TIMER.with(|timer| timer.load(Relaxed));
    // SAFETY: the call only reads `times`, and is allowed in a signal handler.
    match unsafe { libc::timer_settime(timer, 0, &times, std::ptr::null_mut()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Ticks until it is dropped. It follows the wall clock, since the kernel looks at timers of
/// processor time only a few hundred times a second.
pub struct Ticker {
    timer: libc::timer_t,
    /// Dropped after the timer is deleted.
    _stack: SignalStack,
}

/// A stack for the thread's handlers, in place of Rust's, which is too small for one signal to arrive
/// in the handler of another. The interrupted code's own stack is left untouched.
struct SignalStack {
    _memory: Mapping,
    earlier: libc::stack_t,
}

impl SignalStack {
    const SIZE: usize = 256 << 10;

    fn install() -> io::Result<SignalStack> {
        let memory = Mapping::new(Self::SIZE).ok_or(io::ErrorKind::OutOfMemory)?;
        let stack = libc::stack_t { ss_sp: memory.start() as _, ss_flags: 0, ss_size: Self::SIZE };
        let mut earlier = stack;
        // SAFETY: the memory stays mapped until `drop` has put the earlier stack back.
        match unsafe { libc::sigaltstack(&stack, &mut earlier) } {
            0 => Ok(SignalStack { _memory: memory, earlier }),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for SignalStack {
    fn drop(&mut self) {
        // SAFETY: this is the stack that the thread had, whose owner has kept it.
        unsafe { libc::sigaltstack(&self.earlier, std::ptr::null_mut()) };
    }
}

impl Ticker {
    /// `on_tick` runs in a signal handler, on the calling thread. A process can have only one such
    /// function.
    pub fn start(period: Duration, on_tick: fn(Tick<'_>)) -> io::Result<Ticker> {
        ON_TICK.get_or_init(|| on_tick);
        let stack = SignalStack::install()?;
        let flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_ONSTACK;
        handle(libc::SIGPROF, tick as *const (), flags);
        // SAFETY: all zeros is a valid `sigevent`, and each pointer is to a local of the right type.
        unsafe {
            let mut event: libc::sigevent = std::mem::zeroed();
            (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGPROF);
            event.sigev_notify_thread_id = libc::gettid();
            let mut timer = std::ptr::null_mut();
            if libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut timer) != 0 {
                return Err(io::Error::last_os_error());
            }
            let ticker = Ticker { timer, _stack: stack };
            TIMER.with(|own| own.store(timer, Relaxed));
            set_period(period).map(|()| ticker)
        }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        // SAFETY: this is the timer that `start` made.
        unsafe { libc::timer_delete(self.timer) };
    }
}

extern "C" fn tick(_: libc::c_int, _: *mut libc::siginfo_t, context: *mut libc::ucontext_t) {
    // SAFETY: the kernel passes the interrupted context to a handler that has `SA_SIGINFO`.
    let context = unsafe { &mut (*context).uc_mcontext };
    ON_TICK.get().inspect(|on_tick| on_tick(Tick { context }));
}
