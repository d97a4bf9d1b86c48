//! Runs the `junco` command in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs, io};

/// Only a hang should ever reach this, even under an emulator.
const TIMEOUT_SECONDS: &str = "300";

pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    /// None after a signal, which includes running out of time.
    pub exit_code: Option<i32>,
}

/// A temporary folder, whose shell commands find `junco` on their path.
pub struct Sandbox {
    root: PathBuf,
}

impl Sandbox {
    pub fn new() -> io::Result<Sandbox> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name =
            format!("sandbox-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let sandbox = Sandbox { root: Path::new(env!("CARGO_TARGET_TMPDIR")).join(name) };
        fs::create_dir_all(sandbox.root.join("work"))?;
        Ok(sandbox)
    }

    pub fn write(&self, name: &str, text: &str) -> io::Result<()> {
        let path = self.root.join("work").join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, text)
    }

    pub fn run(&self, script: &str, stdin: &str) -> io::Result<Outcome> {
        // The shell writes the stand-in for the command: a file that this process had open for
        // writing while another thread forked could not be executed.
        const PRELUDE: &str = r#"
            printf '#!/bin/sh\nexec $TARGET_RUNNER "$JUNCO_BINARY" "$@"\n' >../junco
            chmod +x ../junco
            PATH=${PWD%/*}:$PATH
        "#;
        let binary = env::var_os("JUNCO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_junco").into());
        let input = self.root.join("stdin");
        fs::write(&input, stdin)?;
        let output = Command::new("timeout")
            .args(["--signal=KILL", TIMEOUT_SECONDS, "bash", "-e", "-o", "pipefail", "-c"])
            .arg(format!("{PRELUDE}\n{script}"))
            .current_dir(self.root.join("work"))
            .env("JUNCO_BINARY", std::path::absolute(binary)?)
            .env("NO_COLOR", "1")
            .env("SUPPORT", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support"))
            .env_remove("JUNCO_PATH")
            .stdin(Stdio::from(fs::File::open(input)?))
            .output()?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ok(Outcome {
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
            exit_code: output.status.code(),
        })
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // A folder that is left behind harms no later run.
        let _ = fs::remove_dir_all(&self.root);
    }
}
