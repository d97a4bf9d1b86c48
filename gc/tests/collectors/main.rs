//! Tests that drive every collector through the heap's interface.

mod behaviour;
mod model;
mod pauses;
mod weak;
mod world;
