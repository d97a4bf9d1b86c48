//! The operations on files that the standard library lacks, or has only for Unix.

use crate::Descriptor;
use nix::fcntl::AT_FDCWD;
use nix::sys::stat::{Mode, UtimensatFlags, utimensat};
use nix::sys::statvfs::{fstatvfs, statvfs};
use nix::sys::time::TimeSpec;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

pub use std::os::unix::fs::{chown as set_owner, symlink as create_symlink};

pub fn create_directory(path: &Path, mode: u32) -> io::Result<()> {
    fs::DirBuilder::new().mode(mode).create(path)
}

pub fn create_fifo(path: &Path, mode: u32) -> io::Result<()> {
    Ok(nix::unistd::mkfifo(path, Mode::from_bits_truncate(mode as _))?)
}

pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, fs::Permissions::from_mode(mode))
}

/// The times of access and of change are seconds and nanoseconds, which may be `UTIME_NOW` or
/// `UTIME_OMIT`.
pub fn set_times(path: &Path, times: [(i64, i64); 2]) -> io::Result<()> {
    let [accessed, modified] =
        times.map(|(seconds, nanoseconds)| TimeSpec::new(seconds, nanoseconds));
    Ok(utimensat(AT_FDCWD, path, &accessed, &modified, UtimensatFlags::FollowSymlink)?)
}

/// `flags` are those of C's `open`, without the direction.
pub fn open(path: &Path, writes: bool, flags: i32, mode: u32) -> io::Result<File> {
    File::options().read(!writes).write(writes).custom_flags(flags).mode(mode).open(path)
}

/// A new descriptor for the same open file, so that closing one leaves the other's owner alone.
pub fn duplicate(descriptor: Descriptor) -> io::Result<File> {
    // SAFETY: the call touches no memory, and fails for a number that is not open.
    let copy = unsafe { libc::fcntl(descriptor.0, libc::F_DUPFD_CLOEXEC, 3) };
    if copy < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor was just made, and nothing else has it.
    Ok(unsafe { File::from_raw_fd(copy) })
}

pub fn free_space(path: &Path) -> io::Result<i128> {
    Ok(statvfs(path).map(|volume| bytes_free(&volume))?)
}

pub fn free_space_around(file: &File) -> io::Result<i128> {
    Ok(fstatvfs(file).map(|volume| bytes_free(&volume))?)
}

fn bytes_free(volume: &nix::sys::statvfs::Statvfs) -> i128 {
    i128::from(volume.blocks_available()) * i128::from(volume.fragment_size())
}

/// The fields of C's `stat`, in the order of SRFI 170, with each time in nanoseconds.
pub fn status_fields(status: &Metadata) -> [i128; 13] {
    let time = |seconds: i64, rest: i64| i128::from(seconds) * 1_000_000_000 + i128::from(rest);
    [
        status.dev().into(),
        status.ino().into(),
        status.mode().into(),
        status.nlink().into(),
        status.uid().into(),
        status.gid().into(),
        status.rdev().into(),
        status.size().into(),
        status.blksize().into(),
        status.blocks().into(),
        time(status.atime(), status.atime_nsec()),
        time(status.mtime(), status.mtime_nsec()),
        time(status.ctime(), status.ctime_nsec()),
    ]
}
