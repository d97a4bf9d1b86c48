//! Any bytes are decoded and read, or refused with a message. What is read can be written and read back.

#![no_main]

use junco_syntax::read::read_literals;
use junco_syntax::source::SourceMap;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut sources, mut diagnostics) = (SourceMap::default(), Vec::new());
    let file = sources.add_bytes("fuzz.scm", bytes, &mut diagnostics);
    match file.and_then(|file| Ok(read_literals(&file.text)?)) {
        Ok(literals) => {
            for written in literals.iter().map(ToString::to_string) {
                let again = read_literals(&written).expect("written text reads back");
                assert_eq!(Vec::from_iter(again.iter().map(ToString::to_string)), [written]);
            }
        }
        Err(error) => diagnostics.push(error),
    }
    junco_fuzz::render(&diagnostics, &sources);
});
