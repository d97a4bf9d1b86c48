//! Values and calls, beyond the atoms and lists of `api.rs`.

use junco::{Error, ErrorKind, Function, Optional, Rest, Value, Values, View, Vm, stateful};
use std::collections::{BTreeMap, HashMap};

fn stressed() -> Vm {
    Vm::builder().gc_stress(true).gc_verify(true).build().unwrap()
}

#[test]
fn maps_slices_and_tuples_convert() {
    let mut vm = stressed();
    let value = vm.value((BTreeMap::from([("a", 1), ("b", 2)]), &[1.5, 2.5][..], ['x'])).unwrap();
    assert_eq!(vm.write(&value).unwrap(), r#"((("a" . 1) ("b" . 2)) (1.5 2.5) (#\x))"#);
    let (map, floats, chars): (HashMap<String, u8>, [f64; 2], Vec<char>) =
        vm.convert(&value).unwrap();
    assert_eq!((map["b"], floats, chars), (2, [1.5, 2.5], vec!['x']));
    let table = "(import (srfi 69)) (alist->hash-table '((1 . 2)))";
    for map in [table, "'((1 . 2) (1 . 3))"] {
        assert_eq!(vm.eval::<BTreeMap<u8, u8>>(map).unwrap(), BTreeMap::from([(1, 2)]));
    }
    assert_eq!(vm.eval::<BTreeMap<u8, u8>>("(delay 1)").unwrap_err().kind(), ErrorKind::Conversion);
    assert_eq!(vm.eval::<(u8, u8, u8)>("'(1 2)").unwrap_err().kind(), ErrorKind::Conversion);
}

#[test]
fn functions_take_optional_and_rest_arguments_and_give_several_values() {
    let mut vm = stressed();
    vm.register("split", |_, (a, Optional(b), Rest(c)): (u8, Optional<u8>, Rest<u8>)| {
        Ok(Values((a, b, c)))
    })
    .unwrap();
    let split: Function<Vec<u8>, Values<Vec<Value>>> = vm.get("split").unwrap();
    for (arguments, expected) in [(vec![1], "(1 #f ())"), (vec![1, 2, 3, 4], "(1 2 (3 4))")] {
        let Values(results) = split.call(&mut vm, arguments).unwrap();
        let results = vm.value(results).unwrap();
        assert_eq!(vm.write(&results).unwrap(), expected);
    }
    assert_eq!(
        split.call(&mut vm, vec![]).unwrap_err().message(),
        "split: expected at least 1 argument, given 0"
    );
    assert!(vm.eval::<Function<(), ()>>("5").is_err());
}

#[test]
fn a_stateful_function_cannot_be_entered_twice() {
    let mut vm = Vm::new().unwrap();
    let mut calls = 0;
    let counted = stateful(move |vm, (thunk,): (Value,)| {
        calls += 1;
        vm.call::<()>(&thunk, ()).map(|()| calls)
    });
    vm.register("counted", counted).unwrap();
    let error = vm.eval::<()>("(counted (lambda () (counted list)))").unwrap_err();
    assert!(error.message().contains("while it is running"));
    assert_eq!(vm.eval::<i32>("(counted list)").unwrap(), 2);
}

#[test]
fn values_can_be_compared_and_matched_on() {
    let mut vm = stressed();
    let [a, b, same]: [Value; 3] = vm.eval("(let ((a (list 1))) (list a (list 1) a))").unwrap();
    assert!(a == same && a != b && vm.equal(&a, &b).unwrap());
    let values: Vec<Value> = vm.eval("(list (expt 2 62) (expt 2 64) 0.5 \"s\" '() car)").unwrap();
    let views: Vec<_> = values.iter().map(|value| vm.view(value).unwrap()).collect();
    let text = View::String("s".into());
    assert_eq!(
        views,
        [
            View::Integer(1 << 62),
            View::OtherNumber,
            View::Float(0.5),
            text,
            View::Null,
            View::Procedure
        ]
    );
}

#[test]
fn a_host_s_error_keeps_its_source_through_scheme() {
    let mut vm = Vm::new().unwrap();
    vm.register("parse", |_, (text,): (String,)| text.parse::<u8>().map_err(Error::caused_by))
        .unwrap();
    let error = vm.eval::<()>(r#"(guard (e ((string? e) e)) (parse "x"))"#).unwrap_err();
    assert!(std::error::Error::source(&error).unwrap().is::<std::num::ParseIntError>());
    let other = vm.eval::<()>(r#"(guard (e (#t (car 1))) (parse "x"))"#).unwrap_err();
    assert!(std::error::Error::source(&other).is_none());
}

#[cfg(feature = "serde")]
#[test]
fn serde_converts_both_ways() {
    use junco::Serde;

    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    enum Shape {
        Dot,
        Circle(f64),
        Line(u8, u128),
        Group { name: Option<String>, parts: Vec<Shape> },
    }
    let shape = Shape::Group {
        name: None,
        parts: vec![Shape::Dot, Shape::Circle(0.5), Shape::Line(1, 1 << 70)],
    };
    let mut vm = stressed();
    let value = vm.value(Serde(&shape)).unwrap();
    let text = "(Group (name . #f) (parts Dot (Circle . 0.5) (Line 1 1180591620717411303424)))";
    assert_eq!(vm.write(&value).unwrap(), text);
    assert_eq!(vm.convert::<Serde<Shape>>(&value).unwrap().0, shape);
    for wrong in ["'Square", "'(Line 1 2 3)", "'#0=(Group (parts #0#))"] {
        assert_eq!(vm.eval::<Serde<Shape>>(wrong).unwrap_err().kind(), ErrorKind::Conversion);
    }
}
