//! Files as the protocol names them, and the source files under a folder.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub const LIBRARY_EXTENSIONS: &[&str] = &["sld", "sls", "ss"];
pub const SOURCE_EXTENSIONS: &[&str] = &["sld", "sls", "ss", "scm", "sps"];

/// A search stops after looking at this many entries, as the root may be a home folder.
const MAX_ENTRIES: usize = 100_000;

/// A buffer that is no file, such as `untitled:1`, gets a path that no file has.
pub fn path_of(uri: &Uri) -> PathBuf {
    if !uri.as_str().starts_with("file:") {
        return uri.as_str().into();
    }
    canonical(Path::new(&*percent_decode_str(uri.path().as_str()).decode_utf8_lossy()))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

/// One path for all the ways to name a file, which need not have been saved yet.
pub fn canonical(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|other| own == *other))
}

/// The entries of a folder that are not hidden.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let all = std::fs::read_dir(folder).into_iter().flatten().flatten();
    all.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(|entry| entry.path())
}

/// The Scheme files under some folders, the nearest first. It follows no link to a folder.
pub fn sources_under(folders: &[PathBuf]) -> Vec<PathBuf> {
    let (mut found, mut next) = (folders.to_vec(), 0);
    while let Some(path) = found.get(next).filter(|_| found.len() < MAX_ENTRIES) {
        if !path.is_symlink() && !path.ends_with("node_modules") {
            found.extend(entries(path));
        }
        next += 1;
    }
    found.retain(|path| has_extension(path, SOURCE_EXTENSIONS) && path.is_file());
    found.iter().map(|path| canonical(path)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_its_uri() {
        let path = Path::new("/no such folder/café #1.scm");
        let uri = uri_of(path).unwrap();
        assert_eq!(uri.as_str(), "file:///no%20such%20folder/caf%C3%A9%20%231.scm");
        assert_eq!(path_of(&uri), path);
    }
}
