//! Nothing that safe Rust can ask for lets Scheme code corrupt memory.

use junco::Vm;

#[test]
fn unsafe_operations_check_their_arguments_in_compiled_code() {
    let mut vm = Vm::builder().jit_threshold(0).build().unwrap();
    vm.eval::<()>("(import (junco unsafe)) (define (get v i) (unsafe-vector-ref v i))").unwrap();
    assert_eq!(vm.eval::<i32>("(get (vector 7) 0)").unwrap(), 7);
    for wrong in ["(get (vector 7) 99999999999)", "(get 8 0)", "(unsafe-car (get (vector 7) 0))"] {
        assert!(vm.eval::<()>(wrong).unwrap_err().message().contains("unsafe"), "{wrong}");
    }
}

#[test]
fn c_calls_are_withheld_until_the_host_allows_them() {
    let uses = [
        "(foreign-library #f)",
        "(foreign-ref 'int 4096 0)",
        "(foreign-set! 'int 4096 0 1)",
        "(foreign-alloc 1)",
        "(foreign-free 4096)",
        "(foreign-callback (lambda () 0) () int)",
    ];
    let mut vm = Vm::new().unwrap();
    vm.eval::<()>("(import (junco foreign))").unwrap();
    for code in uses {
        for code in [
            code.to_owned(),
            format!("(eval '{code} (environment '(scheme base) '(junco foreign)))"),
        ] {
            assert!(vm.eval::<()>(&code).unwrap_err().message().contains("withheld"), "{code}");
        }
    }
    // SAFETY: the one call below is declared truly.
    let mut vm = unsafe { Vm::builder().allow_c_calls() }.build().unwrap();
    let code =
        r#"(import (junco foreign)) ((foreign-procedure (foreign-library #f) "abs" (int) int) -3)"#;
    assert_eq!(vm.eval::<i32>(code).unwrap(), 3);
}

#[test]
fn a_rust_function_that_replaces_its_vm_only_ends_the_evaluation() {
    let mut vm = Vm::new().unwrap();
    vm.register("replace", |vm, ()| Vm::new().map(|new| *vm = new)).unwrap();
    assert!(vm.eval::<()>("(list (replace))").unwrap_err().message().contains("replaced"));
    assert_eq!(vm.eval::<i32>("(+ 1 2)").unwrap(), 3);
}
