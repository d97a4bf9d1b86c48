//! Showing the values of entries, and keeping them as `$1`, `$2` and so on.

use super::layout;
use crate::terminal::{self, Exit};
use junco::{Value, Vm};
use junco_frontend::Access;
use junco_vm::internal::{VmDebugging, VmInternals};
use std::collections::VecDeque;

/// Older results are let go, so that they do not fill the heap.
const MOST_KEPT: usize = 100;

#[derive(Default)]
pub struct Results {
    latest: VecDeque<Value>,
    count: usize,
}

impl Results {
    /// Gives the value's number.
    pub fn add(&mut self, value: Value) -> usize {
        if self.latest.len() == MOST_KEPT {
            self.latest.pop_front();
        }
        self.latest.push_back(value);
        self.count += 1;
        self.count
    }

    pub fn forget(&mut self) {
        self.latest.clear();
    }

    /// The results that a text mentions, unless their names already mean something else.
    pub fn mentioned(&self, vm: &mut Vm, text: &str) -> Vec<(String, Value)> {
        let words = text.split(|c: char| c.is_whitespace() || "()[]'`,@".contains(c));
        let find = |word: &str| {
            let number: usize = word.strip_prefix('$')?.parse().ok()?;
            let age = self.count.checked_sub(number)?;
            let value = self.latest.iter().rev().nth(age)?;
            let is_free = vm.internals().0.accessed_global(word, Access::Read).is_none();
            is_free.then(|| (word.to_owned(), value.clone()))
        };
        words.filter_map(find).collect()
    }
}

/// The text of a value for a person to read, after a prefix on its first line.
pub fn show(vm: &mut Vm, prefix: &str, value: &Value, width: usize) -> Result<(), Exit> {
    let mut text = vm.write(value)?;
    if text.contains("#<hash") {
        let open = vm.repl_procedure("with-tables-opened")?;
        if let Ok(opened) = vm.call::<Value>(&open, (value.clone(),)) {
            text = vm.write(&opened)?.replace("#<hash-table-view entries:", "#<hash-table");
        }
    }
    let margin = prefix.chars().count();
    let text = layout::pretty(&text, width.saturating_sub(margin + 1));
    terminal::print(&format!("{prefix}{}\n", text.replace('\n', &format!("\n{:margin$}", ""))))
}
