//! Replacing type variables with types.

use super::{AliasId, Arrow, ProcedureType, Ty, TyVar, Type, TypeAlias, TypeTable};
use crate::with_stack;
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl TypeTable {
    pub fn substitute(&mut self, ty: Ty, vars: &[TyVar], values: &[Ty]) -> Ty {
        Substitution { types: self, vars, values, done: FxHashMap::default() }.apply(ty)
    }

    pub fn instantiate(&mut self, arrow: &Arrow, values: &[Ty]) -> Arrow {
        let mut substitution =
            Substitution { types: self, vars: &arrow.vars, values, done: FxHashMap::default() };
        Arrow { vars: Vec::new(), ..arrow.map(|ty| substitution.apply(ty)) }
    }

    pub fn erase(&mut self, ty: Ty, vars: &[TyVar]) -> Ty {
        self.substitute(ty, vars, &vec![Ty::DYN; vars.len()])
    }

    pub fn unfold(&mut self, alias: AliasId, arguments: &[Ty]) -> Ty {
        let TypeAlias { params, body, .. } = self.aliases[alias].clone();
        self.substitute(body, &params, arguments)
    }
}

struct Substitution<'a> {
    types: &'a mut TypeTable,
    vars: &'a [TyVar],
    values: &'a [Ty],
    done: FxHashMap<Ty, Ty>,
}

impl Substitution<'_> {
    fn apply(&mut self, ty: Ty) -> Ty {
        if !self.types.mentions(ty, self.vars) {
            return ty;
        }
        if let Some(&done) = self.done.get(&ty) {
            return done;
        }
        let result = with_stack(|| self.rebuild(ty));
        self.done.insert(ty, result);
        result
    }

    fn apply_all(&mut self, parts: &[Ty]) -> Vec<Ty> {
        parts.iter().map(|&part| self.apply(part)).collect()
    }

    fn rebuild(&mut self, ty: Ty) -> Ty {
        match self.types.get(ty) {
            Type::Var(var) => {
                self.vars.iter().position(|&v| v == var).map_or(ty, |index| self.values[index])
            }
            Type::Listof(element) => {
                let element = self.apply(element);
                self.types.listof(element)
            }
            Type::Container(kind, parts) => {
                let parts = self.apply_all(&parts);
                self.types.container(kind, &parts)
            }
            Type::Values(parts) => {
                let parts = self.apply_all(&parts);
                self.types.values(&parts)
            }
            Type::Union(parts) => {
                let parts = self.apply_all(&parts);
                self.types.union(parts)
            }
            Type::Alias(alias, arguments) => {
                let arguments = self.apply_all(&arguments).into();
                self.types.intern(Type::Alias(alias, arguments))
            }
            Type::Record(id, arguments) => {
                let arguments = self.apply_all(&arguments).into();
                self.types.intern(Type::Record(id, arguments))
            }
            Type::Both(var, known) => {
                let (value, known) = (self.apply(var), self.apply(known));
                self.types.meet(value, known)
            }
            Type::All(vars, body) => {
                let (vars, body) = self.under(&vars, |inner| inner.apply(body));
                self.types.intern(Type::All(vars.into(), body))
            }
            Type::Procedure(procedure) => {
                let arrows = procedure.arrows.iter().map(|arrow| {
                    let (vars, arrow) = self.under(&arrow.vars, |s| arrow.map(|ty| s.apply(ty)));
                    Arrow { vars, ..arrow }
                });
                let procedure = ProcedureType { arrows: arrows.collect(), ..*procedure };
                self.types.intern(Type::Procedure(Rc::new(procedure)))
            }
            Type::Dyn | Type::Any | Type::Base(_) | Type::Symbol(_) => ty,
        }
    }

    /// Substitutes beneath a binder, and renames those of its variables that would capture.
    fn under<T>(
        &mut self,
        bound: &[TyVar],
        work: impl FnOnce(&mut Substitution) -> T,
    ) -> (Vec<TyVar>, T) {
        if bound.is_empty() {
            return (Vec::new(), work(self));
        }
        let mut renamed = bound.to_vec();
        for var in &mut renamed {
            if self.values.iter().any(|&value| self.types.mentions(value, &[*var])) {
                *var = self.types.var_names.push(self.types.var_names[*var].clone());
            }
        }
        let mut values: Vec<Ty> = renamed.iter().map(|&var| self.types.var(var)).collect();
        values.extend(self.values);
        let (vars, done) = (&[bound, self.vars].concat(), FxHashMap::default());
        (renamed, work(&mut Substitution { types: self.types, vars, values: &values, done }))
    }
}
