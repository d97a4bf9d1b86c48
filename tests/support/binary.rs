//! Starts the `junco` command without a shell.

use std::env;
use std::process::Command;

/// A generated or benchmark program takes far less, even under an emulator.
const TIMEOUT_SECONDS: &str = "60";

pub fn command() -> Command {
    let mut command = Command::new("timeout");
    command.args(["--signal=KILL", TIMEOUT_SECONDS]);
    command.args(env::var("TARGET_RUNNER").unwrap_or_default().split_whitespace());
    command.arg(env::var_os("JUNCO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_junco").into()));
    command
}
