//! Tests, in a debug build, what a primitive's row claims and compiled code relies on.

use crate::{Answer, Runtime};
use junco_gc::{Kind, Value};
use junco_ir::primitives::{Effect, Info, Prim};
use junco_ir::types::Types;
use std::sync::OnceLock;

pub(crate) struct Claims {
    name: &'static str,
    row: OnceLock<&'static Info>,
}

impl Claims {
    pub const fn of(name: &'static str) -> Claims {
        Claims { name, row: OnceLock::new() }
    }

    /// `allocated` is the heap's total from before the call.
    #[inline(never)]
    pub fn assert(&self, runtime: &Runtime, answer: &Answer, allocated: usize) {
        let name = self.name;
        let row = self.row.get_or_init(|| Prim::named(name).expect("a native has a row").info());
        match answer {
            Err(failure) => {
                assert!(row.effect != Effect::Total, "{name} is total, and failed: {failure:?}")
            }
            Ok(result) => {
                let (found, claimed) = (type_of(*result), row.result);
                assert!(found.within(claimed), "{name} returns {claimed}, and gave {found}");
                let has_allocated = runtime.heap.total_allocated() != allocated;
                assert!(row.allocates || !has_allocated, "{name} allocated, against its row");
            }
        }
    }
}

/// The one type that a value has.
pub fn type_of(value: Value) -> Types {
    match value.kind() {
        Some(Kind::Vector) => Types::VECTOR,
        Some(Kind::Closure) => Types::PROCEDURE,
        Some(Kind::Latin1String | Kind::WideString | Kind::WidenedString) => Types::STRING,
        Some(Kind::Symbol) => Types::SYMBOL,
        Some(Kind::Float) => Types::FLOAT,
        Some(Kind::Bignum | Kind::Ratio | Kind::Complex) => Types::OTHER_NUMBER,
        Some(Kind::Bytevector) => Types::BYTEVECTOR,
        Some(Kind::F64Vector) => Types::F64VECTOR,
        Some(_) => Types::OTHER_OBJECT,
        None => match value {
            Value::FALSE => Types::FALSE,
            Value::TRUE => Types::TRUE,
            Value::NULL => Types::NULL,
            _ if value.is_pointer() => Types::PAIR,
            _ if value.as_fixnum().is_some() => Types::FIXNUM,
            _ if value.as_immediate_float().is_some() => Types::FLOAT,
            _ if value.as_char().is_some() => Types::CHAR,
            _ => Types::OTHER_IMMEDIATE,
        },
    }
}
