//! Keeps a built-in name one variable when a later unit assigns it.
//!
//! Code refers to a built-in directly, which is what makes `car` fast. Assigning the name gives the top
//! level a variable of its own (see `shadowing`), which code from earlier units would not see. So:
//!
//! - an assignment that shows in a program's quoted data, in the rest of its file or in a file that
//!   it loads is *foreseen*, and the variable is made at once;
//! - for any other, the top-level procedures that use the name are defined again.

use crate::Expander;
use crate::binding::Binding;
use crate::scopes::{EnvironmentId, Resolution};
use junco_syntax::annotation::{Annotations, Host, Mark};
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::powers::Powers;
use junco_syntax::source::Span;
use junco_syntax::syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;
use std::rc::Rc;

type Definition = (Form, Annotations);

/// What an open top level remembers of the code that it has compiled.
#[derive(Default)]
pub struct Earlier {
    /// The definitions in force that hold code and use built-in names.
    definitions: FxHashMap<GlobalId, Definition>,
    /// Variables that may no longer have the value of their definition.
    assigned: FxHashSet<GlobalId>,
}

#[derive(Default)]
pub struct Pending {
    /// The unit's own top level.
    pub environment: Option<EnvironmentId>,
    /// For the first part of a file: all its text, and where the other parts start.
    pub text: Option<(Rc<str>, usize)>,
    /// The definitions that hide a built-in name.
    pub hiding: Vec<(Symbol, GlobalId)>,
    /// What to remember once the unit has been accepted, or `None` for what to forget.
    definitions: Vec<(GlobalId, Option<Definition>)>,
    assigned: Vec<GlobalId>,
}

impl Expander {
    fn is_builtin_variable(&self, found: &Resolution) -> bool {
        found.imported
            && !found.provisional
            && Some(found.environment) == self.progress.builtins.environment
            && match found.binding {
                Some(Binding::Global(id)) => self.globals.get(id).builtin,
                other => matches!(other, Some(Binding::Primitive(_))),
            }
    }

    /// `expr` refers to what was `found` for the name.
    pub(super) fn note_builtin_use(&mut self, name: Symbol, found: &Resolution, expr: ExprId) {
        if self.is_builtin_variable(found) {
            self.annotations.builtin_uses.push((expr, name));
        }
    }

    /// Notes the built-in names that later units seem to assign, as if these forms did.
    pub(super) fn foresee_assignments(&mut self, forms: &[Definition]) {
        let Some((text, rest)) = self.progress.builtins.text.take() else { return };
        if !text.contains("set!") && !text.contains("(load \"") {
            return;
        }
        let mut all_forms = self.unit.forms.iter().chain(forms);
        let is_exposed = self.scopes.environments[self.scopes.current].open
            || all_forms.any(|(form, _)| self.powers(form).has(Powers::INTERACT));
        if !is_exposed {
            return;
        }
        let mut names: Vec<String> =
            forms.iter().flat_map(|(form, _)| assigned_in_data(form)).collect();
        names.extend(assigned_in_text(&text[rest..]));
        for loaded in self.loaded_texts(&text) {
            names.extend(assigned_in_text(&loaded));
        }
        for name in names {
            let name = self.syntax.intern(&name);
            let found = self.look_up(name.into(), self.scopes.top());
            if let Some(binding) = found.binding.filter(|_| self.is_builtin_variable(&found)) {
                self.progress.assigned_imports.insert(name, binding);
            }
        }
    }

    /// The files that a text loads by name, and those that they load.
    fn loaded_texts(&self, text: &str) -> Vec<String> {
        const MOST_FILES: usize = 200;
        let names = |text: &str| -> Vec<String> {
            let after_loads = text.split("(load \"").skip(1);
            after_loads.filter_map(|rest| Some(rest.split_once('"')?.0.to_owned())).collect()
        };
        let (mut pending, mut seen, mut texts) = (names(text), FxHashSet::default(), Vec::new());
        while let Some(name) =
            pending.pop().filter(|_| self.options.allow_files && texts.len() < MOST_FILES)
        {
            let path = self.locate_for_load(Path::new(&name));
            if seen.insert(name)
                && self.file_system.is_file(&path)
                && let Ok(bytes) = self.file_system.read(&path)
            {
                let text = String::from_utf8_lossy(&bytes).into_owned();
                pending.extend(names(&text));
                texts.push(text);
            }
        }
        texts
    }

    /// Adds to the unit each earlier procedure that uses one of the names, now with their variables.
    pub(super) fn define_users_again(&mut self, variables: &FxHashMap<Symbol, GlobalId>) {
        let earlier = &self.scopes.environments[self.scopes.current].earlier;
        let is_assigned = |&(_, name): &(ExprId, Symbol)| variables.contains_key(&name);
        let users = earlier
            .definitions
            .values()
            .filter(|(_, notes)| notes.builtin_uses.iter().any(is_assigned));
        for (mut form, mut notes) in users.cloned().collect::<Vec<_>>() {
            let uses: Vec<_> =
                notes.builtin_uses.extract_if(.., |found| is_assigned(found)).collect();
            if !can_run_again(&form, &notes) {
                self.warn_of_split(uses[0].1, &form, Span::NONE);
                continue;
            }
            for (expr, name) in uses {
                form.exprs[expr].kind = ExprKind::Global(variables[&name]);
            }
            self.unit.forms.push((form, notes));
        }
    }

    fn warn_of_split(&mut self, name: Symbol, user: &Form, span: Span) {
        let Some(id) = user.defines.filter(|_| self.options.warn_of_hiding) else { return };
        let (name, user) = (self.syntax.name(name), &self.globals.get(id).name);
        let message = format!("this hides the built-in {name}, which {user} goes on using");
        let warning = Diagnostic::warning(span, message)
            .help(format!("define {user} again, and it will use yours"));
        self.diagnostics.push(warning);
    }

    /// For a unit whose forms are complete, but not yet checked.
    pub(super) fn note_definitions(&mut self) {
        let environment = &self.scopes.environments[self.scopes.current];
        if !environment.open || !environment.has_prelude && !self.unit.powers.has(Powers::INTERACT)
        {
            return;
        }
        let (pending, mut defined) = (&mut self.progress.builtins, FxHashMap::default());
        for (form, notes) in &self.unit.forms {
            pending.assigned.extend(form.exprs.values().filter_map(|expr| match expr.kind {
                ExprKind::SetGlobal(id, _) => Some(id),
                _ => None,
            }));
            let Some(id) = form.defines else { continue };
            let has_code =
                form.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Lambda { .. }));
            // Of two definitions in one unit, either may be in force when an assignment comes.
            let is_only = defined.insert(id, form.exprs[form.root].span).is_none();
            let is_kept = has_code
                && is_only
                && !notes.builtin_uses.is_empty()
                && self.globals.get(id).mutable;
            let kept = is_kept.then(|| {
                (form.clone(), Annotations { quoted_objects: Vec::new(), ..notes.clone() })
            });
            pending.definitions.push((id, kept));
        }
        for (name, id) in std::mem::take(&mut pending.hiding) {
            let earlier = self.scopes.environments[self.scopes.current].earlier.definitions.iter();
            let users = earlier.filter(|(user, (_, notes))| {
                !defined.contains_key(user)
                    && notes.builtin_uses.iter().any(|&(_, used)| used == name)
            });
            if let Some((_, (user, _))) = users.min_by_key(|&(&user, _)| user) {
                self.warn_of_split(
                    name,
                    &user.clone(),
                    defined.get(&id).copied().unwrap_or(Span::NONE),
                );
            }
        }
    }

    /// For a unit that has been accepted.
    pub(super) fn remember_definitions(&mut self, pending: Pending) {
        let Some(environment) = pending.environment else { return };
        let Earlier { definitions, assigned } = &mut self.scopes.environments[environment].earlier;
        for id in pending.assigned {
            definitions.remove(&id);
            assigned.insert(id);
        }
        for (id, definition) in pending.definitions {
            match definition.filter(|_| !assigned.contains(&id)) {
                Some(definition) => definitions.insert(id, definition),
                None => definitions.remove(&id),
            };
        }
    }
}

/// Only a `lambda` has no effect. Strictly typed code could not use the new variable, and an object
/// from `eval` may have been freed.
fn can_run_again(form: &Form, notes: &Annotations) -> bool {
    matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. })
        && !notes.marks.values().any(|mark| matches!(mark, Mark::Typed))
        && !data(form).any(|node| matches!(node, Node::Opaque(_)))
}

fn data(form: &Form) -> impl Iterator<Item = &Node> {
    form.exprs.values().flat_map(|expr| match &expr.kind {
        ExprKind::Literal(literal) => &literal.nodes[..],
        _ => &[],
    })
}

/// The names that follow `set!` in a form's constants, from which it may build code.
fn assigned_in_data(form: &Form) -> Vec<String> {
    let (mut names, mut follows_set) = (Vec::new(), false);
    for expr in form.exprs.values() {
        let ExprKind::Literal(literal) = &expr.kind else { continue };
        let symbol = |index: u32| match &literal.nodes[index as usize] {
            Node::Symbol(name) => Some(&**name),
            _ => None,
        };
        // `(list 'set! 'name …)` and its like have the two symbols in turn.
        let own = symbol(literal.root);
        names.extend(own.filter(|_| follows_set).map(str::to_owned));
        follows_set = own == Some("set!");
        for node in &literal.nodes {
            match *node {
                Node::String(ref text) => names.extend(assigned_in_text(text)),
                Node::Pair(head, tail) if symbol(head) == Some("set!") => {
                    if let Node::Pair(target, _) = literal.nodes[tail as usize] {
                        names.extend(symbol(target).map(str::to_owned));
                    }
                }
                _ => {}
            }
        }
    }
    names
}

/// The names in text that has not been expanded. A local variable may share a built-in's name, so an
/// assignment counts only if it starts a line or gives a `lambda`.
fn assigned_in_text(text: &str) -> impl Iterator<Item = String> {
    text.match_indices("(set!").filter_map(|(at, keyword)| {
        let (name, value) =
            text[at + keyword.len()..].trim_start().split_once(char::is_whitespace)?;
        let starts_line = at == 0 || text[..at].ends_with('\n');
        (starts_line || value.trim_start().starts_with("(lambda")).then(|| name.to_owned())
    })
}
