//! The file that `junco build` writes: junco's own executable, then a payload, then a trailer of the
//! payload's length in eight bytes and a mark. The system's loader ignores what follows a program.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;

/// It ends with the format's version.
const MARK: [u8; 16] = *b"\0junco program 1";
const TRAILER_BYTES: u64 = 8 + MARK.len() as u64;

fn own_file() -> io::Result<File> {
    // Without /proc, as in a bare container, the name that it was started by may still be a path.
    let started_as =
        || std::env::args_os().next().filter(|name| name.as_encoded_bytes().contains(&b'/'));
    File::open("/proc/self/exe").or_else(|error| File::open(started_as().ok_or(error)?))
}

/// The payload of the running executable, if it has one.
pub fn own_payload() -> Option<Vec<u8>> {
    let (file, mut trailer) = (own_file().ok()?, [0; TRAILER_BYTES as usize]);
    let end = file.metadata().ok()?.len().checked_sub(TRAILER_BYTES)?;
    file.read_exact_at(&mut trailer, end).ok()?;
    let length = u64::from_le_bytes(trailer.strip_suffix(&MARK)?.try_into().ok()?);
    let start = end.checked_sub(length)?;
    let mut payload = vec![0; length as usize];
    file.read_exact_at(&mut payload, start).ok().map(|()| payload)
}

/// Writes a draft beside `path` and renames it, so that `path` is never half written.
pub fn write(path: &Path, payload: &[u8]) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let draft = path.with_file_name(format!(".junco-build-{}", std::process::id()));
    let mut file = File::options().write(true).create_new(true).mode(0o777).open(&draft)?;
    let mut finish = || {
        io::copy(&mut own_file()?, &mut file)?;
        file.write_all(&[payload, &(payload.len() as u64).to_le_bytes(), &MARK].concat())?;
        file.sync_data()?;
        fs::rename(&draft, path)
    };
    finish().inspect_err(|_| _ = fs::remove_file(&draft))
}
