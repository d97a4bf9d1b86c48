//! Deadlines, fuel, the heap's limit and the sandbox.

use junco::{ErrorKind, Value, Vm};
use std::time::{Duration, Instant};

#[test]
fn a_deadline_stops_code_until_it_is_replaced() {
    let mut vm = Vm::new().unwrap();
    vm.register("ignoring-errors", |vm, (thunk,): (Value,)| Ok(vm.call::<()>(&thunk, ()).is_ok()))
        .unwrap();
    vm.set_deadline(Some(Instant::now() + Duration::from_millis(50))).unwrap();
    for code in ["(define (spin) (spin)) (ignoring-errors spin) (spin)", "1"] {
        let error = vm.eval::<()>(code).unwrap_err();
        assert_eq!(
            (error.kind(), error.message()),
            (ErrorKind::Interrupted, "the deadline has passed")
        );
    }
    vm.set_deadline(None).unwrap();
    assert_eq!(vm.eval::<i32>("1").unwrap(), 1);
}

#[test]
fn an_interrupt_can_be_cleared() {
    let mut vm = Vm::new().unwrap();
    vm.interrupter().interrupt();
    assert!(vm.clear_interrupt() && !vm.clear_interrupt());
    assert_eq!(vm.eval::<i32>("1").unwrap(), 1);
}

#[test]
fn fuel_stops_every_run_at_the_same_point() {
    let rounds = [(); 2].map(|()| {
        let mut vm = Vm::builder().fuel(10_000).build().unwrap();
        let error =
            vm.eval::<()>("(define n 0) (let loop () (set! n (+ n 1)) (loop))").unwrap_err();
        assert_eq!((error.message(), vm.fuel()), ("out of fuel", Some(0)));
        vm.set_fuel(1_000).unwrap();
        let rounds: u32 = vm.get("n").unwrap();
        assert_eq!(
            vm.eval::<()>("(define (down) (+ 1 (down))) (down)").unwrap_err().message(),
            "out of fuel"
        );
        rounds
    });
    assert!(rounds[0] == rounds[1] && rounds[0].abs_diff(10_000) < 200, "{rounds:?}");
}

#[test]
fn a_loop_of_conversions_stays_within_the_heap_s_limit() {
    let (mut vm, text) = (Vm::builder().max_heap(8 << 20).build().unwrap(), "x".repeat(4000));
    for _ in 0..10_000 {
        vm.value(text.as_str()).unwrap();
    }
    let figures = vm.statistics().figures();
    let peak = figures.iter().find(|(name, _)| name.contains("peak")).unwrap().1;
    assert!(peak < f64::from(12 << 20), "{peak}");
    let kept: junco::Result<Vec<Value>> = (0..10_000).map(|_| vm.value(text.as_str())).collect();
    assert!(kept.unwrap_err().message().contains("out of memory"));
}

#[test]
fn a_sandbox_has_only_its_libraries_and_no_environment() {
    let libraries = ["(scheme base)", "(scheme eval)", "(scheme process-context)"];
    let mut vm = Vm::builder().sandbox(libraries).build().unwrap();
    assert_eq!(vm.eval::<i32>("(eval '(square 3) (environment '(scheme base)))").unwrap(), 9);
    assert_eq!(vm.eval::<()>("(display 1)").unwrap_err().message(), "unbound variable: display");
    assert!(vm.eval::<()>("(import (srfi :1 lists))").is_err());
    for code in [
        "(import (srfi 1))",
        "(environment '(scheme time))",
        r#"(get-environment-variable "PATH")"#,
        "(get-environment-variables)",
    ] {
        let error = vm.eval::<()>(code).unwrap_err();
        assert!(error.message().contains("withheld"), "{code}: {error}");
    }
}

#[test]
fn a_vm_that_has_run_nothing_takes_any_first_step() {
    let mut vm = Vm::new().unwrap();
    let number = vm.value(1).unwrap();
    let error = vm.call::<()>(&number, ()).unwrap_err();
    assert!(vm.raised(&error).is_some(), "{error}");

    let mut vm = Vm::builder().gc_stress(true).build().unwrap();
    let failing = vm.function("failing", |_, ()| Err::<(), _>(junco::Error::new("no"))).unwrap();
    assert_eq!(vm.call::<()>(&failing, ()).unwrap_err().message(), "failing: no");

    let mut vm = Vm::new().unwrap();
    vm.collect_garbage().unwrap();
    vm.interrupter().interrupt();
    assert_eq!(vm.eval::<()>("(let loop () (loop))").unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(vm.eval::<i32>("(guard (e (#t 1)) (car 0))").unwrap(), 1);
}
