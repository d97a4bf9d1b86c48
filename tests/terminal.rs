//! The REPL at a real terminal. `.ci/run` installs tmux, and runs this with `--ignored`.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(60);

/// A tmux server of the test's own, whose one window runs the REPL.
struct Terminal {
    socket: PathBuf,
}

impl Terminal {
    fn start() -> Terminal {
        let socket = std::env::temp_dir().join(format!("junco-test-{}.tmux", std::process::id()));
        let (terminal, repl) = (Terminal { socket }, env!("CARGO_BIN_EXE_junco"));
        terminal.tmux(&[
            "new-session",
            "-d",
            "-x",
            "60",
            "-y",
            "80",
            "env",
            "JUNCO_HISTORY=",
            repl,
        ]);
        terminal.wait_for("Ctrl-D to leave.\n>");
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("tmux");
        command.args(["-f", "/dev/null", "-S"]).arg(&self.socket).args(arguments);
        String::from_utf8_lossy(&command.output().expect("tmux is installed").stdout).into_owned()
    }

    /// Waits until the screen ends with the text.
    fn wait_for(&self, ending: &str) {
        let start = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if screen.trim_end().ends_with(ending) {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "expected {ending:?} at the end of:\n{screen}");
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    fn enter(&self, line: &str, ending: &str) {
        self.tmux(&["send-keys", "-l", line]);
        self.tmux(&["send-keys", "Enter"]);
        self.wait_for(ending);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
        _ = std::fs::remove_file(&self.socket);
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_repl_indents_lays_out_values_and_debugs() {
    let terminal = Terminal::start();
    terminal.enter("(define (area side)", "> (define (area side)");
    terminal.enter("(* side side))", "\n    (* side side))\n>");
    terminal.enter("(area 3)", "$1 = 9\n>");
    terminal.enter(
        "(make-list 2 (make-list 12 $1))",
        "$2 = ((9 9 9 9 9 9 9 9 9 9 9 9) (9 9 9 9 9 9 9 9 9 9 9 9))\n>",
    );
    terminal.enter(
        "(cons '(a) $2)",
        "$3 = ((a)\n      (9 9 9 9 9 9 9 9 9 9 9 9)\n      (9 9 9 9 9 9 9 9 9 9 9 9))\n>",
    );
    terminal.enter("(import (srfi 69))", "(import (srfi 69))\n>");
    terminal.enter("(alist->hash-table '((a . 1)))", "$4 = #<hash-table ((a . 1))>\n>");
    terminal.enter(",break area", ",break area\n>");
    terminal.enter("(+ 1 (area 5))", "in area: (* side side)\nstop>");
    terminal.enter(",locals", "side = 5\nstop>");
    terminal.enter(",continue", "$5 = 26\n>");
}
