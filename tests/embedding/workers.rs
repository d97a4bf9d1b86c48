//! Workers in an embedded VM.

use junco::{Capture, ErrorKind, Vm};

#[test]
fn workers_are_withheld_until_the_host_allows_them() {
    let mut vm = Vm::new().unwrap();
    for code in [
        "(import (junco parallel)) (spawn list)",
        "(eval '(spawn car) (environment '(scheme base) '(junco parallel)))",
    ] {
        assert!(vm.eval::<()>(code).unwrap_err().message().contains("withheld"), "{code}");
    }
}

#[test]
fn a_worker_has_its_parent_s_permissions_and_output() {
    let output = Capture::default();
    let mut vm =
        Vm::builder().sandboxed().allow_workers(true).output(output.clone()).build().unwrap();
    vm.eval::<()>("(import (junco parallel) (junco foreign))").unwrap();
    for code in
        [r#"(file-exists? "x")"#, "(exit)", "(foreign-alloc 1)", "(environment '(junco unsafe))"]
    {
        let error = vm.eval::<()>(&format!("(join (spawn (lambda () {code})))")).unwrap_err();
        assert!(error.message().contains("withheld"), "{error}");
    }
    vm.eval::<()>("(display 1) (join (spawn display 2)) (display 3)").unwrap();
    assert_eq!(output.take(), "123");
}

#[test]
fn an_interrupt_ends_a_wait_for_a_worker() {
    let mut vm = Vm::builder().allow_workers(true).build().unwrap();
    vm.eval::<()>(
        "(import (junco parallel)) (define busy (spawn (lambda () (let loop () (loop)))))",
    )
    .unwrap();
    let interrupter = vm.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(30));
        interrupter.interrupt();
    });
    assert_eq!(vm.eval::<()>("(join busy)").unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn a_worker_that_passes_its_parent_s_limits_fails_alone() {
    let builder = Vm::builder().allow_workers(true).max_heap(16 << 20).max_stack(1 << 20);
    let mut vm = builder.build().unwrap();
    let program = "
        (import (junco parallel))
        (define kept '())
        (define requests (make-channel))
        (define bystander (spawn (lambda () (channel-get requests))))
        (define (outcome job) (guard (e (#t (error-object-message e))) (join (spawn job))))
        (define failures
          (map outcome
               (list (lambda () (error \"no stock\"))
                     (lambda () (let deeper () (+ 1 (deeper))))
                     (lambda () (let hoard () (set! kept (cons (make-vector 999) kept)) (hoard))))))
        (channel-put! requests \"unharmed\")
        (append failures (list (join bystander)))";
    let outcomes: Vec<String> = vm.eval(program).unwrap();
    let expected = ["no stock", "stack overflow", "out of memory", "unharmed"];
    assert_eq!(outcomes.len(), expected.len());
    assert!(outcomes.iter().zip(expected).all(|(it, start)| it.starts_with(start)), "{outcomes:?}");
}
