//! Any program is checked, given its contracts and lowered, or rejected with a message.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| junco_fuzz::compile("fuzz.scm", bytes, true));
