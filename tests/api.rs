//! The Rust API, used as a host would use it.

use junco::{Builder, Bytes, Capture, Engine, Error, ErrorKind, Host, Symbol, Value, Vector, Vm};
use std::cell::Cell;
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::mpsc;

/// The interpreter, the JIT compiling everything, and a collection at every allocation.
fn builders() -> [Builder; 3] {
    [
        Vm::builder().engine(Engine::Interpreter),
        Vm::builder().jit_threshold(0),
        Vm::builder().gc_stress(true).gc_verify(true),
    ]
}

fn vms() -> [Vm; 3] {
    builders().map(|builder| builder.build().unwrap())
}

/// The message of the error object that evaluating `code` raises.
fn caught(vm: &mut Vm, code: &str) -> String {
    vm.eval(&format!("(guard (e ((error-object? e) (error-object-message e))) {code})")).unwrap()
}

/// A VM with `(through thunk)`, a Rust function that calls back into Scheme.
fn with_callback(mut vm: Vm) -> Vm {
    vm.register("through", |vm, (thunk,): (Value,)| vm.call::<Value>(&thunk, ())).unwrap();
    vm
}

#[test]
fn values_convert_both_ways() {
    for mut vm in vms() {
        let value = (
            vec![(Symbol("a b".into()), Some('λ')), (Symbol("c".into()), None)],
            (Vector(vec![u128::MAX, 7]), (Bytes(vec![1, 255]), (0.5, String::from("é\n")))),
        );
        vm.set("value", value.clone()).unwrap();
        let held = vm.get("value").unwrap();
        let text = r#"(((|a b| . #\λ) (c . #f)) #(340282366920938463463374607431768211455 7) #u8(1 255) 0.5 . "é\n")"#;
        assert_eq!(vm.write(&held).unwrap(), text);
        assert_eq!(vm.convert(&held).ok(), Some(value));
        assert_eq!(vm.eval::<f64>("1/4").unwrap(), 0.25);
        let several = vm.eval("(values 1 2)").unwrap();
        assert_eq!(vm.values(&several).unwrap().len(), 2);
    }
}

#[test]
fn a_wrong_type_is_a_conversion_error() {
    let mut vm = Vm::new().unwrap();
    let errors = [
        vm.eval::<u8>("256").err(),
        vm.eval::<i64>("1.0").err(),
        vm.eval::<bool>("0").err(),
        vm.eval::<Vec<i32>>("'#0=(1 . #0#)").err(),
        vm.eval::<Vec<i32>>("'(1 x)").err(),
        vm.eval::<Host<i32>>("(current-output-port)").err(),
    ];
    assert!(
        errors.iter().all(|error| error.as_ref().map(Error::kind) == Some(ErrorKind::Conversion))
    );
    assert_eq!(
        errors[0].as_ref().unwrap().message(),
        "expected an exact integer that fits in u8, given 256"
    );
}

#[test]
fn held_values_survive_collections_and_stay_with_their_vm() {
    let (mut vm, mut other) = (Vm::new().unwrap(), Vm::new().unwrap());
    let list: Value = vm.eval("(list 1 2 3)").unwrap();
    vm.eval::<()>("(do ((i 0 (+ i 1))) ((= i 3)) (make-vector 1000) (collect-garbage 'major))")
        .unwrap();
    assert_eq!(vm.display(&list).unwrap(), "(1 2 3)");
    assert!(other.set("stolen", &list).unwrap_err().message().contains("another VM"));
    drop(vm);
    assert!(other.write(&list.clone()).is_err());
}

#[test]
fn errors_have_a_kind_a_place_and_callers() {
    for mut vm in vms() {
        let text =
            "(define (inner x) (+ 1 (car x)))\n(define (outer x) (+ 1 (inner x)))\n(outer 5)";
        let error = vm.eval_named::<()>("rules", text).unwrap_err();
        assert_eq!(
            (error.kind(), error.to_string()),
            (ErrorKind::Runtime, "rules:1:24: car: expected a pair, given 5".into())
        );
        let callers: Vec<_> = error
            .callers()
            .iter()
            .map(|call| (call.procedure.as_deref(), call.location.line))
            .collect();
        assert_eq!(callers, [(Some("inner"), 1), (Some("outer"), 2), (None, 3)]);

        assert_eq!(vm.eval::<()>("(define kept 1) (if)").unwrap_err().kind(), ErrorKind::Rejected);
        assert_eq!(vm.get::<()>("kept").unwrap_err().message(), "unbound variable: kept");
        assert_eq!(vm.load::<()>("no/such/file.scm").unwrap_err().kind(), ErrorKind::Unreadable);
        assert_eq!(vm.eval::<()>("(exit 9)").unwrap_err().kind(), ErrorKind::Exit(9));
        let error = vm.eval::<()>("(raise 42)").unwrap_err();
        assert_eq!(vm.convert::<i32>(&vm.raised(&error).unwrap()).unwrap(), 42);
    }
}

#[test]
fn set_reaches_compiled_code_and_may_shadow_a_built_in() {
    for mut vm in vms() {
        vm.eval::<()>("(define (scaled x) (* scale x)) (define lambda 0)").unwrap();
        let scaled = vm.get("scaled").unwrap();
        for scale in 1..4 {
            vm.set("scale", scale).unwrap();
            assert_eq!(vm.call::<i32>(&scaled, (10,)).unwrap(), scale * 10);
        }
        vm.set("length", 3).unwrap();
        assert_eq!(vm.eval::<i32>("(+ length 1)").unwrap(), 4);
    }
}

#[test]
fn errors_and_panics_of_rust_functions_can_be_caught() {
    for mut vm in vms() {
        vm.register("refuse", |_, ()| Err::<(), _>(Error::new("not today"))).unwrap();
        vm.register("nth", |_, (index,): (usize,)| Ok(vec![1].swap_remove(index))).unwrap();
        assert_eq!(caught(&mut vm, "(refuse)"), "refuse: not today");
        assert!(caught(&mut vm, "(nth 5)").starts_with("nth: panicked: "));
        assert_eq!(caught(&mut vm, "(nth 0 1)"), "nth: expected 1 argument, given 2");
        assert!(caught(&mut vm, "(nth 'x)").ends_with("usize, given x"));
        assert_eq!(
            vm.eval::<()>("\n(list (refuse))").unwrap_err().to_string(),
            "<eval>:2:7: refuse: not today"
        );
    }
}

#[test]
fn what_is_raised_passes_through_rust_unchanged() {
    for mut vm in vms().map(with_callback) {
        let code = "(define p (make-parameter 1))
                    (define token (list 'mine))
                    (guard (e (#t (list (eq? e token) (= (p) 1))))
                      (through (lambda () (parameterize ((p 2)) (through (lambda () (raise token)))))))";
        assert_eq!(vm.eval::<Vec<bool>>(code).unwrap(), [true, true]);
        let exit = vm.eval::<()>("(guard (e (#t 0)) (through (lambda () (exit 3))))");
        assert_eq!(exit.unwrap_err().kind(), ErrorKind::Exit(3));
    }
}

#[test]
fn a_continuation_cannot_cross_a_rust_function() {
    for mut vm in vms().map(with_callback) {
        vm.eval::<()>("(define left 0) (define saved #f)").unwrap();
        let escape = "(call/cc (lambda (k) (dynamic-wind void
                                                         (lambda () (through (lambda () (k 1))))
                                                         (lambda () (set! left (+ left 1))))))";
        assert!(caught(&mut vm, escape).contains("cannot cross"));
        assert_eq!(vm.get::<i32>("left").unwrap(), 1);
        vm.eval::<()>("(through (lambda () (call/cc (lambda (k) (set! saved k)))))").unwrap();
        assert!(caught(&mut vm, "(saved 1)").contains("cannot cross"));
        assert_eq!(
            vm.eval::<i32>("(through (lambda () (+ 1 (call/cc (lambda (k) (k 1))))))").unwrap(),
            2
        );
    }
}

#[test]
fn endless_recursion_through_rust_is_an_error() {
    let mut vm = with_callback(Vm::new().unwrap());
    assert!(caught(&mut vm, "(let loop () (through loop))").contains("stack overflow"));
}

struct CountsDrops(Rc<Cell<u32>>);

impl Drop for CountsDrops {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
    }
}

#[test]
fn host_values_are_dropped_when_collected_or_with_their_vm() {
    for mut vm in vms() {
        let drops = Rc::new(Cell::new(0));
        for name in ["kept", "lost"] {
            vm.set(name, Host::new(CountsDrops(drops.clone()))).unwrap();
        }
        vm.eval::<()>("(set! lost #f)").unwrap();
        vm.collect_garbage().unwrap();
        assert_eq!(drops.get(), 1);
        assert!(
            vm.get::<Host<CountsDrops>>("kept").is_ok() && vm.get::<Host<String>>("kept").is_err()
        );
        drop(vm);
        assert_eq!(drops.get(), 2);
    }
}

struct Panics;

impl Write for Panics {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic!("no room")
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Panics {
    fn drop(&mut self) {
        panic!("not dropped quietly")
    }
}

#[test]
fn panics_in_a_sink_or_a_drop_leave_the_vm_usable() {
    let mut vm = Vm::builder().output(Panics).build().unwrap();
    assert!(caught(&mut vm, "(display 1) (flush-output-port)").contains("no room"));
    vm.value(Host::new(Panics)).unwrap();
    assert_eq!(vm.eval::<i32>("(collect-garbage 'major) 1").unwrap(), 1);
}

#[test]
fn ports_can_be_redirected() {
    let (output, errors) = (Capture::default(), Capture::default());
    let builder =
        Vm::builder().input(&b"(1 2)"[..]).output(output.clone()).error_output(errors.clone());
    let mut vm = builder.command_line(["host", "x"]).build().unwrap();
    let code = "(write (read)) (write (command-line) (current-error-port)) (car 1)";
    assert!(vm.eval::<()>(code).is_err());
    assert_eq!((output.take(), errors.take()), ("(1 2)".into(), r#"("host" "x")"#.into()));
}

#[test]
fn limits_give_errors_and_the_vm_goes_on() {
    let mut vm = Vm::builder().max_heap(16 << 20).max_stack(1 << 20).build().unwrap();
    for _ in 0..2 {
        let deep = vm.eval::<()>("(let down () (+ 1 (down)))").unwrap_err();
        let large =
            vm.eval::<()>("(let grow ((x '())) (grow (cons (make-vector 100 x) x)))").unwrap_err();
        assert!(
            deep.message().contains("stack overflow") && large.message().contains("out of memory")
        );
    }
    assert_eq!(vm.eval::<i32>("(+ 1 2)").unwrap(), 3);
}

#[test]
fn another_thread_can_interrupt_any_loop() {
    let loops = [
        "(let loop () (loop))",
        "(guard (e (#t 0)) (let loop ((i 0)) (loop (+ i 1))))",
        "(dynamic-wind void (lambda () (parameterize ((p 2)) (spin))) spin)",
        "(through spin)",
    ];
    for mut vm in vms().map(with_callback) {
        let (started, has_started) = mpsc::channel();
        let interrupter = vm.interrupter();
        let watcher =
            std::thread::spawn(move || has_started.iter().for_each(|()| interrupter.interrupt()));
        vm.register("started", move |_, ()| started.send(()).map_err(Error::new)).unwrap();
        vm.eval::<()>(
            "(define p (make-parameter 1)) (define (spin) (started) (let loop () (loop)))",
        )
        .unwrap();
        for code in loops {
            let start = if code.contains("spin") { "" } else { "(started)" };
            assert_eq!(
                vm.eval::<()>(&format!("{start} {code}")).unwrap_err().kind(),
                ErrorKind::Interrupted
            );
            assert_eq!(vm.eval::<i32>("(p)").unwrap(), 1);
        }
        drop(vm);
        watcher.join().unwrap();
    }
}

#[test]
fn an_early_interrupt_leaves_no_library_half_loaded() {
    for mut vm in vms() {
        let code = "(let ((port (open-output-string))) (write (delay 1) port) (write-char #\\! port) (force (delay 7)))";
        vm.interrupter().interrupt();
        assert_eq!(vm.eval::<i32>(code).unwrap_err().kind(), ErrorKind::Interrupted);
        assert_eq!(vm.eval::<i32>(code).unwrap(), 7);
    }
}

#[test]
fn processes_and_sockets_are_off_until_the_host_allows_them() {
    let import = "(import (junco process) (srfi 106) (srfi 170))";
    let refuses = |builder: junco::Builder, code: &str| {
        let outcome = builder.build().unwrap().eval::<()>(&format!("{import} {code} (if #f #f)"));
        outcome
            .inspect_err(|error| assert!(error.to_string().contains("withheld"), "{error}"))
            .is_err()
    };
    let (run, listen) = (r#"(run-process "true" '())"#, r#"(make-server-socket "0")"#);
    for code in
        [run, listen, "(nice 0)", r#"(set-current-directory! ".")"#, "(fd->port 0 binary-input)"]
    {
        assert!(refuses(Vm::builder(), code), "{code}");
        assert!(!refuses(Vm::builder().allow_processes(true).allow_sockets(true), code), "{code}");
    }
    for code in [run, r#"(directory-files ".")"#, r#"(file-info "." #t)"#, "(create-temp-file)"] {
        assert!(refuses(Vm::builder().allow_processes(true).allow_files(false), code), "{code}");
    }
}

#[test]
fn a_sandbox_withholds_files_exit_and_unsafe_code_even_from_eval() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("withheld");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("secret.sld"), "(define-library (secret))").unwrap();
    let path = folder.join("secret.sld");
    let mut vm = Vm::builder().library_folder(&folder).sandboxed().build().unwrap();
    let on_files = [
        "open-input-file",
        "open-binary-output-file",
        "file-exists?",
        "delete-file",
        "load",
        "include",
    ];
    let others = [
        "(exit)",
        "(emergency-exit)",
        "(import (junco unsafe))",
        "(environment '(junco unsafe))",
        "(import (secret))",
    ];
    for code in on_files
        .map(|name| format!("({name} {path:?})"))
        .into_iter()
        .chain(others.map(String::from))
    {
        for code in [format!("(eval '{code} (interaction-environment))"), code] {
            let report = vm.eval::<()>(&code).unwrap_err().report(false);
            assert!(
                report.contains("withheld") || report.contains("cannot find the library (secret)"),
                "{report}"
            );
        }
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), "(define-library (secret))");
}

#[test]
fn a_program_s_definitions_can_be_called_afterwards() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("program.scm");
    std::fs::write(
        &path,
        "(import (scheme base)) (define base 10) (define (add x) (+ base x)) (add 1)",
    )
    .unwrap();
    let mut vm = Vm::new().unwrap();
    assert_eq!(vm.run_file::<i32>(&path).unwrap(), 11);
    let add = vm.get("add").unwrap();
    assert_eq!(vm.call::<i32>(&add, (2,)).unwrap(), 12);
    assert!(
        vm.statistics()
            .figures()
            .iter()
            .any(|&(name, count)| name == "functions-interpreted" && count > 0.0)
    );
}

#[test]
fn vms_run_on_separate_threads() {
    let code =
        |n| format!("(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib {n})");
    let threads =
        [20, 21, 22].map(|n| std::thread::spawn(move || Vm::new()?.eval::<u32>(&code(n))));
    assert_eq!(threads.map(|thread| thread.join().unwrap().unwrap()), [6765, 10946, 17711]);
}
