//! The debugger: frames after an error or at a stop, breakpoints, stepping and tracing.
//!
//! After an error, the variables are read from the frames as they were. To stop or to step, the
//! session's procedures are swapped for [instrumented](instrument) copies while an entry runs, so
//! code costs nothing more until a breakpoint is set.

pub mod frames;
mod instrument;
mod scope;
pub mod stops;

use frames::Frames;
use stops::Breakpoints;

#[derive(Default)]
pub struct Debugger {
    frames: Frames,
    breakpoints: Breakpoints,
}
