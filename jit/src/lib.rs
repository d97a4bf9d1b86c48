//! Machine code through Cranelift.
//!
//! Internal to junco: this crate has no stable API.
