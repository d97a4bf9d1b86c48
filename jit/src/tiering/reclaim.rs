//! The compiler's share of the machine's search for code that nothing can run any more.
//!
//! Machine code is entered through its function's row, through a waiting frame, or by a jump from the
//! code that it replaced. So it lives as long as one of those does, and keeps alive in turn the
//! functions that it was made from.

use super::Jit;
use junco_ir::low::ExitReason;
use junco_ir::program::{FuncId, Reached};
use junco_runtime::Runtime;
use std::collections::BTreeMap;
use std::ops::Range;

/// What a compilation holds, and what holds it.
#[derive(Default)]
pub(super) struct Holdings {
    /// The functions that the optimiser looked at.
    pub functions: Vec<FuncId>,
    /// Empty until the code is installed.
    pub memory: Range<usize>,
    /// The compilation that replaced it, to which its entry may jump.
    pub successor: Option<usize>,
    is_reached: bool,
}

impl Holdings {
    pub fn new(functions: Vec<FuncId>) -> Holdings {
        Holdings { functions, ..Holdings::default() }
    }
}

/// The number of each installed compilation, by the address at which it starts.
pub(super) type Placements = BTreeMap<usize, usize>;

impl Jit {
    fn reach(&mut self, first: usize, reached: &mut Reached) {
        let mut next = Some(first);
        while let Some(compilation) = next.and_then(|number| self.compilations.get_mut(&number))
            && !std::mem::replace(&mut compilation.holdings.is_reached, true)
        {
            compilation.holdings.functions.iter().for_each(|&id| reached.function(id));
            next = compilation.holdings.successor;
        }
    }

    pub(super) fn reach_code_of(&mut self, id: FuncId, reached: &mut Reached) {
        let loops = self.hot_loops.get(&id).into_iter().flatten().map(|&head| Some(head));
        let regions = loops.chain([None]).filter_map(|head| self.regions.get(&(id, head)));
        let numbers = regions.flat_map(|it| [it.awaited, it.current.map(|(number, _)| number)]);
        for number in numbers.flatten().collect::<Vec<_>>() {
            self.reach(number, reached);
        }
    }

    pub(super) fn reach_code_at(&mut self, return_address: usize, reached: &mut Reached) {
        if let Some((_, &number)) = self.placements.range(..return_address).next_back() {
            self.reach(number, reached);
        }
    }

    /// The numbers of dead functions will be used again, so nothing may be remembered of them.
    pub(super) fn free_unreached(&mut self, runtime: &mut Runtime, reached: &Reached) {
        self.regions.retain(|&(id, _), _| reached.has_function(id));
        self.excused_loops.retain(|&(id, _)| reached.has_function(id));
        self.hot_loops.retain(|&id, _| reached.has_function(id));
        self.renewals.retain(|&id, _| reached.has_function(id));
        self.mispredictions.retain(|reason, _| match *reason {
            ExitReason::Operand(id, _) | ExitReason::Hoisted(id, _) => reached.has_function(id),
            _ => true,
        });
        let dead =
            self.compilations.extract_if(|_, it| !std::mem::take(&mut it.holdings.is_reached));
        let freed: BTreeMap<usize, usize> = dead
            .map(|(_, compilation)| compilation.holdings.memory)
            .filter(|memory| !memory.is_empty())
            .map(|memory| (memory.start, memory.end))
            .collect();
        let Some((_, installer)) = self.tools.as_mut().filter(|_| !freed.is_empty()) else {
            return;
        };
        let size: usize = freed.iter().map(|(start, end)| end - start).sum();
        self.statistics.borrow_mut().code_bytes -= size as u64;
        self.placements.retain(|start, _| !freed.contains_key(start));
        runtime.code_map.retain(|&address, _| {
            freed.range(..address).next_back().is_none_or(|(_, &end)| address > end)
        });
        installer.free(freed.into_iter().map(|(start, end)| start..end));
    }
}
