//! Shows how cost grows with work: runs each generated program at one size and at ten times that,
//! and prints the ratio of the processor times, or of the instructions that Valgrind counts.
//!
//! `cargo bench --bench scaling -- [--instructions] [NAME…]`. `$JUNCO_BINARY` names another build of
//! the command.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

const RUNS: usize = 3;

/// A name, the smaller size, and the program for a size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: &[Shape] = &[
    ("definitions", 2000, |n| {
        let define = each(n, |i| {
            format!("(define (f{} x) (if (pair? x) (f{i} (cdr x)) (list x {i})))", i + 1)
        });
        format!("(define (f0 x) x) {define} {}", each(n, |i| format!("(f{i} '(1 2))")))
    }),
    ("long-body", 2000, |n| {
        let steps = each(n, |i| format!("(when (> (vector-ref v 0) {i}) (set! x (+ x {i})))"));
        hot(&format!("(let ((v (vector x))) {steps} x)"))
    }),
    ("long-let*", 2000, |n| {
        let bindings = each(n, |i| format!("(x{} (if (odd? x{i}) (+ x{i} 1) (- x{i} 3)))", i + 1));
        hot(&format!("(let* ((x0 x) {bindings}) x{n})"))
    }),
    ("long-cond", 2000, |n| {
        hot(&format!("(cond {} (else 0))", each(n, |i| format!("((= x {}) (list {i}))", n - i))))
    }),
    ("many-loops", 1000, |n| {
        hot(&each(n, |i| format!("(do ((i 0 (+ i 1))) ((= i 2)) (set! x (+ x i {i})))")))
    }),
    ("inner-definitions", 2000, |n| {
        let define = each(n, |i| {
            format!("(define (g{} y) (if (< y 0) (g{i} (g{i} x)) (g{i} (+ y 1))))", i + 1)
        });
        hot(&format!("(define (g0 y) (abs y)) {define} (g{n} x)"))
    }),
    ("state-machine", 2000, |n| {
        let state = |i| {
            format!(
                "(define (s{i} y) (cond ((< y 1) x) ((odd? y) (s{} (- y 1))) (else (s{} (- y 1)))))",
                (i + 1) % n,
                i / 2
            )
        };
        hot(&format!("{} (s0 x)", each(n, state)))
    }),
    ("nested-calls", 5000, |n| hot(&format!("{}x{}", "(+ 1 ".repeat(n), ")".repeat(n)))),
    ("nested-lambdas", 2000, |n| {
        hot(&format!("{}x{}", "(list (lambda () ".repeat(n), "))".repeat(n)))
    }),
    ("live-heap", 2_000_000, |n| {
        format!(
            "(define live (do ((i 0 (+ i 1)) (all '() (cons (vector i) all))) ((= i {n}) all)))
             (do ((round 0 (+ round 1))) ((= round 3))
               (for-each (lambda (v) (vector-set! v 0 (list round))) live))"
        )
    }),
    ("stack-depth", 1_000_000, |n| {
        format!(
            "(define (down n) (if (= n 0) '() (let ((here (list n))) (cons (down (- n 1)) here))))
             (do ((round 0 (+ round 1))) ((= round 5)) (down {n}))"
        )
    }),
];

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// One procedure, called often enough to be compiled.
fn hot(body: &str) -> String {
    format!("(define (f x) {body}) (do ((i 0 (+ i 1))) ((= i 2000)) (f i))")
}

fn time_of_children() -> Duration {
    // SAFETY: `rusage` is plain data, for which zero is valid, and `getrusage` only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    duration(usage.ru_utime) + duration(usage.ru_stime)
}

fn seconds(junco: &OsStr, program: &Path) -> f64 {
    let once = |_| {
        let before = time_of_children();
        let status = Command::new(junco).arg("run").arg(program).stdout(Stdio::null()).status();
        assert!(status.is_ok_and(|status| status.success()), "{} failed", program.display());
        time_of_children() - before
    };
    (0..RUNS).map(once).min().unwrap_or_default().as_secs_f64()
}

fn billions_of_instructions(junco: &OsStr, program: &Path) -> f64 {
    let counts = program.with_extension("counts");
    let mut destination = OsString::from("--cachegrind-out-file=");
    destination.push(&counts);
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=cachegrind", "--cache-sim=no"]).arg(destination).arg(junco);
    // Below 100 the program waits for the compiler, so a count does not depend on the scheduler.
    valgrind.args(["run", "--jit-threshold", "99"]).arg(program);
    let status = valgrind.output().expect("Valgrind is installed").status;
    assert!(status.success(), "{} failed", program.display());
    let report = std::fs::read_to_string(counts).expect("Valgrind writes its counts");
    let total = report.lines().find_map(|line| line.strip_prefix("summary: ")?.parse::<f64>().ok());
    total.expect("the counts end with a summary") / 1e9
}

fn main() {
    let (flags, wanted): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let counts_instructions = flags.iter().any(|flag| flag == "--instructions");
    let junco = std::env::var_os("JUNCO_BINARY").unwrap_or(env!("CARGO_BIN_EXE_junco").into());
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("scaling.scm");
    let cost = |program: String| {
        std::fs::write(&path, program).expect("the target folder is writable");
        let measure = if counts_instructions { billions_of_instructions } else { seconds };
        measure(&junco, &path)
    };
    let unit = if counts_instructions { "billions" } else { "seconds" };
    println!("{:<20}{:>10}{unit:>10}{:>12}{:>8}", "shape", "size", "ten times", "ratio");
    for &(name, size, program) in SHAPES {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            let (small, large) = (cost(program(size)), cost(program(10 * size)));
            println!("{name:<20}{size:>10}{small:>10.3}{large:>12.3}{:>8.1}", large / small);
        }
    }
}
