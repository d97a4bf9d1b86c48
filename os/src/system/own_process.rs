//! The state of this process: its identity, its environment and its clocks.

use nix::errno::Errno;
use nix::sys::stat::Mode;
use nix::time::ClockId;
use nix::unistd::{self, Group, User};
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::sync::{PoisonError, RwLock};

/// The standard library locks the environment for its own uses, but not for those of C.
static ENVIRONMENT: RwLock<()> = RwLock::new(());

/// For calls of C functions that read environment variables.
pub(super) fn reading_environment<T>(call: impl FnOnce() -> T) -> T {
    let _unchanging = ENVIRONMENT.read().unwrap_or_else(PoisonError::into_inner);
    call()
}

/// With no value, removes the variable.
pub fn set_variable(name: &OsStr, value: Option<&OsStr>) -> io::Result<()> {
    let has = |text: &OsStr, byte| text.as_encoded_bytes().contains(&byte);
    if name.is_empty()
        || has(name, b'=')
        || has(name, 0)
        || value.is_some_and(|value| has(value, 0))
    {
        return Err(Errno::EINVAL.into());
    }
    let _alone = ENVIRONMENT.write().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: junco's threads read the environment through the standard library or under the lock.
    // A host must opt in, and is told that its own C code may not read it meanwhile.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
    Ok(())
}

/// Sets the mask if one is given, and gives the one before.
pub fn umask(new: Option<u32>) -> u32 {
    // It can only be read by setting it, and a strict one is the safer meanwhile.
    let old = nix::sys::stat::umask(Mode::from_bits_truncate(new.unwrap_or(0o077) as _));
    if new.is_none() {
        nix::sys::stat::umask(old);
    }
    old.bits() as _
}

pub fn nice(increment: i32) -> io::Result<i32> {
    Errno::clear();
    // SAFETY: `nice` has no preconditions.
    let niceness = unsafe { libc::nice(increment) };
    if niceness == -1 && Errno::last_raw() != 0 { Err(Errno::last().into()) } else { Ok(niceness) }
}

/// The process's own number, its real user and group, its effective ones, and its other groups.
pub fn identity() -> io::Result<Vec<u32>> {
    let mut numbers = vec![std::process::id(), unistd::getuid().into(), unistd::getgid().into()];
    numbers.extend([unistd::geteuid().as_raw(), unistd::getegid().as_raw()]);
    numbers.extend(unistd::getgroups()?.into_iter().map(u32::from));
    Ok(numbers)
}

pub enum Key {
    Number(u32),
    Name(String),
}

/// An entry of the database of users or of groups.
pub struct Account {
    /// A user's own and its group's, or a group's own.
    pub numbers: Vec<u32>,
    /// The name, and then a user's home, shell and full name.
    pub texts: Vec<OsString>,
}

pub fn user(key: Key) -> io::Result<Option<Account>> {
    let found = reading_environment(|| match key {
        Key::Number(number) => User::from_uid(number.into()),
        Key::Name(name) => User::from_name(&name),
    })?;
    Ok(found.map(|user| Account {
        numbers: vec![user.uid.into(), user.gid.into()],
        texts: vec![
            user.name.into(),
            user.dir.into(),
            user.shell.into(),
            OsString::from_vec(user.gecos.into_bytes()),
        ],
    }))
}

pub fn group(key: Key) -> io::Result<Option<Account>> {
    let found = reading_environment(|| match key {
        Key::Number(number) => Group::from_gid(number.into()),
        Key::Name(name) => Group::from_name(&name),
    })?;
    Ok(found
        .map(|group| Account { numbers: vec![group.gid.into()], texts: vec![group.name.into()] }))
}

/// The nanoseconds on the clock `real`, `steady`, `process` or `thread`.
pub fn read_clock(name: &str) -> i128 {
    let clock = match name {
        "real" => ClockId::CLOCK_REALTIME,
        "steady" => ClockId::CLOCK_MONOTONIC,
        "process" => ClockId::CLOCK_PROCESS_CPUTIME_ID,
        _ => ClockId::CLOCK_THREAD_CPUTIME_ID,
    };
    clock
        .now()
        .map_or(0, |now| i128::from(now.tv_sec()) * 1_000_000_000 + i128::from(now.tv_nsec()))
}

/// How many seconds the local zone is ahead of UTC at a Unix time. It is 0 beyond C's calendar.
pub fn zone_offset(seconds: i64) -> i64 {
    unsafe extern "C" {
        fn tzset();
    }
    // SAFETY: zeros are a valid `tm`, both pointers are to live values, and the lock keeps `TZ` still.
    reading_environment(|| unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        tzset();
        if libc::localtime_r(&seconds, &mut local).is_null() { 0 } else { local.tm_gmtoff }
    })
}
