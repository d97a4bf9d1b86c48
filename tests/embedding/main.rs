//! What the Rust API promises beyond `api.rs`, which holds the tests of the first release.

mod safety;
mod workers;
