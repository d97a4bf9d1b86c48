//! Between the IR's constants and the words that they stand for.

use junco_gc::Value;
use junco_ir::function::Constant;

const NAMED: [(Constant, Value); 7] = [
    (Constant::Boolean(false), Value::FALSE),
    (Constant::Boolean(true), Value::TRUE),
    (Constant::Null, Value::NULL),
    (Constant::Void, Value::VOID),
    (Constant::Eof, Value::EOF),
    (Constant::Absent, Value::ABSENT),
    (Constant::Unbound, Value::UNBOUND),
];

/// The word for a constant that is no object.
pub fn word(constant: Constant) -> Value {
    let value = match constant {
        Constant::Fixnum(n) => Some(Value::fixnum(n)),
        Constant::Word(bits) => Some(Value(bits as u64)),
        Constant::Float(bits) => Value::immediate_float(f64::from_bits(bits)),
        Constant::Char(c) => Some(Value::char(c)),
        _ => NAMED.iter().find(|(named, _)| *named == constant).map(|&(_, value)| value),
    };
    value.expect("the constant fits a word")
}

/// The constant for a value that is no object.
pub fn of_word(value: Value) -> Option<Constant> {
    let named = || NAMED.iter().find(|(_, named)| *named == value).map(|&(constant, _)| constant);
    (value.as_fixnum().map(Constant::Fixnum))
        .or(value.as_immediate_float().map(|x| Constant::Float(x.to_bits())))
        .or(value.as_char().map(Constant::Char))
        .or_else(named)
}
