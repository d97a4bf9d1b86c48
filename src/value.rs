//! Scheme values that Rust holds.

use junco_runtime::Handle;

/// A Scheme value, which stays alive across collections for as long as this is kept.
#[derive(Clone)]
pub struct Value(pub(crate) Handle);
