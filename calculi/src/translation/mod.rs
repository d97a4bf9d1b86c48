//! What the translations to Scheme share.

pub mod emit;
pub mod layout;
