//! The rules and abstract machines of the calculi, and the traces, derivations and searches that
//! show them at work. Each language's rules are one match arm each, under the rule's name.
//!
//! Internal to junco: this crate has no stable API.

pub mod cmd;
pub mod explore;
pub mod imp;
pub mod j;
pub mod machine;
pub mod ml;
pub mod obj;
pub mod output;
pub mod stlc;
pub mod trace;
