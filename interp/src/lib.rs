//! The interpreter and its profile.
//!
//! Internal to junco: this crate has no stable API.

pub mod tier;
