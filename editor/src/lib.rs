//! The language server.
//!
//! [`server`] speaks the protocol, and never runs the frontend itself, since a macro may take long to
//! be stopped. It hands each request to a thread, with the [`workspace`] as it then was. There the
//! text gets its brackets [`repair`]ed, the frontend makes an [`analysis`] of it, and [`answers`] reads
//! the reply off that.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

mod analysis;
mod answers;
mod diagnostics;
mod document;
mod outline;
mod paths;
mod repair;
mod server;
mod slots;
mod workspace;

pub use server::serve;

use junco_frontend::Frontend;

/// Stops any transformer that a frontend is running or goes on to run. Any thread may call it.
pub type Stop = Box<dyn Fn() + Send>;

/// Makes a new frontend, and lends it to some work. It may be called on any thread.
pub type Frontends = dyn Fn(&mut dyn FnMut(&mut Frontend, Stop)) + Send + Sync;
