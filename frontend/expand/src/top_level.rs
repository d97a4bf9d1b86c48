//! The top level of a program, a library or an environment.

use super::binding::Binding;
use super::scan::{Block, Initialiser, Item, Target};
use super::scopes::{Key, Space};
use super::{Expanded, Expander, empty_form};
use junco_syntax::annotation::{Annotations, Variable};
use junco_syntax::core::{Form, GlobalId};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};

impl Expander {
    /// Adds the forms to the unit, after those of any library that they import, and reports every
    /// error. With `needs_value` the last form added is an expression.
    pub(super) fn top_level(&mut self, forms: &[Stx], needs_value: bool) {
        let mut block = Block::default();
        let importer = self.steps.current.take();
        let mut has_failed_import = false;
        for &form in forms {
            self.budget.begin_form();
            let is_import = self.head_spelling(form) == Some("import");
            if has_failed_import && is_import {
                _ = self.import(form);
            } else if !self.progress.abandoned {
                self.attempt(|this| this.scan(form, &mut block));
                has_failed_import = is_import && self.progress.abandoned;
            }
        }
        if needs_value
            && !block.items.last().is_some_and(|last| matches!(last.target, Target::Nothing))
        {
            block.push(Target::Nothing, Initialiser::Unspecified, Span::NONE);
        }

        let (diagnostics, types) = (self.diagnostics.len(), self.unit.types.len());
        let declarations = self.scopes.environment().declarations.clone();
        let mut forms = self.second_pass(&block);
        if needs_value {
            self.foresee_assignments(&forms);
        }
        if self.shadow_assigned_imports() {
            self.diagnostics.truncate(diagnostics);
            self.unit.types.truncate(types);
            self.scopes.environment().declarations = declarations;
            forms = self.second_pass(&block);
        }
        self.inherit_shadowed_values(&forms);
        let is_whole = forms.len() == block.items.len();
        self.steps.note_expanded(&block, is_whole.then_some(self.unit.forms.len()));
        self.steps.current = importer;
        self.unit.forms.extend(forms);
    }

    /// Each item sees the macros as they were where it stands, and all the variables.
    fn second_pass(&mut self, block: &Block) -> Vec<(Form, Annotations)> {
        let mut declarations = std::mem::take(&mut self.scopes.environment().declarations);
        self.attempt(|this| this.finish_types(block, &mut declarations));
        for &(_, key, before, _) in block.rebindings.iter().rev() {
            self.scopes.environment().set(key, before);
        }
        let mut rebindings = block.rebindings.iter().peekable();
        let mut forms = Vec::with_capacity(block.items.len());
        for index in 0..=block.items.len() {
            while let Some(&(_, key, _, after)) = rebindings.next_if(|&&(at, ..)| at <= index) {
                self.scopes.environment().set(key, Some(after));
            }
            let Some(item) = block.items.get(index) else { break };
            self.budget.begin_form();
            self.steps.current = block.steps.get(index).copied();
            forms.extend(self.attempt(|this| {
                let declared = this.declared_type(item, &mut declarations)?;
                let (form, annotations) = this.top_level_form(item)?;
                let mut annotations = Annotations { declared, ..annotations };
                this.shield_contested_calls(&mut annotations);
                Ok((form, annotations))
            }));
        }
        if self.scopes.environment().open {
            self.scopes.environment().declarations = declarations;
        } else {
            self.unused_declarations(&declarations)
                .into_iter()
                .for_each(|error| self.report(error));
        }
        forms
    }

    fn top_level_form(&mut self, item: &Item) -> Expanded<(Form, Annotations)> {
        let root = self.item(item);
        let form = std::mem::replace(&mut self.form, empty_form());
        let annotations = std::mem::take(&mut self.annotations);
        let defines = match item.target {
            Target::Hidden(Variable::Global(id))
            | Target::Defined { variable: Variable::Global(id), .. } => Some(id),
            _ => None,
        };
        Ok((Form { defines, root: root?, ..form }, annotations))
    }

    /// The variable that a top-level definition of `name` gives a value to.
    pub(super) fn global_to_define(&mut self, name: Ident) -> GlobalId {
        let own = self.scopes.defined_here((name, Space::Value));
        if let Some(Binding::Global(id)) = own
            && self.globals.make_mutable(id)
        {
            return id;
        }
        let as_read = name == name.symbol.into();
        let visible = self.look_up(name, self.scopes.here());
        let imported = visible.binding.filter(|_| as_read && visible.imported);
        let environment = self.scopes.environment();
        if let Some(&id) = environment.undefined.get(&name.symbol).filter(|_| as_read) {
            return id;
        }
        let id = self.globals.add(self.syntax.name(name).clone(), environment.open);
        if let Some(shadowed) = own.or(imported).filter(|binding| binding.is_variable()) {
            self.progress.shadowed.insert(id, shadowed);
            self.progress.builtins.hiding.push((name.symbol, id));
        }
        id
    }

    pub(super) fn bind_top_level(&mut self, key: Key, binding: Binding, block: &mut Block) {
        let is_syntax = Binding::is_syntax;
        let found = self.look_up(key.0, self.scopes.here());
        let visible = found.binding.filter(|_| !found.provisional);
        let before = self.redefine(key, Some(binding));
        self.scopes.note_definition(key);
        if is_syntax(binding) && visible.is_some() || before.is_some_and(is_syntax) {
            block.rebindings.push((block.items.len(), key, before, binding));
        }
        self.progress.keeps_names |= is_syntax(binding) || key.0 != key.0.symbol.into();
    }
}
