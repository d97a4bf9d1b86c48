//! Libraries of Rust functions, and host types.

use junco::{ErrorKind, Host, HostType, Library, Value, Vm};
use std::rc::Rc;

struct Image(Rc<()>);

impl HostType for Image {
    const NAME: &str = "image";

    fn size(&self) -> usize {
        8 << 20
    }

    fn methods(library: Library) -> Library {
        library.method("holders", |_, image: &Image, ()| Ok(Rc::strong_count(&image.0)))
    }
}

fn with_library() -> Vm {
    let mut vm = Vm::new().unwrap();
    let library = Library::new("(host things)")
        .host_type::<Image>()
        .function("twice", |_, (n,): (i64,)| Ok(2 * n))
        .typed("(-> Integer Integer)")
        .function("liar", |_, ()| Ok("text"))
        .typed("(-> Integer)")
        .value("define", vec![1, 2]);
    vm.add_library(library).unwrap();
    vm
}

#[test]
fn a_program_and_its_libraries_import_a_host_s_library() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports-host.scm");
    let program =
        "(define-library (mine) (export four) (import (scheme base) (only (host things) twice))
                     (begin (define four (twice 2))))
                   (import (scheme base) (mine) (prefix (host things) h:))
                   (list four h:define h:twice h:holders)";
    std::fs::write(&path, program).unwrap();
    let mut vm = with_library();
    let result: Value = vm.run_file(&path).unwrap();
    assert_eq!(vm.write(&result).unwrap(), "(4 (1 2) #<procedure twice> #<procedure holders>)");
}

#[test]
fn the_checker_knows_a_library_s_types_and_rust_is_held_to_them() {
    let mut vm = with_library();
    vm.eval::<()>("(import (except (host things) define))").unwrap();
    assert_eq!(
        vm.eval::<()>("(define (f [s : String]) (twice s))").unwrap_err().kind(),
        ErrorKind::Rejected
    );
    assert!(
        vm.eval::<()>("(define (g) : Integer (liar)) (g)")
            .unwrap_err()
            .message()
            .contains("contract violation")
    );
    for (name, annotation) in [("(a", "Any"), ("(a)", "(-> Nonsense)"), ("(a)", "Any Any")] {
        let error = vm.add_library(Library::new(name).value("x", 1).typed(annotation)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rejected);
    }
}

#[test]
fn a_host_type_has_a_name_an_identity_and_a_size() {
    let (mut vm, alive) = (with_library(), Rc::new(()));
    let image = Host::new(Image(alive.clone()));
    vm.set("a", image.clone()).unwrap();
    vm.collect_garbage().unwrap();
    vm.set("b", image).unwrap();
    let result = vm
        .eval("(import (host things)) (list a (eq? a b) (image? a) (image? 1) (holders a))")
        .unwrap();
    assert_eq!(vm.write(&result).unwrap(), "(#<image> #t #t #f 2)");
    assert_eq!(
        vm.eval::<()>("(holders 1)").unwrap_err().message(),
        "holders: expected an object of type image, given 1"
    );
    for _ in 0..200 {
        vm.value(Host::new(Image(alive.clone()))).unwrap();
    }
    assert!(Rc::strong_count(&alive) < 30, "dead images were kept");
}

#[test]
fn a_host_type_s_name_is_a_type_that_its_predicate_narrows_to() {
    let mut vm = with_library();
    let library = Library::new("(host more)")
        .host_type::<Image>()
        .function("image", |_, ()| Ok(Host::new(Image(Rc::new(())))))
        .typed("(-> image)")
        .function("forged", |_, ()| Ok(Host::new(0)))
        .typed("(-> image)");
    vm.add_library(library).unwrap();
    let definitions = "
        (import (only (host things) image image? holders)
                (rename (only (host more) image forged) (image make-image)))
        (define (count [picture : image]) : Integer (holders picture))
        (define (count-any [x : (U image String)]) : Integer (if (image? x) (count x) 0))";
    vm.eval::<()>(definitions).unwrap();
    assert_eq!(vm.eval::<i32>("(count-any (make-image))").unwrap(), 1);
    for wrong in ["(define (f [n : Integer]) (count n))", "(define (f) : String (make-image))"] {
        assert_eq!(vm.eval::<()>(wrong).unwrap_err().kind(), ErrorKind::Rejected, "{wrong}");
    }
    for wrong in ["(forged)", "(map count (list (car (read (open-input-string \"(1)\")))))"] {
        let error = vm.eval::<()>(wrong).unwrap_err();
        assert!(error.message().contains("contract violation"), "{error}");
    }
}
