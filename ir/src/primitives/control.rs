//! Primitives that change the flow of control or the number of values.

use super::{Form, Info};
use junco_syntax::powers::Powers;

/// A procedure that needs the whole machine. It is called as any other procedure is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// `(%apply procedure list)`
    Apply,
    /// `(%call/cc receiver)` tail-calls the receiver with an opaque object for the rest of the stack.
    CallCc,
    /// `(%continue stack result)` returns the result to what `%call/cc` captured.
    Continue,
    /// `(%collect major?)`
    Collect,
    /// `(heap-census)`
    Census,
    /// `(retention-path object)`
    RetentionPath,
    /// `(%request name argument…)` asks the embedding for a service, such as `eval` or `exit`.
    Request,
}

const fn control(name: &'static str, min_args: u8, max_args: u8, control: Control) -> Info {
    Info::new(name, min_args, max_args).form(Form::Control(control))
}

const fn lowered(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).form(Form::Lowered)
}

/// For a lowered or control primitive, no upper bound on the number of arguments.
const ANY: u8 = u8::MAX;

table! { control_natives:
    control("%apply", 2, 2, Control::Apply);
    control("%call/cc", 1, 1, Control::CallCc).may(Powers::CAPTURE);
    // For a continuation that is called at most once, and only while its receiver runs.
    control("%call/ec", 1, 1, Control::CallCc);
    control("%continue", 2, 2, Control::Continue);
    control("%collect", 1, 1, Control::Collect);
    control("%request", 1, ANY, Control::Request);
    // The request that loads code, and the one that exposes the program's own top level.
    control("%evaluate", 1, ANY, Control::Request).may(Powers::EVALUATE);
    control("%interact", 1, ANY, Control::Request).may(Powers::INTERACT);
    lowered("values", 0, ANY)
        .typed("(All (a b c) (case-> (-> (Values)) (-> a a) (-> a b (Values a b))
                (-> a b c (Values a b c)) (-> Any Any Any Any Any * Dyn)))");
    lowered("call-with-values", 2, 2).typed("(-> (-> Any) Procedure Dyn)");
    lowered("list", 0, ANY)
        .typed("(All (a b c d) (case-> (-> Null) (-> a (List a)) (-> a b (List a b))
                (-> a b c (List a b c))
                (-> a b c d d * (Pairof a (Pairof b (Pairof c (Listof d)))))))");
    lowered("vector", 0, ANY).typed("(All (a) (-> a * (Vectorof a)))");
    // `(%record type field…)`, `(%record-ref record index)` and `(%record-set! record index value)`
    // check nothing, and an index is a literal.
    lowered("%record", 1, ANY);
    lowered("%record-ref", 2, 2);
    lowered("%record-set!", 3, 3).may(Powers::STORE);
    // `set-cdr!` on a pair that the library made itself, and that no program has seen yet.
    lowered("%set-own-cdr!", 2, 2);
    // `(%absent)` is the marker for an optional argument that was left out.
    lowered("%absent", 0, 0);
    // Where a promise to `(junco unsafe)` is broken: `%unreachable`, or else `%broken-promise`.
    lowered("%unchecked", 0, 0);
}
