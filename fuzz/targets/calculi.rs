//! Any text in each of the six calculi is translated and lowered, or rejected with a message.

#![no_main]

use junco_calculi::Language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"#lang") {
        return junco_fuzz::compile("fuzz", bytes, true);
    }
    for language in Language::ALL {
        junco_fuzz::compile(&format!("fuzz.{}", language.name()), bytes, true);
    }
});
