//! Holds the two implementations of each calculus against each other on generated programs.
//!
//! `JUNCO_SEEDS=0..10000` chooses the programs. The first few are also run by both engines.

mod cmd;
mod harness;
mod imp;
mod j;
mod j_typing;
mod ml;
mod obj;
mod random;
mod stlc;
