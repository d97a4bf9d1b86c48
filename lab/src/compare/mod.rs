//! Runs one program in several ways, each in a process of its own, and reports the differences.

mod input;
pub mod measure;
pub mod plot;
pub mod report;
pub mod row;
