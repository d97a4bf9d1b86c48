//! A child process, with pipes to its three standard streams.
//!
//! Whatever the parent waits for, it meanwhile takes in what the child writes to its other pipes. So
//! neither can block the other, and no more is buffered than that takes.

use super::{GiveUp, check_patience, wait_for};
use crate::Descriptor;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::Duration;

/// The pipes are numbered as the child's descriptors are.
pub const INPUT: usize = 0;
const OUTPUTS: [usize; 2] = [1, 2];

struct State {
    /// `None` only while it is being dropped.
    process: Option<std::process::Child>,
    /// `None` once closed, or at its end.
    pipes: [Option<File>; 3],
    /// What has been taken from each pipe before anyone asked for it.
    unread: [VecDeque<u8>; 3],
    give_up: GiveUp,
}

#[derive(Clone)]
pub struct Child(Rc<RefCell<State>>);

/// One of a child's pipes. Dropping it closes the pipe.
pub struct Pipe {
    child: Child,
    number: usize,
}

impl Child {
    /// Looks for `program` along `PATH`.
    pub fn start(program: &OsStr, arguments: &[OsString], give_up: GiveUp) -> io::Result<Child> {
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = command.spawn()?;
        let pipes: [Option<OwnedFd>; 3] = [
            process.stdin.take().map(Into::into),
            process.stdout.take().map(Into::into),
            process.stderr.take().map(Into::into),
        ];
        let pipes = pipes.map(|pipe| pipe.map(File::from));
        let state = State { process: Some(process), pipes, unread: Default::default(), give_up };
        for pipe in state.pipes.iter().flatten() {
            fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        }
        Ok(Child(Rc::new(RefCell::new(state))))
    }

    pub fn pipe(&self, number: usize) -> Pipe {
        Pipe { child: self.clone(), number }
    }

    /// Closes the child's input and waits for its end. Gives its exit status, or 128 more than the
    /// signal that ended it.
    pub fn wait(&self) -> io::Result<i32> {
        let state = &mut *self.0.borrow_mut();
        state.pipes[INPUT] = None;
        let mut pause = Duration::from_micros(50);
        loop {
            let status = state.process.as_mut().map(std::process::Child::try_wait).transpose()?;
            if let Some(status) = status.flatten() {
                return Ok(status
                    .code()
                    .or(status.signal().map(|signal| 128 + signal))
                    .unwrap_or(1));
            }
            check_patience(&state.give_up)?;
            if !state.take_in()? {
                std::thread::sleep(pause);
                pause = Duration::from_millis(10).min(2 * pause);
            }
        }
    }
}

impl State {
    /// Takes what the outputs have ready, and says whether there was any.
    fn take_in(&mut self) -> io::Result<bool> {
        let (mut chunk, mut progressed) = ([0; 16 << 10], false);
        for number in OUTPUTS {
            match self.pipes[number].as_ref().map(|mut pipe| pipe.read(&mut chunk)) {
                None => {}
                Some(Ok(0)) => self.pipes[number] = None,
                Some(Ok(count)) => {
                    self.unread[number].try_reserve(count)?;
                    self.unread[number].extend(&chunk[..count]);
                    progressed = true;
                }
                Some(Err(error)) if error.kind() == ErrorKind::WouldBlock => {}
                Some(Err(error)) => return Err(error),
            }
        }
        Ok(progressed)
    }

    /// Waits until an output has something, or if `writing` until the input has room.
    fn wait_for_pipes(&self, writing: bool) -> io::Result<()> {
        let wanted =
            self.pipes.iter().enumerate().filter(|&(number, _)| writing || number != INPUT);
        let requests = wanted.filter_map(|(number, pipe)| {
            let event = if number == INPUT { PollFlags::POLLOUT } else { PollFlags::POLLIN };
            Some(PollFd::new(pipe.as_ref()?.as_fd(), event))
        });
        wait_for(&mut requests.collect::<Vec<_>>(), &self.give_up)
    }
}

impl Drop for State {
    /// A child that nothing waits for would stay in the system's tables.
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take()
            && matches!(process.try_wait(), Ok(None))
        {
            _ = std::thread::Builder::new().stack_size(64 << 10).spawn(move || process.wait());
        }
    }
}

impl Pipe {
    pub fn descriptor(&self) -> Option<Descriptor> {
        self.child.0.borrow().pipes[self.number].as_ref().map(Descriptor::of)
    }
}

impl Read for Pipe {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let state = &mut *self.child.0.borrow_mut();
        while state.unread[self.number].is_empty() && state.pipes[self.number].is_some() {
            state.wait_for_pipes(false)?;
            state.take_in()?;
        }
        state.unread[self.number].read(room)
    }
}

impl Write for Pipe {
    /// What the child no longer reads is dropped, since a program may well ignore its input.
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let state = &mut *self.child.0.borrow_mut();
        while let Some(mut pipe) = state.pipes[INPUT].as_ref() {
            match pipe.write(data) {
                Err(error) if error.kind() == ErrorKind::BrokenPipe => state.pipes[INPUT] = None,
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    state.wait_for_pipes(true)?;
                    state.take_in()?;
                }
                outcome => return outcome,
            }
        }
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        let state = &mut *self.child.0.borrow_mut();
        (state.pipes[self.number], state.unread[self.number]) = (None, VecDeque::new());
    }
}
