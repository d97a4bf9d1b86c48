//! The two files from which Linux `perf` learns about generated code: a map of names, and a
//! *jitdump*, which also holds the instructions, for `perf inject --jit` and `perf annotate`.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::sync::{LazyLock, Mutex, PoisonError};

#[cfg(target_arch = "x86_64")]
const ELF_MACHINE: u16 = libc::EM_X86_64;
#[cfg(target_arch = "aarch64")]
const ELF_MACHINE: u16 = libc::EM_AARCH64;

/// The layout is that of `tools/perf/Documentation/jitdump-specification.txt` in Linux.
mod jitdump {
    pub const MAGIC: u32 = 0x4a69_5444;
    pub const VERSION: u32 = 1;
    pub const HEADER_SIZE: u32 = 40;
    pub const CODE_LOAD: u32 = 0;
    pub const CODE_LOAD_SIZE: usize = 56;
}

struct Files {
    map: File,
    dump: File,
    count: u64,
}

/// Tells `perf` of new code. The program runs on if the files cannot be written.
pub fn announce_code(name: &str, address: usize, code: &[u8]) {
    static FILES: LazyLock<Option<Mutex<Files>>> =
        LazyLock::new(|| Files::create().ok().map(Mutex::new));
    if let Some(files) = &*FILES {
        _ = files.lock().unwrap_or_else(PoisonError::into_inner).add(name, address, code);
    }
}

impl Files {
    fn create() -> io::Result<Files> {
        let process = std::process::id();
        let map =
            File::options().create(true).append(true).open(format!("/tmp/perf-{process}.map"));
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(true);
        let mut dump = options.open(format!("/tmp/jit-{process}.dump"))?;
        let header = [
            jitdump::MAGIC,
            jitdump::VERSION,
            jitdump::HEADER_SIZE,
            ELF_MACHINE.into(),
            0,
            process,
        ];
        dump.write_all(&fields(&header, &[timestamp(), 0]))?;
        // `perf record` finds the file by seeing it mapped as code.
        let (access, file) = (libc::PROT_READ | libc::PROT_EXEC, dump.as_raw_fd());
        // SAFETY: a new mapping overlaps nothing, and this one is never touched.
        unsafe { libc::mmap(std::ptr::null_mut(), 1, access, libc::MAP_PRIVATE, file, 0) };
        Ok(Files { map: map?, dump, count: 0 })
    }

    fn add(&mut self, name: &str, address: usize, code: &[u8]) -> io::Result<()> {
        let name = name.replace(['\0', '\n'], " ");
        self.map.write_all(format!("{address:x} {:x} {name}\n", code.len()).as_bytes())?;
        self.count += 1;
        let size = jitdump::CODE_LOAD_SIZE + name.len() + 1 + code.len();
        // SAFETY: `gettid` has no preconditions.
        let thread = unsafe { libc::gettid() } as u32;
        let place = [address as u64, address as u64, code.len() as u64, self.count];
        let start = fields(&[jitdump::CODE_LOAD, size as u32], &[timestamp()]);
        let load = fields(&[std::process::id(), thread], &place);
        self.dump.write_all(&[&start, &load, name.as_bytes(), &[0], code].concat())
    }
}

fn fields(short: &[u32], long: &[u64]) -> Vec<u8> {
    let short = short.iter().flat_map(|field| field.to_ne_bytes());
    short.chain(long.iter().flat_map(|field| field.to_ne_bytes())).collect()
}

/// Nanoseconds on the clock of `perf record -k mono`.
fn timestamp() -> u64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is writable.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}
