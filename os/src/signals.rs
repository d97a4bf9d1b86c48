//! What signals do to the command.
//!
//! A signal that ends a process first interrupts the program, which then stops as after an error.
//! It cannot while it runs a long primitive or a compiled loop that neither calls nor allocates, so a
//! timer is set too, whose handler writes the [unwritten output](crate::Unwritten) itself. Either
//! way the process dies of the signal, and its parent sees the usual status.

use crate::{Descriptor, unwritten};
use libc::{SIGALRM, SIGINT, c_int, c_void, sighandler_t, siginfo_t};
use std::io::{self, Write};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32};
use std::time::Duration;

const ENDING_SIGNALS: [c_int; 9] = {
    use libc::*;
    [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU]
};
/// The program cannot go on after one of these, even to stop.
const CRASHES: [c_int; 5] =
    [libc::SIGABRT, libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE];

/// How long the last writes get, as a pipe may never take them.
const LAST_WRITES: Duration = Duration::from_secs(1);
/// How long to wait, and how often, for a write that is under way when the grace is over.
const RETRY: (Duration, u32) = (Duration::from_millis(10), 50);

/// Asks the program to stop. It runs in a signal handler.
type Interrupt = Box<dyn Fn() + Send + Sync>;

static INTERRUPT: OnceLock<Interrupt> = OnceLock::new();
/// How long the program gets to stop. Without it, a signal does not wait.
static GRACE: OnceLock<Duration> = OnceLock::new();
/// The first signal that asked the process to end, or 0.
static ENDING: AtomicI32 = AtomicI32::new(0);
/// The handlers that [`CRASHES`] had, such as Rust's, which reports an overflow of its own stack.
static EARLIER: OnceLock<[libc::sigaction; CRASHES.len()]> = OnceLock::new();

/// Takes over the signals that end a process. To be called once, at its start.
pub fn install() {
    extern "C" fn nothing(_: c_int) {}
    unwritten::keep_track();
    for signal in ENDING_SIGNALS {
        // `nohup` and a shell's background jobs rely on an ignored signal staying so.
        if handle(signal, begin_to_end as *const (), 0).sa_sigaction == libc::SIG_IGN {
            handle(signal, libc::SIG_IGN as *const (), 0);
        }
    }
    // A write past the limit on file sizes now fails. A child would inherit `SIG_IGN`.
    handle(libc::SIGXFSZ, nothing as *const (), 0);
    let flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
    EARLIER.get_or_init(|| CRASHES.map(|signal| handle(signal, crash as *const (), flags)));
}

/// Makes Ctrl-C call `interrupt`, and leave the process running.
pub fn interrupt_on_ctrl_c(interrupt: impl Fn() + Send + Sync + 'static) {
    extern "C" fn on_ctrl_c(_: c_int) {
        INTERRUPT.get().inspect(|interrupt| interrupt());
    }
    INTERRUPT.get_or_init(|| Box::new(interrupt));
    handle(SIGINT, on_ctrl_c as *const (), 0);
}

/// Makes a signal that ends the process call `interrupt` first. The caller then has `grace` in which
/// to call [`end_if_signalled`].
pub fn interrupt_before_ending(grace: Duration, interrupt: impl Fn() + Send + Sync + 'static) {
    INTERRUPT.get_or_init(|| Box::new(interrupt));
    GRACE.get_or_init(|| grace);
}

pub fn is_ending() -> bool {
    ENDING.load(SeqCst) != 0
}

/// Gives a program that has stopped after a signal the time to write a long report.
pub fn allow_time_to_report() {
    if is_ending() {
        after(Duration::from_secs(10), end_without_the_program);
    }
}

/// Dies of the signal that came, if any did.
pub fn end_if_signalled() {
    if is_ending() {
        write_last_output();
        die();
    }
}

/// Makes a panic for want of memory, such as for a new stack, an ordinary error.
pub fn end_cleanly_when_memory_is_refused() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        end_if_memory_was_refused();
        report(panic);
    }));
}

/// Rust aborts or panics when the system refuses it memory, and the refusal is then the last error.
fn end_if_memory_was_refused() {
    if io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        unwritten::write_all();
        let mut errors = Descriptor::STANDARD_ERROR;
        _ = errors.write_all(b"error: out of memory (the system refused to give more)\n");
        // SAFETY: it has no preconditions, and is allowed in a signal handler.
        unsafe { libc::_exit(1) }
    }
}

extern "C" fn begin_to_end(signal: c_int) {
    if ENDING.compare_exchange(0, signal, SeqCst, SeqCst).is_err() {
        return;
    }
    match INTERRUPT.get().zip(GRACE.get()) {
        Some((interrupt, &grace)) => {
            interrupt();
            after(grace, end_without_the_program);
        }
        None => end_without_the_program(signal),
    }
}

extern "C" fn end_without_the_program(_: c_int) {
    static RETRIES: AtomicU32 = AtomicU32::new(0);
    if !unwritten::is_settled() && RETRIES.fetch_add(1, SeqCst) < RETRY.1 {
        return after(RETRY.0, end_without_the_program);
    }
    end_if_signalled();
}

extern "C" fn crash(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    if signal == libc::SIGABRT {
        end_if_memory_was_refused();
    }
    ENDING.store(signal, SeqCst);
    write_last_output();
    let index = CRASHES.iter().position(|&crash| crash == signal);
    let earlier = EARLIER.get().zip(index).map(|(actions, index)| actions[index]);
    if let Some(action) = earlier.filter(|action| action.sa_flags & libc::SA_SIGINFO != 0) {
        type Handler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);
        // SAFETY: the flag says that the handler has this type.
        let handler = unsafe { std::mem::transmute::<sighandler_t, Handler>(action.sa_sigaction) };
        handler(signal, info, context);
    }
    die();
}

fn write_last_output() {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    extern "C" fn give_up(_: c_int) {
        die();
    }
    if !HAS_BEGUN.swap(true, SeqCst) {
        after(LAST_WRITES, give_up);
        unblock(SIGALRM);
        unwritten::write_all();
    }
}

fn die() -> ! {
    let signal = ENDING.load(SeqCst);
    handle(signal, libc::SIG_DFL as *const (), 0);
    unblock(signal);
    // SAFETY: neither call touches memory, and both are allowed in a signal handler.
    unsafe {
        libc::raise(signal);
        // Process 1, as in a container, cannot die of its own signal.
        libc::_exit(128 + signal)
    }
}

/// Calls `handler` once, in place of any that an earlier call set.
fn after(delay: Duration, handler: extern "C" fn(c_int)) {
    let time = |time: Duration| libc::timeval {
        tv_sec: time.as_secs() as _,
        tv_usec: time.subsec_micros() as _,
    };
    let set_timer = |delay| {
        let timer = libc::itimerval { it_interval: time(Duration::ZERO), it_value: time(delay) };
        // SAFETY: a bare system call, which only reads `timer`.
        unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, null_mut()) };
    };
    set_timer(Duration::ZERO);
    handle(SIGALRM, handler as *const (), 0);
    set_timer(delay);
}

fn unblock(signal: c_int) {
    // SAFETY: all zeros is a valid set, and these calls are allowed in a signal handler.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set, null_mut());
    }
}

/// Gives the action that it replaces. Without `SA_RESTART`, the signal ends a wait for input.
pub(crate) fn handle(signal: c_int, handler: *const (), flags: c_int) -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`. This crate's handlers have the type that their flags
    // say, and use only atomics and system calls, so they are safe wherever a signal lands.
    unsafe {
        let [mut action, mut earlier]: [libc::sigaction; 2] = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler as sighandler_t, flags);
        libc::sigaction(signal, &action, &mut earlier);
        earlier
    }
}
