//! Cuts the graph into functions, writing out closures, rest lists and jumps as the earlier passes
//! have decided.

use super::closures::Closures;
use super::contify::Homes;
use super::graph::{
    Call, Callee, ClauseId, End, Entered, FrameId, Graph, Node, ProcedureId, SourcePosition,
};
use super::known_calls::Live;
use super::{Pending, constants, deeper};
use crate::function::{Args, Block, BlockData, Constant, Function, Op, Repr, ValueId};
use crate::primitives::Intrinsic;
use crate::program::{FuncId, FunctionInfo, Program, Site, SiteId};
use crate::variables::{MOST_VARIABLES, VariableAccess, VariableNote};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub fn run(
    program: &mut Program,
    graph: &Graph,
    live: &Live,
    homes: &Homes,
    closures: &Closures,
    root: FuncId,
) -> Function {
    let mut splitter = Splitter {
        program,
        graph,
        live,
        homes,
        closures,
        ids: SecondaryMap::new(),
        callers: SecondaryMap::new(),
        blocks: SecondaryMap::new(),
        function: Function::default(),
        block: Function::ENTRY,
        values: FxHashMap::default(),
        captures: FxHashMap::default(),
        loaded: FxHashMap::default(),
        unwritten: Vec::new(),
    };
    splitter.ids[Graph::ROOT] = Some(root);
    graph.procedures.keys().skip(1).for_each(|procedure| splitter.declare(procedure));
    for clause in graph.clauses.keys().skip(1) {
        if let Some(id) = splitter.ids[clause] {
            let function = splitter.function(clause);
            splitter.program.lowering.pending.insert(id, Pending::Split(function));
        }
    }
    splitter.function(Graph::ROOT)
}

struct Splitter<'a> {
    program: &'a mut Program,
    graph: &'a Graph,
    live: &'a Live,
    homes: &'a Homes,
    closures: &'a Closures,
    /// Of the clauses that become functions.
    ids: SecondaryMap<ClauseId, Option<FuncId>>,
    callers: SecondaryMap<FrameId, Option<SiteId>>,
    /// What each of the graph's blocks has become, in the one function that holds it.
    blocks: SecondaryMap<Block, Option<Block>>,

    /// The rest is about the function that is being written.
    function: Function,
    block: Block,
    values: FxHashMap<ValueId, ValueId>,
    /// The index of each value in the closure.
    captures: FxHashMap<ValueId, u32>,
    /// The last load of each capture. It serves one block only, so that none is live across a call.
    loaded: FxHashMap<ValueId, (Block, ValueId)>,
    unwritten: Vec<Block>,
}

impl Splitter<'_> {
    fn declare(&mut self, id: ProcedureId) {
        let procedure = &self.graph.procedures[id];
        let first = procedure.clauses[0];
        if !self.live.is_reached(self.graph.clauses[first].entry) || self.homes.is_contified(first)
        {
            return;
        }
        let free = self.closures.free[id].len() as u32;
        let (extra, captures) = if self.closures.is_lifted[id] { (free, 0) } else { (0, free) };
        let infos = procedure.clauses.iter().map(|&clause| FunctionInfo {
            name: procedure.name.clone(),
            span: procedure.span,
            required: extra + self.graph.clauses[clause].required as u32,
            has_rest: self.graph.clauses[clause].has_rest,
            captures,
            next_clause: None,
            builtin: procedure.builtin,
            control: None,
        });
        let first = constants::add_procedure(self.program, infos);
        for (&clause, number) in procedure.clauses.iter().zip(first.as_u32()..) {
            self.ids[clause] = Some(FuncId::from_u32(number));
        }
    }

    fn id(&self, clause: ClauseId) -> FuncId {
        self.ids[clause].expect("a clause that is really called has a function")
    }

    fn function(&mut self, host: ClauseId) -> Function {
        let clause = &self.graph.clauses[host];
        (self.values, self.captures, self.loaded) =
            (Default::default(), Default::default(), Default::default());
        self.block = self.function.blocks.push(BlockData::default());
        let closure = self.function.add_param(self.block, Repr::Tagged);
        let count = self.graph.blocks[clause.entry].params.len();
        let free = &self.closures.free[clause.procedure];
        let mut args: Args = (0..clause.required)
            .map(|_| self.function.add_param(self.block, Repr::Tagged))
            .collect();
        if self.closures.is_lifted[clause.procedure] {
            self.values.extend(
                free.iter()
                    .map(|&value| (value, self.function.add_param(self.block, Repr::Tagged))),
            );
        } else if !free.is_empty() {
            self.values.insert(self.graph.procedures[clause.procedure].value, closure);
            self.captures.extend(free.iter().copied().zip(0..));
        }
        args.extend(
            (clause.required..count).map(|_| self.function.add_param(self.block, Repr::Tagged)),
        );
        self.jump(clause.entry, &args);
        // A block is written after one that leads to it, and so after all that dominate it.
        while let Some(block) = self.unwritten.pop() {
            self.block = self.target(block);
            self.write_block(block);
        }
        let notes = self.graph.variables.iter().filter_map(|&note| self.locate(note, closure));
        self.function.variables = notes.take(MOST_VARIABLES).collect();
        std::mem::take(&mut self.function)
    }

    /// Where the function that has just been written has one of the graph's variables.
    fn locate(&self, note: VariableNote, closure: ValueId) -> Option<VariableNote> {
        let (value, access) = match (&self.graph.nodes[note.value], self.values.get(&note.value)) {
            (Node::Const(constant), _) => (closure, VariableAccess::Constant(*constant)),
            (Node::Closure(id), _) if !self.closures.has_closure(*id) => return None,
            (_, Some(&value)) => (value, VariableAccess::Itself),
            (_, None) => (closure, VariableAccess::Captured(*self.captures.get(&note.value)?)),
        };
        Some(VariableNote { value, access, ..note })
    }

    fn target(&mut self, block: Block) -> Block {
        *self.blocks[block].get_or_insert_with(|| {
            let written = self.function.blocks.push(BlockData::default());
            for &param in &self.graph.blocks[block].params {
                self.values.insert(param, self.function.add_param(written, Repr::Tagged));
            }
            self.unwritten.push(block);
            written
        })
    }

    fn emit(&mut self, op: Op, args: &[ValueId], site: SiteId) -> ValueId {
        let value = self.function.make(op, args, op.repr(), site);
        self.function.blocks[self.block].insts.push(value);
        value
    }

    fn jump(&mut self, target: Block, args: &[ValueId]) {
        let target = self.target(target);
        self.emit(Op::Jump(target), args, SiteId::NONE);
    }

    fn site(&mut self, place: SourcePosition) -> SiteId {
        let frame = &self.graph.frames[place.frame];
        let caller = self.callers[place.frame].unwrap_or_else(|| {
            let entered = match frame.entered {
                Entered::As(clause) => self.homes.entered_from(clause),
                Entered::InlinedAt(place) => Some(place),
            };
            entered.map_or(SiteId::NONE, |place| deeper(|| self.site(place)))
        });
        self.callers[place.frame] = Some(caller);
        let (span, procedure, definition) = (place.span, frame.name.clone(), frame.definition);
        let is_branch = procedure.as_deref() == Some(junco_syntax::BRANCH);
        self.program.add_site(if is_branch && caller != SiteId::NONE {
            Site { span, ..self.program.sites[caller].clone() }
        } else {
            Site { span, procedure, definition, caller }
        })
    }

    /// Nothing for a closure that is not made yet.
    fn try_value(&mut self, value: ValueId) -> Option<ValueId> {
        if let Some(&written) = self.values.get(&value) {
            return Some(written);
        }
        let constant = match self.graph.nodes[value] {
            Node::Const(constant) => constant,
            Node::Closure(id) if !self.closures.has_closure(id) => {
                Constant::Procedure(self.id(self.graph.procedures[id].clauses[0]))
            }
            _ => return self.capture(value),
        };
        let written = self.function.constant(constant);
        self.values.insert(value, written);
        Some(written)
    }

    fn capture(&mut self, value: ValueId) -> Option<ValueId> {
        let index = *self.captures.get(&value)?;
        if let Some(&(_, loaded)) =
            self.loaded.get(&value).filter(|(block, _)| *block == self.block)
        {
            return Some(loaded);
        }
        let closure = self.function.blocks[Function::ENTRY].params[0];
        let loaded = self.emit(Op::ClosureRef(index), &[closure], SiteId::NONE);
        self.loaded.insert(value, (self.block, loaded));
        Some(loaded)
    }

    fn value(&mut self, value: ValueId) -> ValueId {
        self.try_value(value).expect("a function computes, captures or is passed all that it uses")
    }

    fn all(&mut self, values: &[ValueId]) -> Args {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn write_block(&mut self, block: Block) {
        let data = &self.graph.blocks[block];
        for &value in &data.nodes {
            match &self.graph.nodes[value] {
                Node::Define(group) => self.make_closures(group),
                Node::Op(op, args, place) if self.live.values[value] => {
                    let (args, site) = (self.all(args), self.site(*place));
                    let written = self.emit(*op, &args, site);
                    self.values.insert(value, written);
                }
                _ => {}
            }
        }
        let returns_to = self.homes.returns_to(data.clause);
        match &data.end {
            End::Never => {
                let void = self.function.constant(Constant::Void);
                self.finish(void, None);
            }
            End::Jump(target, args) => {
                let args = self.all(args);
                self.jump(*target, &args);
            }
            End::Branch(test, then, otherwise) => {
                let (test, op) =
                    (self.value(*test), Op::Branch(self.target(*then), self.target(*otherwise)));
                self.emit(op, &[test], SiteId::NONE);
            }
            End::Return(result) => {
                let result = self.value(*result);
                self.finish(result, returns_to);
            }
            End::Call(call) => match self.homes.jump_target(data.clause, call) {
                Some(callee) => {
                    let callee = &self.graph.clauses[callee];
                    let args = self.arguments(call, callee.required, callee.has_rest);
                    self.jump(callee.entry, &args);
                }
                None => self.call(call, call.next.or(returns_to)),
            },
        }
    }

    fn finish(&mut self, result: ValueId, next: Option<Block>) {
        match next {
            Some(next) => self.jump(next, &[result]),
            None => _ = self.emit(Op::Return, &[result], SiteId::NONE),
        }
    }

    fn make_closures(&mut self, group: &[ProcedureId]) {
        let mut knots = Vec::new();
        for &id in group.iter().filter(|&&id| self.closures.has_closure(id)) {
            let procedure = &self.graph.procedures[id];
            let mut captured = Args::new();
            for (&free, index) in self.closures.free[id].iter().zip(0..) {
                captured.push(self.try_value(free).unwrap_or_else(|| {
                    knots.push((procedure.value, index, free));
                    self.function.constant(Constant::Void)
                }));
            }
            let closure =
                self.emit(Op::MakeClosure(self.id(procedure.clauses[0])), &captured, SiteId::NONE);
            self.values.insert(procedure.value, closure);
        }
        for (closure, index, captured) in knots {
            let args = self.all(&[closure, captured]);
            self.emit(Op::ClosureInit(index), &args, SiteId::NONE);
        }
    }

    /// The arguments of a call, with those past the required ones in a list if the clause takes one.
    fn arguments(&mut self, call: &Call, required: usize, has_rest: bool) -> Args {
        let mut args = self.all(&call.args);
        if has_rest {
            let (site, null) = (self.site(call.place), self.function.constant(Constant::Null));
            let cons = Op::Prim(Intrinsic::Cons.into());
            let list = args
                .drain(required..)
                .rfold(null, |tail, head| self.emit(cons, &[head, tail], site));
            args.push(list);
        }
        args
    }

    /// The function that a call can name, and its arguments from the closure on.
    fn known_call(&mut self, call: &Call) -> Option<(FuncId, Args)> {
        let (id, closure, lifted) = match call.callee {
            Callee::Unknown => return None,
            Callee::Global(id) => (id, None, &[][..]),
            Callee::Local(clause) => {
                let owner = self.graph.clauses[clause].procedure;
                let procedure = &self.graph.procedures[owner];
                if !self.closures.has_closure(owner) {
                    (self.id(clause), None, &self.closures.free[owner][..])
                } else if procedure.clauses[0] == clause {
                    (self.id(clause), Some(self.value(procedure.value)), &[][..])
                } else {
                    return None;
                }
            }
        };
        let info = &self.program.functions[id];
        let required = info.required as usize - lifted.len();
        let mut args = self.arguments(call, required, info.has_rest);
        args.insert_many(required, self.all(lifted));
        args.insert(0, closure.unwrap_or_else(|| self.function.constant(Constant::Procedure(id))));
        Some((id, args))
    }

    fn call(&mut self, call: &Call, next: Option<Block>) {
        let (ops, args) = match self.known_call(call) {
            Some((id, args)) => ((Op::CallKnown(id), Op::TailCallKnown(id)), args),
            None => {
                ((Op::Call, Op::TailCall), self.all(&[&[call.operator][..], &call.args].concat()))
            }
        };
        let site = self.site(call.place);
        let result = self.emit(if next.is_some() { ops.0 } else { ops.1 }, &args, site);
        if let Some(next) = next {
            self.jump(next, &[result]);
        }
    }
}
