//! Terms and types as text, with the fewest parentheses and a bound on the length.

use super::tree::{Tree, deeper};
use dashu_base::BitTest;
use dashu_int::IBig;
use std::fmt::{self, Display, Write};
use std::ops::Range;

/// How much of one term, type or store a trace, a derivation or a message shows, in bytes.
pub const EXCERPT: usize = 4_000;

/// How much of a program's type or of a machine's result is shown. Sharing lets either grow
/// exponentially.
pub const WHOLE: usize = 16 << 20;

/// The precedence of what never needs parentheses.
pub const ATOM: u8 = u8::MAX;

/// A kind of node that can be written in its language's syntax.
pub trait Print {
    fn print(&self, out: &mut Printer);

    /// Higher binds tighter.
    fn precedence(&self) -> u8 {
        ATOM
    }
}

/// Collects text up to a limit, past which it writes `…` and visits nothing more.
pub struct Printer {
    text: String,
    limit: usize,
    full: bool,
    depth: usize,
    /// The addresses of the nodes that lead to the one to mark, which is first.
    path: Vec<usize>,
    marked: Option<Range<usize>>,
    registers: Vec<(&'static str, Range<usize>)>,
}

/// A state as text.
pub struct Printed {
    pub text: String,
    /// Where the marked node is.
    pub marked: Option<Range<usize>>,
    /// Where each of its components is, with the name that the rules give it.
    pub registers: Vec<(&'static str, Range<usize>)>,
}

impl Printer {
    pub fn new(limit: usize) -> Self {
        let (text, path, marked, registers) = Default::default();
        Printer { text, limit, full: false, depth: 0, path, marked, registers }
    }

    /// What `write` prints, cut to [`EXCERPT`].
    pub fn excerpt(write: impl FnOnce(&mut Printer)) -> String {
        Printer::bounded(EXCERPT, write)
    }

    pub fn bounded(limit: usize, write: impl FnOnce(&mut Printer)) -> String {
        let mut out = Printer::new(limit);
        write(&mut out);
        out.text
    }

    /// Asks where a node is printed. `path` has its address and then those of nodes around it.
    pub fn mark(&mut self, path: Vec<usize>) {
        self.path = path;
    }

    pub fn finish(self) -> Printed {
        Printed { text: self.text, marked: self.marked, registers: self.registers }
    }

    /// Prints one component of a state.
    pub fn register(
        &mut self,
        name: &'static str,
        write: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let start = self.text.len();
        write(self);
        self.registers.push((name, start..self.text.len()));
        self
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        if !self.full {
            let fitting = text.floor_char_boundary(self.limit - self.text.len());
            self.text.push_str(&text[..fitting]);
            if fitting < text.len() {
                self.cut();
            }
        }
        self
    }

    fn cut(&mut self) {
        self.text.push('…');
        self.full = true;
    }

    pub fn show(&mut self, item: impl Display) -> &mut Self {
        // The only error is that the text is full.
        let _ = write!(self, "{item}");
        self
    }

    pub fn integer(&mut self, n: &IBig) -> &mut Self {
        // Digits that cannot fit are not worth computing.
        if n.bit_len() / 4 > self.limit { self.text("…") } else { self.show(n) }
    }

    /// Runs one level of a recursive printer, unless there is no room for what it would print.
    pub fn nested(&mut self, write: impl FnOnce(&mut Self)) -> &mut Self {
        if self.depth > self.limit {
            return self.text("…");
        }
        if !self.full {
            self.depth += 1;
            deeper(|| write(self));
            self.depth -= 1;
        }
        self
    }

    pub fn tree<K: Print>(&mut self, tree: &Tree<K>) -> &mut Self {
        self.operand(tree, 0)
    }

    /// Prints a tree, in parentheses if it binds more loosely than `precedence`.
    pub fn operand<K: Print>(&mut self, tree: &Tree<K>, precedence: u8) -> &mut Self {
        let grouped = tree.precedence() < precedence;
        let on_path = self.path.pop_if(|address| *address == tree.address()).is_some();
        let (is_marked, start) = (on_path && self.path.is_empty(), self.text.len());
        self.nested(|out| {
            out.text(if grouped { "(" } else { "" });
            tree.print(out);
            out.text(if grouped { ")" } else { "" });
        });
        if is_marked {
            self.marked = Some(start..self.text.len());
        }
        self
    }

    /// `left operator right`, for an operator that groups to the left.
    pub fn infix<K: Print>(
        &mut self,
        left: &Tree<K>,
        operator: &str,
        right: &Tree<K>,
        level: u8,
    ) -> &mut Self {
        self.operand(left, level).text(" ").text(operator).text(" ").operand(right, level + 1)
    }

    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            if self.text(if index > 0 { separator } else { "" }).full {
                break;
            }
            write(self, item);
        }
        self
    }
}

impl Write for Printer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.text(text).full { Err(fmt::Error) } else { Ok(()) }
    }
}

/// An excerpt.
impl<K: Print> Display for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::excerpt(|out| _ = out.tree(self)))
    }
}

impl<K: Print> fmt::Debug for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<K: Print> Tree<K> {
    /// The text, cut only at [`WHOLE`].
    pub fn in_full(&self) -> String {
        Printer::bounded(WHOLE, |out| _ = out.tree(self))
    }
}
