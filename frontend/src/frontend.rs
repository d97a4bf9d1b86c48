//! The frontend as a VM uses it: text or data in, checked core forms out.

mod inquiries;

pub use inquiries::Meaning;

use crate::Disk;
use crate::image::Image;
use junco_expand::index::Index;
use junco_expand::scopes::{EnvironmentId, Names};
use junco_expand::{Access, Expander, FileSystem, Options};
use junco_syntax::Cursor;
use junco_syntax::annotation::{Host, Primitive, Unit};
use junco_syntax::core::{Expr, ExprKind, Form, Global, GlobalId, Globals};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::{SourceFile, SourceMap, Span};
use junco_syntax::syntax::{Stx, Syntax};
use junco_types::Checker;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A unit's forms in the order in which they run, the last of them an expression; or its errors.
/// The forms must be loaded before those of any later unit.
pub type Outcome = Result<Vec<Form>, Vec<Diagnostic>>;

pub struct Frontend {
    pub(crate) expander: Expander,
    checker: Checker,
    /// That of the REPL, or of the latest program.
    interaction: EnvironmentId,
    /// What `environment` has imported before, by its arguments as text.
    import_sets: FxHashMap<String, Rc<Names>>,
    pub(crate) is_whole: bool,
    /// While [`Self::keeping_unit`] runs, the units as they were expanded.
    kept_units: Option<Vec<Unit>>,
}

impl Frontend {
    /// `primitives` must be those for which the image was built.
    pub fn new(image: Image, primitives: Vec<Primitive>, options: Options) -> Frontend {
        let mut expander = Expander::new(Rc::new(image), Rc::new(Disk), primitives, options);
        let interaction = expander.new_environment(true);
        Frontend {
            expander,
            checker: Checker::default(),
            interaction,
            import_sets: FxHashMap::default(),
            is_whole: false,
            kept_units: None,
        }
    }

    pub fn options(&mut self) -> &mut Options {
        &mut self.expander.options
    }

    /// Changes where `import` and `include` get their files.
    pub fn set_file_system(&mut self, file_system: Rc<dyn FileSystem>) {
        self.expander.file_system = file_system;
    }

    /// For whatever serves procedural macros.
    pub fn expander(&mut self) -> &mut Expander {
        &mut self.expander
    }

    /// From now on, notes where each name is written and what it means.
    pub fn start_index(&mut self) {
        self.expander.index = Some(Box::default());
    }

    pub fn take_index(&mut self) -> Index {
        *self.expander.index.take().unwrap_or_default()
    }

    pub fn checker(&mut self) -> &mut Checker {
        &mut self.checker
    }

    /// `first_line` is the number that messages give to the first line of the text.
    pub fn add_text(
        &mut self,
        name: &str,
        text: &str,
        first_line: usize,
    ) -> Result<Rc<SourceFile>, Diagnostic> {
        self.expander.sources.add_lines(name, text, first_line)
    }

    /// Decodes what was read from `path`.
    pub fn add_file(&mut self, path: &Path, bytes: &[u8]) -> Result<Rc<SourceFile>, Diagnostic> {
        self.expander.add_file(path, bytes)
    }

    /// Where `load` finds a file: from the working folder, or else beside the program.
    pub fn locate_for_load(&self, path: &Path) -> PathBuf {
        self.expander.locate_for_load(path)
    }

    pub fn beside_program(&self, path: &Path) -> PathBuf {
        self.expander.beside_program(path)
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.expander.diagnostics)
    }

    /// The first part of a program, in a top level of its own. That becomes the interaction
    /// environment, in which any further parts belong.
    pub fn program(&mut self, source: &mut Cursor) -> Outcome {
        let environment = self.expander.new_environment(false);
        self.expander.set_program(&source.file);
        let forms = self.unit(environment, false, |expander| {
            let forms = expander.read_part(source)?;
            if expander.options.always_prelude || !expander.starts_with_import(&forms) {
                expander.add_prelude();
            }
            Ok(forms)
        })?;
        self.interaction = environment;
        Ok(forms)
    }

    /// A whole program in another language, which `translate` turns into Scheme. That may import
    /// internal libraries.
    pub fn translated_program(
        &mut self,
        source: &mut Cursor,
        translate: impl FnOnce(&SourceFile, &mut Syntax) -> Result<Vec<Stx>, Vec<Diagnostic>>,
    ) -> Outcome {
        let environment = self.expander.new_environment(false);
        self.expander.set_program(&source.file);
        self.translated_unit(source, environment, translate)
    }

    /// An entry at the REPL of another language, which sees nothing that an entry has not imported.
    /// `translate` is told whether that is nothing so far.
    pub fn translated_entry(
        &mut self,
        source: &mut Cursor,
        translate: impl FnOnce(&SourceFile, &mut Syntax, bool) -> Result<Vec<Stx>, Vec<Diagnostic>>,
    ) -> Outcome {
        let is_first = self.visible_names(self.interaction).next().is_none();
        self.translated_unit(source, self.interaction, |file, syntax| {
            translate(file, syntax, is_first)
        })
    }

    /// Also gives the last unit that `work` expanded, with its annotations and before any contract
    /// was put in, even if it has a type error.
    pub fn keeping_unit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Option<Unit>) {
        self.kept_units = Some(Vec::new());
        (work(self), self.kept_units.take().and_then(|mut units| units.pop()))
    }

    fn translated_unit(
        &mut self,
        source: &mut Cursor,
        environment: EnvironmentId,
        translate: impl FnOnce(&SourceFile, &mut Syntax) -> Result<Vec<Stx>, Vec<Diagnostic>>,
    ) -> Outcome {
        source.offset = source.file.text.len();
        self.expander.scopes.environments[environment].is_translated = true;
        self.unit(environment, true, |expander| {
            Ok(translate(&source.file, &mut expander.syntax).unwrap_or_else(|errors| {
                expander.diagnostics.extend(errors);
                Vec::new()
            }))
        })
    }

    /// A `define-library` form that the VM has written, which may import internal libraries.
    pub fn host_library(&mut self, library: &Literal) -> Outcome {
        let environment = self.expander.new_environment(false);
        self.unit(environment, true, |expander| {
            Ok(vec![expander.syntax.add_literal(library, Span::NONE)])
        })
    }

    /// The next part of a text, as for the REPL or `load`.
    pub fn part(&mut self, source: &mut Cursor, environment: EnvironmentId) -> Outcome {
        self.unit(environment, false, |expander| expander.read_part(source))
    }

    /// The parts of a program after the first, for a tool that does not run it. Where a part ends
    /// by loading a file that it names outright, that file's definitions and macros are taken in too.
    pub fn rest_without_running(&mut self, source: &mut Cursor) -> Outcome {
        let (mut forms, mut errors) = (Vec::new(), Vec::new());
        let (mut loading, mut seen) = (Vec::new(), FxHashSet::default());
        loop {
            if let Some(path) = self.expander.take_loaded_path()
                && let Ok(bytes) = self.expander.file_system.read(&path)
                && let Ok(file) = self.add_file(&path, &bytes)
                && seen.insert(bytes)
            {
                loading.push(Cursor::new(file));
            }
            while loading.pop_if(|cursor| cursor.is_finished()).is_some() {}
            if loading.is_empty() && source.is_finished() {
                self.expander.withdraw_needless_warnings();
                return if errors.is_empty() { Ok(forms) } else { Err(errors) };
            }
            let environment = self.interaction_environment();
            match self.part(loading.last_mut().unwrap_or(&mut *source), environment) {
                Ok(more) if loading.is_empty() => forms.extend(more),
                Ok(_) => {}
                Err(more) => errors.extend(more),
            }
        }
    }

    /// A datum for `eval`. So that quoted data keep their identity, `object` gives the opaque node for
    /// the object from which a node of the datum was made.
    pub fn datum(
        &mut self,
        datum: &Literal,
        environment: EnvironmentId,
        object: &mut dyn FnMut(u32) -> Option<Node>,
    ) -> Outcome {
        let unit = self.annotated_unit(environment, false, |expander| {
            expander.live_nodes = datum.nodes.len();
            Ok(vec![expander.syntax.add_literal(datum, Span::NONE)])
        })?;
        let forms = unit.forms.into_iter().map(|(mut form, annotations)| {
            for (expr, index) in annotations.quoted_objects {
                if let Some(Expr { kind: ExprKind::Literal(literal), .. }) =
                    form.exprs.get_mut(expr)
                    && let Some(node) = object(index)
                {
                    *literal = Literal::atom(node);
                }
            }
            form
        });
        Ok(forms.collect())
    }

    /// A procedure that reads or sets a variable of the interaction environment.
    pub fn accessor(&mut self, name: &str, access: Access) -> Outcome {
        let environment = self.interaction_environment();
        self.unit(environment, false, |expander| Ok(expander.accessor(name, access)))
    }

    /// The static type of an expression in the interaction environment, as text.
    pub fn type_of(&mut self, source: &mut Cursor) -> Result<String, Vec<Diagnostic>> {
        let environment = self.interaction_environment();
        self.checker.derivation = Some(Vec::new());
        let checked = self.unit(environment, false, |expander| {
            let body = expander.read_part(source)?;
            Ok(vec![expander.annotated_procedure(&body)])
        });
        let steps = self.checker.derivation.take().unwrap_or_default();
        checked?;
        Ok(steps
            .into_iter()
            .rfind(|step| step.depth == 1)
            .map_or_else(|| "Dyn".into(), |body| body.ty))
    }

    /// The variable that [`Self::accessor`] would use, if it exists already.
    pub fn accessed_global(&mut self, name: &str, access: Access) -> Option<GlobalId> {
        self.interaction_environment();
        self.expander.accessed_global(name, access)
    }

    /// A new top level that imports a list of import sets. The forms run any new libraries.
    pub fn environment(
        &mut self,
        sets: &Literal,
    ) -> Result<(EnvironmentId, Vec<Form>), Vec<Diagnostic>> {
        let (environment, key) = (self.expander.new_environment(true), sets.to_string());
        if let Some(imports) = self.import_sets.get(&key) {
            self.expander.scopes.environments[environment].imports = imports.clone();
            return Ok((environment, Vec::new()));
        }
        let forms = self.unit(environment, false, |Expander { syntax, .. }| {
            let (import, sets) =
                (syntax.symbol("import", Span::NONE), syntax.add_literal(sets, Span::NONE));
            Ok(vec![syntax.cons(import, sets, Span::NONE)])
        })?;
        self.import_sets
            .insert(key, self.expander.scopes.environments[environment].imports.clone());
        Ok((environment, forms))
    }

    /// Whether `id` is the environment's own variable of that name.
    pub fn is_defined_in(&self, environment: EnvironmentId, id: GlobalId) -> bool {
        self.expander.is_defined_in(environment, id)
    }

    /// A variable for code that was compiled elsewhere, and that no environment names.
    pub fn add_detached_variable(&mut self, name: &str, mutable: bool) -> GlobalId {
        self.expander.globals.add_detached(name.into(), mutable)
    }

    /// Frees environments and variables that nothing mentions, and lets their numbers be used again.
    pub fn forget(
        &mut self,
        environments: impl Iterator<Item = EnvironmentId>,
        globals: Vec<GlobalId>,
    ) {
        environments.for_each(|id| self.expander.forget_environment(id));
        for id in globals {
            self.checker.forget(id);
            self.expander.forget_variable(id);
        }
    }

    /// Grows whenever a unit leaves a macro behind.
    pub fn macro_count(&self) -> usize {
        self.expander.macros.len()
    }

    pub fn interaction_environment(&mut self) -> EnvironmentId {
        self.expander.scopes.current = self.interaction;
        self.expander.scopes.environment().open = true;
        self.expander.add_prelude();
        self.interaction
    }

    fn unit(
        &mut self,
        environment: EnvironmentId,
        trusted: bool,
        read: impl FnOnce(&mut Expander) -> Result<Vec<Stx>, Diagnostic>,
    ) -> Outcome {
        let unit = self.annotated_unit(environment, trusted, read)?;
        Ok(unit.forms.into_iter().map(|(form, _)| form).collect())
    }

    /// Expands and checks what `read` gives. Only a `trusted` unit may import internal libraries.
    fn annotated_unit(
        &mut self,
        environment: EnvironmentId,
        trusted: bool,
        read: impl FnOnce(&mut Expander) -> Result<Vec<Stx>, Diagnostic>,
    ) -> Result<Unit, Vec<Diagnostic>> {
        self.expander.begin_unit(environment, trusted);
        if let Some(forms) = self.expander.attempt(read) {
            self.expander.expand_unit(&forms);
        }
        self.expander.finish_index();
        // An editor wants the types of whatever did expand.
        let is_worth_checking = !self.expander.failed() || self.expander.index.is_some();
        if self.expander.options.check_types && is_worth_checking {
            let mut unit = std::mem::take(&mut self.expander.unit);
            self.kept_units.iter_mut().for_each(|units| units.push(unit.clone()));
            let mut warnings = Vec::new();
            if self.expander.options.warn_of_undefined {
                let builtin = |id| self.expander.image.definition(id);
                warnings = crate::argument_counts::warnings(&unit, &self.expander, builtin);
            }
            let errors = self.checker.check(&mut unit, &self.expander);
            let rejected: FxHashSet<Span> = errors.iter().map(|error| error.span).collect();
            warnings.retain(|warning| !rejected.contains(&warning.span));
            self.expander.diagnostics.extend(warnings.into_iter().chain(errors));
            self.expander.unit = unit;
        }
        self.is_whole = !self.expander.unit.open;
        match self.expander.end_unit() {
            Some(unit) => Ok(unit),
            None => {
                Err(self.expander.diagnostics.extract_if(.., |found| found.is_error()).collect())
            }
        }
    }

    /// Whether the latest unit is a whole program, so that no code but its own will ever run.
    pub fn is_whole_program(&self) -> bool {
        self.is_whole
    }

    pub fn visible_names(&self, environment: EnvironmentId) -> impl Iterator<Item = &str> {
        self.expander.visible_names(environment)
    }

    /// What the user may have meant by a variable that turned out to be undefined.
    pub fn advise(&self, name: &str) -> Option<String> {
        self.expander.advise(name)
    }

    /// The identifiers that `cond-expand` knows.
    pub fn features(&self) -> Vec<String> {
        self.expander.features()
    }

    /// Sources, globals and the built-in libraries.
    pub fn host(&self) -> &dyn Host {
        &self.expander
    }

    pub fn sources(&self) -> &SourceMap {
        &self.expander.sources
    }
}

impl Globals for Frontend {
    fn global(&self, id: GlobalId) -> &Global {
        self.expander.globals.get(id)
    }

    fn builtin_definition(&mut self, id: GlobalId) -> Form {
        self.expander.image.definition(id)
    }
}
