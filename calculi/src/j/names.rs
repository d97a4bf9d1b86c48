//! Names for the local variables of a core form, under which none captures another's uses.

use crate::terms::tree::deeper;
use junco_syntax::Name;
use junco_syntax::annotation::Host;
use junco_syntax::core::{ExprId, ExprKind, Form, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The name of a primitive, or of a variable of the built-in libraries.
pub fn builtin_name(kind: &ExprKind, host: &dyn Host) -> Option<Name> {
    match *kind {
        ExprKind::Global(id) => host.global(id).builtin.then(|| host.global(id).name.clone()),
        ExprKind::Primitive(index) => Some(host.primitives()[usize::from(index)].name.into()),
        _ => None,
    }
}

/// What `j` calls the procedure or the constant that Scheme or its runtime defines under this name.
pub fn spelling_in_j(builtin: &str) -> &str {
    match builtin {
        "cons" => "pair",
        "procedure?" => "function?",
        _ => builtin.trim_start_matches("j:"),
    }
}

/// A variable keeps its own name, which dynamic scope depends on, unless hygiene kept it from
/// capturing something. Then it gains a `'` and a number. No name in a program has that character.
pub struct Names {
    renamed: FxHashMap<VarId, Name>,
    assigned: FxHashSet<VarId>,
    spellings: Vec<Name>,
    /// For each spelling, the variables in scope that still have it, innermost last.
    in_scope: FxHashMap<Name, Vec<VarId>>,
}

impl Names {
    /// The variables of the library all have a `'`, so that dynamic scope does not show them.
    pub fn of(form: &Form, is_library: bool) -> Self {
        let spell = |x: &Name| if is_library { format!("{x}'").into() } else { x.clone() };
        let (renamed, assigned, in_scope) = Default::default();
        let mut names = Names {
            renamed,
            assigned,
            spellings: form.vars.values().map(spell).collect(),
            in_scope,
        };
        names.visit(form, form.root);
        names
    }

    pub fn name(&self, x: VarId) -> Name {
        self.renamed.get(&x).unwrap_or(&self.spellings[x.as_u32() as usize]).clone()
    }

    pub fn is_assigned(&self, x: VarId) -> bool {
        self.assigned.contains(&x)
    }

    fn rename(&mut self, x: VarId) {
        self.renamed.insert(x, format!("{}'{}", self.name(x), self.renamed.len() + 1).into());
    }

    fn mention(&mut self, x: VarId) {
        let spelling = self.name(x);
        while let Some(hiding) =
            self.in_scope.get_mut(&spelling).and_then(|all| all.pop_if(|y| *y != x))
        {
            self.rename(hiding);
        }
    }

    fn under(&mut self, variables: &[VarId], form: &Form, scope: impl IntoIterator<Item = ExprId>) {
        variables.iter().for_each(|&x| self.in_scope.entry(self.name(x)).or_default().push(x));
        scope.into_iter().for_each(|part| self.visit(form, part));
        for &x in variables.iter().rev() {
            self.in_scope.entry(self.name(x)).or_default().pop_if(|y| *y == x);
        }
    }

    fn visit(&mut self, form: &Form, id: ExprId) {
        let split =
            |bindings: &[(VarId, ExprId)]| -> (Vec<_>, Vec<_>) { bindings.iter().copied().unzip() };
        deeper(|| match &form.exprs[id].kind {
            ExprKind::Literal(_) | ExprKind::Global(_) | ExprKind::Primitive(_) => {}
            ExprKind::Local(x) => self.mention(*x),
            ExprKind::SetLocal(x, e) => {
                self.assigned.insert(*x);
                self.mention(*x);
                self.visit(form, *e);
            }
            ExprKind::SetGlobal(_, e) | ExprKind::Assume(_, e) => self.visit(form, *e),
            ExprKind::If(e, e1, e2) => self.under(&[], form, [*e, *e1, *e2]),
            ExprKind::Call(f, operands) => {
                self.under(&[], form, operands.iter().chain([f]).copied())
            }
            ExprKind::Sequence(parts) => self.under(&[], form, parts.iter().copied()),
            ExprKind::Lambda { clauses, .. } => {
                clauses.iter().for_each(|clause| self.under(&clause.params, form, [clause.body]));
            }
            ExprKind::Let(bindings, body) => {
                let (variables, values) = split(bindings);
                self.under(&[], form, values);
                self.under(&variables, form, [*body]);
            }
            ExprKind::Letrec(bindings, body) => {
                let (variables, values) = split(bindings);
                self.under(&variables, form, values.into_iter().chain([*body]));
            }
        });
    }
}
