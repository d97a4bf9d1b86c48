//! How much memory the process may have.
//!
//! There are two kinds of limit. Resource limits and strict overcommit count what is *mapped*, and
//! refuse a mapping. The machine's memory and a control group count what is *touched*, and the
//! kernel enforces them by killing the process, so they must be looked up beforehand.

use crate::control_group;
use std::fs::read_to_string;
use std::sync::LazyLock;

/// The bytes that the system and the process's control group have for it.
pub fn available_memory() -> usize {
    const IF_UNKNOWN: usize = 4 << 30;
    let system = kibibytes("/proc/meminfo", ["MemAvailable:"]).map_or(IF_UNKNOWN, |[free]| free);
    system.min(control_group::memory_limit().unwrap_or(usize::MAX))
}

/// How many more bytes the process may touch before it passes its control group's limit, if any.
pub fn control_group_room() -> Option<usize> {
    let limit = control_group::memory_limit()?;
    let used = kibibytes("/proc/self/status", ["RssAnon:", "VmPTE:"]).unwrap_or_default();
    Some(limit.saturating_sub(used.iter().sum()))
}

/// How many more bytes the process may touch before the kernel would kill it.
pub fn memory_left() -> usize {
    let system = kibibytes("/proc/meminfo", ["MemAvailable:", "SwapFree:"]);
    let system = system.map_or(usize::MAX, |[memory, swap]| memory + swap);
    system.min(control_group_room().unwrap_or(usize::MAX))
}

/// How many more bytes the resource limits, and the policy on overcommit, let this process map.
pub fn resource_limit() -> usize {
    let [data, addresses] = [libc::RLIMIT_DATA, libc::RLIMIT_AS].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is writable.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur as usize
    });
    // Much of a limit can go to reservations, such as the stack's. The status file tells how much.
    let room = |limit: usize, used| match limit {
        usize::MAX => limit,
        _ => limit.saturating_sub(kibibytes("/proc/self/status", [used]).unwrap_or_default()[0]),
    };
    room(data, "VmData:").min(room(addresses, "VmSize:")).min(uncommitted().unwrap_or(usize::MAX))
}

/// What the system has yet to promise, if it promises no more memory than it has.
fn uncommitted() -> Option<usize> {
    static IS_STRICT: LazyLock<bool> = LazyLock::new(|| {
        read_to_string("/proc/sys/vm/overcommit_memory").is_ok_and(|mode| mode.trim() == "2")
    });
    let figures = IS_STRICT.then(|| kibibytes("/proc/meminfo", ["CommitLimit:", "Committed_AS:"]));
    let [limit, committed] = figures??;
    // In a sandbox, the system's figure may leave out this process.
    let [own] = kibibytes("/proc/self/status", ["VmData:"]).unwrap_or_default();
    Some(limit.saturating_sub(committed.max(own)))
}

/// In bytes, the figures on the lines of `file` that start with these labels.
fn kibibytes<const N: usize>(file: &str, labels: [&str; N]) -> Option<[usize; N]> {
    let text = read_to_string(file).ok()?;
    let figure = |label| {
        let line = text.lines().find_map(|line| line.strip_prefix(label))?;
        Some(line.split_whitespace().next()?.parse::<usize>().ok()? << 10)
    };
    let figures = labels.map(figure);
    figures.iter().any(Option::is_some).then(|| figures.map(Option::unwrap_or_default))
}
