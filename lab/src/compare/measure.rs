//! Runs the program in a process of its own, and gathers what that reports.

use super::input::Recording;
use serde_json::{Map, Value};
use std::ffi::OsString;
use std::fs;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::Arc;
use std::time::{Instant, SystemTime};

/// The exit statuses for a wrong command line and for a rejected program.
const REFUSALS: [u8; 2] = [2, 3];

const MOST_TIMED_LINES: usize = 100_000;

/// One run of the program.
pub struct Run {
    /// The whole process's time, start-up and compilation included.
    pub seconds: f64,
    /// On all its threads.
    pub processor_seconds: f64,
    /// When each of the first lines of its output arrived.
    pub line_seconds: Vec<f64>,
    pub output: Output,
    /// What `--stats-json` wrote; empty if the run did not get that far.
    pub statistics: Map<String, Value>,
}

impl Run {
    pub fn figure(&self, name: &str) -> f64 {
        self.statistics.get(name).and_then(Value::as_f64).unwrap_or(0.0)
    }

    /// When this part of the lines of its output had arrived.
    pub fn time_to(&self, part: f64) -> Option<f64> {
        let count = (part * self.line_seconds.len() as f64).ceil() as usize;
        self.line_seconds.get(count.saturating_sub(1)).copied()
    }

    /// The status with which junco refused to run the program, if it did.
    pub fn refusal(&self) -> Option<u8> {
        let status = u8::try_from(self.output.status.code()?).ok()?;
        // A program may choose these statuses too, but then says nothing in junco's manner.
        let errors = String::from_utf8_lossy(&self.output.stderr);
        (REFUSALS.contains(&status) && errors.contains("error")).then_some(status)
    }

    pub fn ran_out_of_memory(&self) -> bool {
        let errors = String::from_utf8_lossy(&self.output.stderr);
        !self.output.status.success() && errors.contains("out of memory")
    }
}

pub struct Runner {
    arguments: Vec<OsString>,
    input: Arc<Recording>,
    /// A private folder for the runs' statistics.
    folder: PathBuf,
}

impl Runner {
    /// `words` are the program's name and its arguments.
    pub fn new(words: &[OsString]) -> io::Result<Runner> {
        let moment = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let name = format!("junco-compare-{}-{moment}", std::process::id());
        let folder = std::env::temp_dir().join(name);
        fs::create_dir(&folder)?;
        // Keys typed at a terminal are not meant for a program that is about to run many times.
        let typed = io::stdin().is_terminal() && words[0] != "-";
        let source: Box<dyn Read + Send> =
            if typed { Box::new(io::empty()) } else { Box::new(io::stdin()) };
        Ok(Runner {
            arguments: words[1..].to_vec(),
            input: Arc::new(Recording::of(source)),
            folder,
        })
    }

    /// Runs the program once, with these options of `junco run`.
    pub fn run(&self, file: &Path, options: &[OsString]) -> io::Result<Run> {
        let report = self.folder.join("statistics.json");
        fs::write(&report, "")?;
        let mut command = this_executable()?;
        command
            .arg("run")
            .arg("--stats-json")
            .arg(&report)
            .args(options)
            .arg("--")
            .arg(file)
            .args(&self.arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (start, used_before) = (Instant::now(), junco_os::host::children_time());
        let mut child = command.spawn()?;
        if let Some(pipe) = child.stdin.take() {
            let input = self.input.clone();
            std::thread::Builder::new().spawn(move || input.replay(pipe))?;
        }
        let pipe = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let reader = std::thread::Builder::new().spawn(move || read_with_times(pipe, start))?;
        let mut output = child.wait_with_output()?;
        let seconds = start.elapsed().as_secs_f64();
        let processor_seconds = (junco_os::host::children_time() - used_before).as_secs_f64();
        let line_seconds;
        (output.stdout, line_seconds) = reader.join().map_err(|_| io::ErrorKind::Other)??;
        let statistics = serde_json::from_slice(&fs::read(&report)?).unwrap_or_default();
        Ok(Run { seconds, processor_seconds, line_seconds, output, statistics })
    }
}

/// All of the output, and the seconds from `start` to each of its first lines.
fn read_with_times(pipe: impl Read, start: Instant) -> io::Result<(Vec<u8>, Vec<f64>)> {
    let (mut pipe, mut bytes, mut times) = (BufReader::new(pipe), Vec::new(), Vec::new());
    while times.len() < MOST_TIMED_LINES && pipe.read_until(b'\n', &mut bytes)? > 0 {
        times.push(start.elapsed().as_secs_f64());
    }
    pipe.read_to_end(&mut bytes)?;
    Ok((bytes, times))
}

/// An emulated junco cannot start itself, so `TARGET_RUNNER` may name the emulator.
fn this_executable() -> io::Result<Command> {
    let emulator = std::env::var("TARGET_RUNNER").unwrap_or_default();
    let mut words: Vec<OsString> = emulator.split_whitespace().map(OsString::from).collect();
    words.push(std::env::current_exe()?.into());
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    Ok(command)
}

impl Drop for Runner {
    fn drop(&mut self) {
        // A temporary file that stays behind is not worth an error.
        let _ = fs::remove_dir_all(&self.folder);
    }
}
