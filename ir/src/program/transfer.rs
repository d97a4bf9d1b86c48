//! Code on its way to another VM, as the IR of its functions.
//!
//! Lowering is lazy and numbers functions as it meets them, so no two programs agree on numbers or on
//! what a closure captures. The sender therefore lowers all that a closure can reach, and the receiver
//! takes that in under numbers of its own. Only built-in procedures go by name.

use super::{FuncId, FunctionInfo, LiteralId, Program, Site, SiteId};
use crate::function::{Constant, Function, Op};
use crate::lower::Builtin;
use junco_syntax::core::{Global, GlobalId};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// It holds the sender's numbers.
#[derive(Default)]
pub struct PortableCode {
    functions: Vec<PortableFunction>,
    /// Each with the index of its clause.
    builtins: Vec<(FuncId, Builtin, u32)>,
    /// Each site's place and its definition's, its procedure and its caller.
    sites: FxHashMap<SiteId, ([Span; 2], Option<String>, SiteId)>,
}

struct PortableFunction {
    id: FuncId,
    name: Option<String>,
    span: Span,
    required: u32,
    has_rest: bool,
    captures: u32,
    next_clause: Option<FuncId>,
    builtin: bool,
    body: Function,
}

/// Something that code needs with it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reference {
    Function(FuncId),
    Literal(LiteralId),
    Global(GlobalId),
}

/// The receiver's numbers, by the sender's. A built-in variable has the same in both.
#[derive(Default)]
pub struct Renumbering {
    pub functions: FxHashMap<FuncId, FuncId>,
    pub literals: FxHashMap<LiteralId, LiteralId>,
    pub globals: FxHashMap<GlobalId, GlobalId>,
}

/// The operation with `change` applied to the number that it holds, if it holds one.
fn map_reference(op: Op, change: impl FnOnce(Reference) -> Reference) -> Op {
    let reference = match op {
        Op::Const(Constant::Procedure(id))
        | Op::MakeClosure(id)
        | Op::CallKnown(id)
        | Op::TailCallKnown(id) => Reference::Function(id),
        Op::Const(Constant::Literal(id)) | Op::CheckBound(id) => Reference::Literal(id),
        Op::GlobalGet(id) | Op::GlobalSet(id) | Op::GlobalDefine(id) => Reference::Global(id),
        _ => return op,
    };
    match (op, change(reference)) {
        (Op::MakeClosure(_), Reference::Function(id)) => Op::MakeClosure(id),
        (Op::CallKnown(_), Reference::Function(id)) => Op::CallKnown(id),
        (Op::TailCallKnown(_), Reference::Function(id)) => Op::TailCallKnown(id),
        (_, Reference::Function(id)) => Op::Const(Constant::Procedure(id)),
        (Op::CheckBound(_), Reference::Literal(id)) => Op::CheckBound(id),
        (_, Reference::Literal(id)) => Op::Const(Constant::Literal(id)),
        (Op::GlobalSet(_), Reference::Global(id)) => Op::GlobalSet(id),
        (Op::GlobalDefine(_), Reference::Global(id)) => Op::GlobalDefine(id),
        (_, Reference::Global(id)) => Op::GlobalGet(id),
    }
}

impl PortableCode {
    /// Adds one function, which may lower it, and tells `refer` what else that needs.
    pub fn add(&mut self, program: &mut Program, id: FuncId, mut refer: impl FnMut(Reference)) {
        let mut first = id;
        while let Some(before) = first.as_u32().checked_sub(1).map(FuncId::from_u32)
            && program.functions[before].next_clause == Some(first)
        {
            first = before;
        }
        if let Some(builtin) = program.lowering.builtin_at(first) {
            if let Builtin::Definition(global) = builtin {
                refer(Reference::Global(global));
            }
            return self.builtins.push((id, builtin, id.as_u32() - first.as_u32()));
        }
        // The debugger's notes refer to this program's forms.
        let body = Function { variables: Vec::new(), ..program.baseline(id).function.clone() };
        for inst in body.insts.values() {
            map_reference(inst.op, |reference| {
                refer(reference);
                reference
            });
            self.add_site(program, inst.site);
        }
        let FunctionInfo {
            ref name, span, required, has_rest, captures, next_clause, builtin, ..
        } = program.functions[id];
        next_clause.into_iter().for_each(|next| refer(Reference::Function(next)));
        let name = name.as_deref().map(str::to_owned);
        self.functions.push(PortableFunction {
            id,
            name,
            span,
            required,
            has_rest,
            captures,
            next_clause,
            builtin,
            body,
        });
    }

    fn add_site(&mut self, program: &Program, mut id: SiteId) {
        while id != SiteId::NONE && !self.sites.contains_key(&id) {
            let Site { span, ref procedure, definition, caller } = program.sites[id];
            self.sites
                .insert(id, ([span, definition], procedure.as_deref().map(str::to_owned), caller));
            id = caller;
        }
    }

    /// The first step in the receiver, which must have loaded the built-in definitions that were
    /// referred to. The functions must not run before [`PortableCode::install_bodies`].
    pub fn install_functions(&self, program: &mut Program) -> Renumbering {
        let mut functions = FxHashMap::default();
        for &(id, builtin, clause) in &self.builtins {
            functions.insert(id, FuncId::from_u32(builtin.procedure_in(program).as_u32() + clause));
        }
        for &PortableFunction {
            id, ref name, span, required, has_rest, captures, builtin, ..
        } in &self.functions
        {
            let (name, thunk) =
                (name.as_deref().map(Into::into), FunctionInfo::thunk(span, builtin));
            let info = FunctionInfo { name, required, has_rest, captures, ..thunk };
            functions.insert(id, program.add_functions([info]));
        }
        for function in &self.functions {
            program.functions[functions[&function.id]].next_clause =
                function.next_clause.map(|next| functions[&next]);
        }
        Renumbering { functions, ..Renumbering::default() }
    }

    pub fn install_bodies(&self, program: &mut Program, numbers: &Renumbering) {
        let mut sites = FxHashMap::from_iter([(SiteId::NONE, SiteId::NONE)]);
        for (&id, &([span, definition], ref procedure, _)) in &self.sites {
            let procedure = procedure.as_deref().map(Into::into);
            sites.insert(
                id,
                program.add_site(Site { span, procedure, definition, caller: SiteId::NONE }),
            );
        }
        for (id, (.., caller)) in &self.sites {
            program.sites[sites[id]].caller = sites[caller];
        }
        for function in &self.functions {
            let mut body = function.body.clone();
            for inst in body.insts.values_mut() {
                inst.site = sites[&inst.site];
                inst.op = map_reference(inst.op, |reference| match reference {
                    Reference::Function(id) => Reference::Function(numbers.functions[&id]),
                    Reference::Literal(id) => Reference::Literal(numbers.literals[&id]),
                    Reference::Global(id) => {
                        Reference::Global(*numbers.globals.get(&id).unwrap_or(&id))
                    }
                });
            }
            program.set_baseline(numbers.functions[&function.id], body);
        }
    }
}

impl Program {
    /// Takes in a variable that holds a snapshot, and that lives only as long as code reads it.
    pub fn add_snapshot(&mut self, id: GlobalId, global: Global) {
        self.lowering.add_defined(id, global);
        self.transient.add_global(id, None);
    }

    /// The built-in constants that have been loaded, apart from the procedures that need no closure.
    pub fn builtin_objects(&self) -> &[GlobalId] {
        &self.lowering.builtin_objects
    }
}
