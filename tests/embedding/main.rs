//! What the Rust API promises beyond `api.rs`, which holds the tests of the first release.

mod conversions;
mod libraries;
mod limits;
mod permissions;
mod safety;
mod workers;
