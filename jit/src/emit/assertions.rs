//! Under `--check-facts`, statements of fact become tests. One that fails ends the function with an error.

use super::Emitter;
use super::instructions::{Condition, Instructions};
use crate::exit::BrokenFact;
use crate::host::fact;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir as clif;
use cranelift_codegen::ir::types::I64;
use junco_gc::Value as Word;
use junco_ir::function::{Repr, ValueId};
use junco_ir::optimise::Fact;

extern "C" fn value_fits(value: Word, claimed: &Fact) -> u64 {
    // A primitive's fact is about the result that it gives when it does not fail.
    u64::from(value == Word::FAILED || fact(value).within(*claimed))
}

extern "C" fn word_fits(word: i64, claimed: &Fact) -> u64 {
    claimed.range.contains(word.into()).into()
}

impl Emitter<'_> {
    pub(super) fn assert_outcome(&mut self, test: ValueId, outcome: bool) {
        let kind = self.unit.test(test).expect("only tests are tested");
        let broken = self.broken_fact_block(format!("{kind:?} is {outcome}"), None);
        let next = self.next_block();
        self.branch_on(test, if outcome { [next, broken] } else { [broken, next] }, outcome);
        self.cursor.goto_bottom(next);
    }

    pub(super) fn assert_fact(&mut self, value: ValueId) {
        let check = match self.unit.repr(value) {
            Repr::Tagged => value_fits as *const () as usize,
            Repr::Word => word_fits as *const () as usize,
            _ => return,
        };
        // The exit owns the fact, and lives as long as this code.
        let claimed = Box::new(self.unit.facts[self.inst]);
        let args = [self.register(value), self.word(&raw const *claimed as u64)];
        let fits = self.call_c(check, &args, I64);
        let broken = self.broken_fact_block(format!("a value is {claimed}"), Some(claimed));
        self.leave_if(Condition::NonZero(fits, false), broken);
    }

    fn broken_fact_block(&mut self, claim: String, fact: Option<Box<Fact>>) -> clif::Block {
        let site = self.unit.function.insts[self.inst].site;
        let (current, block) = (self.this_block(), self.cold_block());
        self.cursor.goto_bottom(block);
        self.leave_by(BrokenFact { claim, site, fact }.into());
        self.cursor.goto_bottom(current);
        block
    }
}
