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
    /// Those that nothing mentions any more.
    pub vacant: Vec<GlobalId>,
}

impl GlobalTable {
    pub fn new(image: Rc<dyn BuiltinLibraries>) -> GlobalTable {
        let builtin = vec![OnceCell::new(); image.global_count()];
        GlobalTable { image, builtin, user: Vec::new(), sealed: 0, vacant: Vec::new() }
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
        // A vacant number is sealed, so it suits only a variable that is mutable from the start.
        let vacant = self.vacant.pop_if(|_| mutable);
        self.fill(vacant, name, mutable)
    }

    /// A variable for code that was compiled elsewhere, and that no environment names.
    pub fn add_detached(&mut self, name: Name, mutable: bool) -> GlobalId {
        let vacant = self.vacant.pop();
        self.fill(vacant, name, mutable)
    }

    fn fill(&mut self, vacant: Option<GlobalId>, name: Name, mutable: bool) -> GlobalId {
        let global = Global { name, mutable, builtin: false, powers: Default::default() };
        let Some(id) = vacant else {
            self.user.push(global);
            return GlobalId::new(self.count() - 1);
        };
        self.user[id.index() - self.builtin.len()] = global;
        id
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
