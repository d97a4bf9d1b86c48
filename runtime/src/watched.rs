//! Which globals a collection must visit, so that stores into them need no barrier.

use cranelift_entity::EntitySet;
use junco_syntax::core::GlobalId;

#[derive(Default)]
pub(crate) struct WatchedGlobals {
    /// Those that may ever hold an object.
    all: Vec<GlobalId>,
    is_watched: EntitySet<GlobalId>,
    /// Those that may hold a young one, which are all that a minor collection visits.
    unsettled: Vec<GlobalId>,
    is_unsettled: EntitySet<GlobalId>,
    is_assigned: EntitySet<GlobalId>,
}

impl WatchedGlobals {
    /// The global has been given an object, or has no value yet and may be given one unannounced.
    pub(crate) fn watch(&mut self, id: GlobalId) {
        if self.is_watched.insert(id) {
            self.all.push(id);
        }
        if self.is_unsettled.insert(id) {
            self.unsettled.push(id);
        }
    }

    /// The global may be given an object at any time.
    pub(crate) fn watch_always(&mut self, id: GlobalId) {
        self.watch(id);
        self.is_assigned.insert(id);
    }

    /// `visit` says whether the global is young or has no value yet.
    pub(crate) fn visit(&mut self, minor: bool, mut visit: impl FnMut(GlobalId) -> bool) {
        if !minor {
            self.unsettled.clone_from(&self.all);
        }
        self.unsettled.retain(|&id| {
            let is_unsettled = visit(id) || self.is_assigned.contains(id);
            if is_unsettled {
                self.is_unsettled.insert(id);
            } else {
                self.is_unsettled.remove(id);
            }
            is_unsettled
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minor_collections_skip_old_globals_that_are_never_assigned() {
        let [old, young, assigned] = [0, 1, 2].map(GlobalId::from_u32);
        let mut globals = WatchedGlobals::default();
        globals.watch(old);
        globals.watch(young);
        globals.watch_always(assigned);
        let visited = |globals: &mut WatchedGlobals, minor| {
            let mut visited = Vec::new();
            globals.visit(minor, |id| {
                visited.push(id);
                id == young
            });
            visited
        };
        assert_eq!(visited(&mut globals, true), [old, young, assigned]);
        assert_eq!(visited(&mut globals, true), [young, assigned]);
        assert_eq!(visited(&mut globals, false), [old, young, assigned]);
        globals.watch(old);
        assert_eq!(visited(&mut globals, true), [young, assigned, old]);
    }
}
