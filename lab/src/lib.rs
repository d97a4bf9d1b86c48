//! The laboratory: measurements of whole programs, and their reports.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

pub mod compare;
pub mod profile;
mod units;
