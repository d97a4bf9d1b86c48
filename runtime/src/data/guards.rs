//! Contract violations, and guards on procedures.
//!
//! A guard is a closure that captures a *mark*: a record of a reserved type, whose first field is
//! the guard itself and whose second is the procedure that it stands for.

use super::records::FIRST_RECORD_TYPE;
use crate::ports::Style;
use crate::{Answer, Failure, FailureKind, RecordType, Runtime, fields};
use junco_gc::{Kind, Value};
use junco_syntax::element::Element;

/// It follows those of the numeric vectors.
const MARK_TYPE: usize = FIRST_RECORD_TYPE + Element::ALL.len();
const LONGEST_VALUE: usize = 400;

pub(super) fn mark_record_type() -> RecordType {
    RecordType::new("guard".into(), Vec::new())
}

pub(crate) fn mark_type(_: &mut Runtime) -> Answer {
    Ok(Value::fixnum(MARK_TYPE as i64))
}

/// Inlining can leave a guard's mark in another closure, which is why a mark names its guard.
fn mark_of(procedure: Value) -> Option<(Value, Value)> {
    fields(&procedure, Kind::Closure)?.iter().find_map(|captured| {
        captured
            .header()
            .filter(|header| header.kind() == Kind::Record)
            .filter(|header| header.identity() as usize == MARK_TYPE)?;
        let mark = fields(captured, Kind::Record)?;
        (mark[0] == procedure).then_some((*captured, mark[1]))
    })
}

pub(crate) fn guard_mark(_: &mut Runtime, value: Value) -> Answer {
    Ok(mark_of(value).map_or(Value::FALSE, |(mark, _)| mark))
}

/// The procedure beneath any guards. Any other value is itself.
pub(super) fn unguarded(mut value: Value) -> Value {
    while let Some((_, original)) = mark_of(value) {
        value = original;
    }
    value
}

pub(crate) fn procedure_name(rt: &mut Runtime, value: Value) -> Answer {
    let name = rt.procedure_name(unguarded(value)).cloned();
    Ok(name.map_or(Value::FALSE, |name| rt.symbol(&name)))
}

/// `%raise-failure` keeps the parts for the accessors of a violation. A note of `#f` is left out.
fn violation(rt: &Runtime, parts: [Value; 4], note: (&str, Value, Style)) -> Failure {
    let [expected, given, blamed, _] = parts;
    let lines = [
        ("expected", expected, Style::Message),
        ("given", given, Style::Message),
        ("blaming", blamed, Style::Display),
    ];
    let mut message = "contract violation".to_owned();
    for (label, value, style) in lines.into_iter().chain(note.1.is_true().then_some(note)) {
        message += &format!("\n{label}: {}", rt.written(value, style, LONGEST_VALUE));
    }
    Failure::new(FailureKind::Contract, message, &parts)
}

pub(crate) fn blame_untyped(rt: &mut Runtime, given: Value, ty: Value, place: Value) -> Answer {
    let parts = [ty, given, rt.symbol("untyped"), rt.symbol("typed")];
    Err(violation(rt, parts, ("annotation", place, Style::Display)))
}

pub(crate) fn blame(
    rt: &mut Runtime,
    expected: Value,
    given: Value,
    blamed: Value,
    other: Value,
    whole: Value,
) -> Answer {
    Err(violation(rt, [expected, given, blamed, other], ("in", whole, Style::Message)))
}
