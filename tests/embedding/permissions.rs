//! What a host withholds stays withheld, by whatever route code runs.

use junco::{Builder, Capture, Vm};

const LIBRARIES: &str = "(scheme base) (scheme eval) (scheme file) (scheme load) \
    (scheme process-context) (srfi 106) (junco foreign) (junco parallel) (junco process)";

/// The ways to run an expression. Each gives text that evaluates it, and ignores its value.
const ROUTES: [fn(&str) -> String; 6] = [
    |code| code.to_owned(),
    by_eval,
    by_transformer,
    by_worker,
    |code| by_transformer(&by_eval(code)),
    |code| by_worker(&by_eval(&by_transformer(code))),
];

fn by_eval(code: &str) -> String {
    format!("(eval '{code} (apply environment '((junco syntax) {LIBRARIES})))")
}

fn by_transformer(code: &str) -> String {
    format!("(let-syntax ((use (lambda (form) {code} 1))) (use))")
}

fn by_worker(code: &str) -> String {
    format!("(join (spawn (lambda () {code} 1)))")
}

fn open_vm(builder: Builder) -> Vm {
    let mut vm = builder.output(Capture::default()).build().unwrap();
    vm.eval::<()>(&format!("(import (junco syntax) {LIBRARIES})")).unwrap();
    vm
}

/// Allows everything but calls of C.
fn generous() -> Builder {
    Vm::builder().allow_processes(true).allow_sockets(true).allow_workers(true)
}

#[track_caller]
fn assert_withheld(builder: Builder, uses: &[&str]) {
    let mut vm = open_vm(builder);
    for code in uses.iter().flat_map(|code| ROUTES.map(|route| route(code))) {
        let error = vm.eval::<()>(&code).expect_err(&code);
        assert!(error.message().contains("withheld"), "{code}: {error}");
    }
}

#[test]
fn every_route_runs_what_is_allowed() {
    // SAFETY: the code below only frees what it has allocated.
    let mut vm = open_vm(unsafe { generous().allow_c_calls() });
    let code = r#"(begin (file-exists? "x") (foreign-free (foreign-alloc 1)) (get-environment-variables))"#;
    for route in ROUTES {
        vm.eval::<()>(&route(code)).unwrap();
    }
}

#[test]
fn files() {
    let uses = [
        r#"(file-exists? "Cargo.toml")"#,
        r#"(open-input-file "Cargo.toml")"#,
        r#"(load "examples/hello.scm")"#,
        r#"(include "examples/hello.scm")"#,
    ];
    assert_withheld(generous().allow_files(false), &uses);
}

#[test]
fn processes() {
    assert_withheld(generous().allow_processes(false), &[r#"(run-process "true" '())"#]);
}

#[test]
fn sockets() {
    assert_withheld(generous().allow_sockets(false), &[r#"(make-server-socket "0")"#]);
}

#[test]
fn workers() {
    assert_withheld(generous().allow_workers(false), &["(spawn list)", "(make-channel)"]);
}

#[test]
fn calls_of_c() {
    assert_withheld(generous(), &["(foreign-library #f)", "(foreign-alloc 1)"]);
}

#[test]
fn exit() {
    assert_withheld(generous().allow_exit(false), &["(exit 1)", "(emergency-exit 1)"]);
}

#[test]
fn unsafe_operations() {
    assert_withheld(generous().allow_unsafe(false), &["(environment '(junco unsafe))"]);
}

#[test]
fn environment_variables() {
    let uses = ["(get-environment-variables)", r#"(get-environment-variable "PATH")"#];
    assert_withheld(generous().allow_environment(false), &uses);
}

#[test]
fn libraries_that_a_sandbox_does_not_list() {
    let listed = LIBRARIES.split_inclusive(')').map(str::trim).chain(["(junco syntax)"]);
    let builder = Vm::builder().sandbox(listed).allow_workers(true);
    assert_withheld(builder, &["(environment '(scheme time))"]);
}
