//! Runs one program in several ways, each in a process of its own, and reports the differences.

pub mod comparison;
pub mod estimate;
pub mod export;
mod input;
pub mod least_heap;
pub mod measure;
pub mod plot;
pub mod report;
pub mod row;
