//! Standard input that is no terminal, cut into entries as it arrives.

use crate::terminal::Exit;
use junco_syntax::decode::decode;
use junco_syntax::describe_io_error;
use junco_syntax::read::{Input, Text, skip};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

/// Standard input, shared by the REPL and the programs that it runs. Each takes a line at a time.
#[derive(Clone, Default)]
pub struct Lines(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    /// How many lines have been taken.
    count: usize,
    /// The rest of a line that was too long for a program's buffer.
    unread: VecDeque<u8>,
}

impl State {
    /// Empty at the end of the input.
    fn line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::from(std::mem::take(&mut self.unread));
        if line.is_empty() {
            io::stdin().lock().read_until(b'\n', &mut line)?;
            self.count += 1;
        }
        Ok(line)
    }
}

impl Read for Lines {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut state = self.0.borrow_mut();
        if state.unread.is_empty() {
            state.unread = state.line()?.into();
        }
        state.unread.read(room)
    }
}

impl Lines {
    /// The fewest whole lines that leave no form open, and the number of the first.
    pub fn next_entry(&self) -> Result<Option<(usize, String)>, Exit> {
        let mut entry = Entry {
            state: &mut self.0.borrow_mut(),
            text: String::new(),
            position: 0,
            error: None,
        };
        let first_line = entry.state.count + 1;
        entry.add_line();
        while entry.needs_more() {}
        match entry.error {
            Some(cause) => Err(Exit::USAGE.because(format!("cannot read standard input: {cause}"))),
            None => Ok((!entry.text.is_empty()).then_some((first_line, entry.text))),
        }
    }
}

/// The lines of an entry so far. Reading past them takes another.
struct Entry<'a> {
    state: &'a mut State,
    text: String,
    position: usize,
    error: Option<String>,
}

impl Entry<'_> {
    fn add_line(&mut self) {
        let line = self.state.line().map_err(|error| describe_io_error(&error));
        match line.and_then(|line| Ok(decode(&line)?.text.into_owned())) {
            Ok(line) => self.text += &line,
            Err(cause) => self.error = Some(cause),
        }
    }

    /// Moves past one form, taking more lines only if it is unfinished. Says whether to go on.
    fn needs_more(&mut self) -> bool {
        let mut rest = Text::new(&self.text[self.position..], 0);
        match skip(&mut rest) {
            Ok(found) => {
                self.position += rest.position() as usize;
                found
            }
            Err(error) => error.incomplete && skip(self).unwrap_or(false),
        }
    }
}

impl Input for Entry<'_> {
    fn peek(&mut self) -> Option<char> {
        if self.position == self.text.len() && self.text.ends_with('\n') && self.error.is_none() {
            self.add_line();
        }
        self.text[self.position..].chars().next()
    }

    fn advance(&mut self, c: char) {
        self.position += c.len_utf8();
    }

    fn position(&self) -> u32 {
        self.position as u32
    }
}
