//! Terms and types as trees: how every language parses, prints, scopes and substitutes in them.

pub mod fields;
pub(crate) mod lexer;
pub(crate) mod parser;
pub mod print;
pub(crate) mod scope;
pub mod substitute;
pub mod tree;
