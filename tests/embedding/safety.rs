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
