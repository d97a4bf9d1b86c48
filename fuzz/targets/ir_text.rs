//! Any text is parsed as IR and verified, or refused. What the verifier accepts can be printed.

#![no_main]

use junco_ir::program::Program;
use junco_ir::text::{parse, print};
use junco_ir::verify::{Stage, verify};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut program = Program::default();
    for (id, function) in parse(&mut program, text).unwrap_or_default() {
        let stages = [Stage::Baseline(id), Stage::Optimised];
        if stages.into_iter().any(|stage| verify(&program, &function, stage).is_ok()) {
            assert!(!print(&program, id, &function).is_empty());
        }
    }
});
