//! Standard input that is no terminal, cut into entries as it arrives.

use crate::terminal::{self, Exit};
use junco_os::Descriptor;
use junco_syntax::decode::decode;
use junco_syntax::describe_io_error;
use junco_syntax::read::{Input, Text, skip};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

/// Standard input, shared by the REPL and the programs that it runs. Each takes a line at a time.
#[derive(Clone, Default)]
pub struct Lines(Rc<RefCell<State>>);

struct State {
    /// How many lines have been taken to their end.
    count: usize,
    input: BufReader<Descriptor>,
}

impl Default for State {
    fn default() -> State {
        State { count: 0, input: BufReader::new(Descriptor::STANDARD_INPUT) }
    }
}

impl State {
    /// Empty at the end of the input.
    fn line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.input.read_until(b'\n', &mut line)?;
        self.count += 1;
        Ok(line)
    }
}

impl Read for Lines {
    /// Gives as much of a line as has arrived.
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut state = self.0.borrow_mut();
        let mut lines = state.input.fill_buf()?.split_inclusive(|&byte| byte == b'\n');
        let count = lines.next().unwrap_or_default().read(room)?;
        state.input.consume(count);
        state.count += usize::from(room[..count].ends_with(b"\n"));
        Ok(count)
    }
}

impl Lines {
    /// Whether a read would return at once.
    pub fn has_input(&self) -> bool {
        !self.0.borrow().input.buffer().is_empty() || Descriptor::STANDARD_INPUT.has_input()
    }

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
        match self.state.line().as_deref().map(decode) {
            Ok(Ok(line)) => self.text += &line.text,
            Ok(Err(cause)) => {
                let number = self.state.count;
                terminal::complain(format!("line {number} of standard input is skipped: {cause}"));
                self.text.push('\n');
            }
            Err(error) => self.error = Some(describe_io_error(error)),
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

    fn peek_past(&mut self, count: usize) -> Option<char> {
        self.text[self.position + count..].chars().next()
    }

    fn advance(&mut self, c: char) {
        self.position += c.len_utf8();
    }

    fn position(&self) -> u32 {
        self.position as u32
    }
}
