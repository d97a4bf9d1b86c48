//! The table of top-level variables.

use crate::BuiltinLibraries;
use cranelift_entity::EntityRef;
use junco_syntax::Name;
use junco_syntax::core::{Global, GlobalId};
use std::cell::OnceCell;
use std::rc::Rc;

/// The image's variables come first, and are decoded when they are first asked for.
pub struct GlobalTable {
    image: Rc<dyn BuiltinLibraries>,
    builtin: Vec<OnceCell<Global>>,
    user: Vec<Global>,
    /// How many of `user` the back end has been told about. Their facts can no longer change.
    sealed: usize,
}

impl GlobalTable {
    pub fn new(image: Rc<dyn BuiltinLibraries>) -> GlobalTable {
        let builtin = vec![OnceCell::new(); image.global_count()];
        GlobalTable { image, builtin, user: Vec::new(), sealed: 0 }
    }

    pub fn get(&self, id: GlobalId) -> &Global {
        match self.builtin.get(id.index()) {
            Some(cell) => cell.get_or_init(|| self.image.global(id)),
            None => &self.user[id.index() - self.builtin.len()],
        }
    }

    pub fn count(&self) -> usize {
        self.builtin.len() + self.user.len()
    }

    pub fn add(&mut self, name: Name, mutable: bool) -> GlobalId {
        self.user.push(Global { name, mutable, builtin: false, powers: Default::default() });
        GlobalId::new(self.count() - 1)
    }

    /// Fails if code may already rely on the variable's value.
    pub fn make_mutable(&mut self, id: GlobalId) -> bool {
        if let Some(index) = id.index().checked_sub(self.builtin.len())
            && index >= self.sealed
        {
            self.user[index].mutable = true;
        }
        self.get(id).mutable
    }

    pub fn seal(&mut self) {
        self.sealed = self.user.len();
    }
}
