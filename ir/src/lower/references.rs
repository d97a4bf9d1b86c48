//! The functions and literals that lowering may still mention in code that it has yet to make.

use super::{Origin, Pending, Source, State};
use crate::program::{FuncId, Program, Reached};
use junco_syntax::core::{ExprKind, GlobalId};

impl State {
    pub fn roots(&self, reached: &mut Reached) {
        let constants = self.globals.values().filter_map(|variable| variable.value);
        constants.for_each(|constant| reached.constant(constant));
        self.primitives.values().for_each(|&id| reached.function(id));
    }

    pub fn explore(&self, program: &Program, id: FuncId, reached: &mut Reached) {
        if let Some(Origin::Lambda(source, _)) = self.origins.get(&id) {
            source.explore(reached);
        }
        match self.pending.get(&id) {
            Some(Pending::Clause(source, ..) | Pending::Form { source, .. }) => {
                source.explore(reached)
            }
            Some(Pending::Split(function)) => reached.code(program, function),
            Some(Pending::Primitive(_)) | None => {}
        }
    }

    pub fn forget_global(&mut self, id: GlobalId) {
        self.globals.remove(&id);
    }

    pub fn forget(&mut self, id: FuncId) {
        self.pending.remove(&id);
        self.origins.remove(&id);
        self.keeps_caller.remove(&id);
    }
}

impl Source {
    fn explore(&self, reached: &mut Reached) {
        reached.work += self.form.exprs.len();
        self.literals.borrow().values().for_each(|&constant| reached.constant(constant));
        self.form.mentioned_globals().for_each(|id| reached.global(id));
        self.form.defines.into_iter().for_each(|id| reached.stored_global(id));
        for expr in self.form.exprs.values() {
            if let ExprKind::Literal(datum) = &expr.kind {
                reached.datum(datum);
            }
        }
    }
}
