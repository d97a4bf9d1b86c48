//! The rules and abstract machines of the calculi.
//!
//! Internal to junco: this crate has no stable API.
