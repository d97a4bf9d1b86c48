//! What signals do to a running program.

use junco::Interrupter;
use libc::{SIGALRM, SIGHUP, SIGINT, SIGTERM, c_int};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::SeqCst;

/// How long a program gets to stop. It cannot while it waits for input, runs a long primitive, or
/// is in a compiled loop that neither calls nor allocates, where a test would cost time.
const GRACE_MICROSECONDS: libc::suseconds_t = 300_000;

static TARGET: OnceLock<Interrupter> = OnceLock::new();
/// The first signal that asked the process to end, or 0.
static ENDING: AtomicI32 = AtomicI32::new(0);

/// Makes Ctrl-C interrupt the VM, and leave the process running.
pub fn interrupt_on_ctrl_c(interrupter: Interrupter) {
    TARGET.get_or_init(|| interrupter);
    handle(SIGINT, interrupt);
}

/// Makes the signals that end a process interrupt the VM first, so that its ports get flushed.
/// The caller then calls [`end_if_signalled`].
pub fn interrupt_before_ending(interrupter: Interrupter) {
    TARGET.get_or_init(|| interrupter);
    // `nohup` and a shell's background jobs rely on an ignored signal staying so.
    for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        handle(signal, begin_to_end);
    }
}

pub fn is_ending() -> bool {
    ENDING.load(SeqCst) != 0
}

/// Dies of the signal that came, if any did, so that the parent sees the usual status.
pub fn end_if_signalled() {
    let signal = ENDING.load(SeqCst);
    if signal != 0 {
        // SAFETY: neither call touches memory, and both are allowed in a signal handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

extern "C" fn interrupt(_: c_int) {
    TARGET.get().inspect(|target| target.interrupt());
}

extern "C" fn begin_to_end(signal: c_int) {
    extern "C" fn end(_: c_int) {
        end_if_signalled();
    }
    if ENDING.compare_exchange(0, signal, SeqCst, SeqCst).is_err() {
        return;
    }
    interrupt(signal);
    handle(SIGALRM, end);
    let after = |tv_usec| libc::timeval { tv_sec: 0, tv_usec };
    let timer = libc::itimerval { it_interval: after(0), it_value: after(GRACE_MICROSECONDS) };
    // SAFETY: a bare system call, which only reads `timer`.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, null_mut()) };
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros is a valid `sigaction`, here one that does not restart a blocked read. This
    // file's handlers use only atomics and system calls, and so are safe wherever a signal lands.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        libc::sigaction(signal, &action, null_mut());
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}
