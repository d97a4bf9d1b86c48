//! Hygiene: which binding an identifier refers to.
//!
//! Each expansion of a macro renames the identifiers of its template. If nothing binds such an
//! *alias*, it means what the original means where the macro was defined. Local scopes open and
//! close as a stack, and a macro is used only while its scope is open, so that place is just a depth.
//!
//! An alias also names its expansion, which plays the part of a *mark* in other expanders: a binding
//! captures the identifiers that have its spelling and have been through the same expansions.

mod aliases;

use super::binding::Binding;
use cranelift_entity::{PrimaryMap, entity_impl};
use junco_syntax::annotation::TypeSyntax;
use junco_syntax::core::GlobalId;
use junco_syntax::syntax::{Ident, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The top level of a program, a library, the REPL or an environment for `eval`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EnvironmentId(u32);
entity_impl!(EnvironmentId, "environment");

pub type Names = FxHashMap<Symbol, Binding>;

/// Types are also bound apart from everything else, so that a variable may share its type's name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Type,
}

pub type Key = (Ident, Space);

#[derive(Default)]
pub struct Environment {
    pub imports: Rc<Names>,
    pub definitions: FxHashMap<Key, Binding>,
    /// Variables that were used while unbound. A definition takes its variable from here.
    pub undefined: FxHashMap<Symbol, GlobalId>,
    /// The types from each `(: name type)` whose definition is still to come.
    pub declarations: FxHashMap<Ident, TypeSyntax>,
    /// Later units may define its variables again.
    pub open: bool,
    /// It sees the built-in libraries without asking.
    pub has_prelude: bool,
    pub earlier: crate::assigned_builtins::Earlier,
    /// It is an R6RS `library` form, in which a name that is imported has no other meaning.
    pub is_r6rs: bool,
    /// Its code is written in another language, which has no `import`.
    pub is_translated: bool,
}

impl Environment {
    /// Gives the definition that was there before.
    pub fn set(&mut self, key: Key, binding: Option<Binding>) -> Option<Binding> {
        match binding {
            Some(binding) => self.definitions.insert(key, binding),
            None => self.definitions.remove(&key),
        }
    }
}

/// Where a name is looked up from: a top level, and the scopes that are open in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Vantage {
    pub environment: EnvironmentId,
    /// How many local scopes are open.
    pub depth: u32,
    /// The innermost [`Splice`] around it, counted from 1, or else 0.
    pub splice: u32,
}

/// The keywords of R6RS's `let-syntax`. It opens no scope, as its definitions belong to the body
/// around it.
struct Splice {
    outside: Vantage,
    keywords: Vec<(Ident, Local)>,
}

#[derive(Clone, Copy)]
struct Local {
    binding: Binding,
    depth: u32,
    /// [`Scopes::clock`] when it was made.
    time: u32,
}

/// One use of a macro, by the index of its first alias.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expansion(u32);

#[derive(Clone, Copy)]
enum Alias {
    Renamed {
        original: Ident,
        home: Vantage,
        expansion: Expansion,
        /// One expansion may bring in a name from templates at several places. Each is looked up at
        /// its own, but they capture each other, so the first of them stands for all as a key.
        binder: u32,
    },
    /// Kept by a transformer from a use at `home`, and put into a later expansion. It binds as its
    /// original does, but only what has been bound since then can capture it.
    Restored { original: Ident, home: Vantage, binder: u32, since: u32 },
    /// From a built-in macro, and looked up when junco was built.
    Fixed(Symbol, Option<Binding>),
}

pub struct Resolution {
    pub binding: Option<Binding>,
    /// Where the search ended.
    pub environment: EnvironmentId,
    /// That of the local scope which holds the binding, or else 0.
    pub depth: u32,
    pub imported: bool,
    /// It is a name of the prelude that gives way to any definition, however late.
    pub provisional: bool,
}

type Locals = FxHashMap<Key, SmallVec<[Local; 1]>>;

pub struct Scopes {
    pub environments: PrimaryMap<EnvironmentId, Environment>,
    pub current: EnvironmentId,
    /// As in [`Vantage`].
    pub splice: u32,
    splices: Vec<Splice>,
    /// The environments that have been forgotten.
    pub vacant: Vec<EnvironmentId>,
    aliases: Vec<Alias>,
    /// The aliases that do not stand in their expansion's first run, by their original as a key.
    later_aliases: FxHashMap<(Expansion, Ident), SmallVec<[Ident; 1]>>,
    newest_later_alias: u32,
    /// How many identifiers have been restored.
    clock: u32,
    /// The times of the top-level definitions that were made once the clock had started.
    definition_times: FxHashMap<(EnvironmentId, Key), u32>,
    /// For each key its bindings in the open scopes, outermost first.
    locals: Locals,
    /// The keys that the open scopes bind, and where each scope's keys start.
    bound: Vec<Key>,
    scope_starts: Vec<usize>,
}

/// The local scopes, while code elsewhere is expanded.
pub struct Suspended {
    vantage: Vantage,
    locals: Locals,
    bound: Vec<Key>,
    scope_starts: Vec<usize>,
}

impl Default for Scopes {
    fn default() -> Scopes {
        let mut environments = PrimaryMap::new();
        Scopes {
            current: environments.push(Environment::default()),
            environments,
            splice: 0,
            splices: Vec::new(),
            vacant: Vec::new(),
            aliases: Vec::new(),
            later_aliases: FxHashMap::default(),
            newest_later_alias: 0,
            clock: 0,
            definition_times: FxHashMap::default(),
            locals: FxHashMap::default(),
            bound: Vec::new(),
            scope_starts: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn here(&self) -> Vantage {
        Vantage {
            environment: self.current,
            depth: self.scope_starts.len() as u32,
            splice: self.splice,
        }
    }

    /// The current top level.
    pub fn top(&self) -> Vantage {
        Vantage { environment: self.current, depth: 0, splice: 0 }
    }

    pub fn at_top_level(&self) -> bool {
        self.scope_starts.is_empty()
    }

    pub fn environment(&mut self) -> &mut Environment {
        &mut self.environments[self.current]
    }

    pub fn open(&mut self) {
        self.scope_starts.push(self.bound.len());
    }

    pub fn close(&mut self) {
        let start = self.scope_starts.pop().unwrap_or(0);
        for key in self.bound.drain(start..) {
            if let Some(bindings) = self.locals.get_mut(&key) {
                bindings.pop();
                if bindings.is_empty() {
                    self.locals.remove(&key);
                }
            }
        }
    }

    /// Moves to a place at some top level, and gives what [`Scopes::come_back`] needs.
    pub fn leave_for(&mut self, environment: EnvironmentId) -> Suspended {
        let left = Suspended {
            vantage: self.here(),
            locals: std::mem::take(&mut self.locals),
            bound: std::mem::take(&mut self.bound),
            scope_starts: std::mem::take(&mut self.scope_starts),
        };
        (self.current, self.splice) = (environment, 0);
        left
    }

    pub fn come_back(&mut self, left: Suspended) {
        (self.current, self.splice) = (left.vantage.environment, left.vantage.splice);
        (self.locals, self.bound, self.scope_starts) = (left.locals, left.bound, left.scope_starts);
    }

    /// Starts a splice here, and gives its number.
    pub fn add_splice(&mut self) -> u32 {
        self.splices.push(Splice { outside: self.here(), keywords: Vec::new() });
        self.splices.len() as u32
    }

    pub fn bind_in_splice(&mut self, splice: u32, name: Ident, binding: Binding) {
        let name = self.binder(name);
        let Splice { outside, keywords } = &mut self.splices[splice as usize - 1];
        keywords.push((name, Local { binding, depth: outside.depth, time: self.clock }));
    }

    /// To be called for each definition at the current top level.
    pub fn note_definition(&mut self, key: Key) {
        if self.clock > 0 {
            self.definition_times.insert((self.current, key), self.clock);
        }
    }

    fn splice_at(&self, vantage: Vantage) -> Option<&Splice> {
        self.splices.get(vantage.splice.checked_sub(1)? as usize)
    }

    fn alias(&self, ident: Ident) -> Option<&Alias> {
        self.aliases.get(ident.alias.checked_sub(1)? as usize)
    }

    /// The same for any two identifiers of which each would capture the other.
    pub fn binder(&self, ident: Ident) -> Ident {
        match self.alias(ident) {
            Some(&(Alias::Renamed { binder, .. } | Alias::Restored { binder, .. })) => {
                Ident { alias: binder, ..ident }
            }
            _ => ident,
        }
    }

    pub fn bind_local(&mut self, (name, space): Key, binding: Binding) {
        let key = (self.binder(name), space);
        let depth = self.here().depth;
        self.locals.entry(key).or_default().push(Local { binding, depth, time: self.clock });
        self.bound.push(key);
    }

    /// What the innermost scope, or else the top level, has itself defined the key as.
    pub fn defined_here(&self, (name, space): Key) -> Option<Binding> {
        let key = (self.binder(name), space);
        if self.at_top_level() {
            return self.environments[self.current].definitions.get(&key).copied();
        }
        let &Local { depth, binding, .. } = self.locals.get(&key)?.last()?;
        (depth == self.here().depth).then_some(binding)
    }

    /// The binding in an open scope or a splice.
    fn resolve_locally(&self, key: Key, vantage: Vantage) -> Option<Local> {
        let bindings = (vantage.depth > 0).then(|| self.locals.get(&key)).flatten();
        let local = bindings.and_then(|bindings| {
            bindings[..bindings.partition_point(|local| local.depth <= vantage.depth)]
                .last()
                .copied()
        });
        let mut vantage = vantage;
        while let Some(Splice { outside, keywords }) = self.splice_at(vantage)
            && local.is_none_or(|local| local.depth <= outside.depth)
            && key.1 == Space::Value
        {
            if let Some(&(_, keyword)) = keywords.iter().find(|&&(name, _)| name == key.0) {
                return Some(keyword);
            }
            vantage = *outside;
        }
        local
    }

    pub fn resolve(&self, (mut ident, space): Key, mut vantage: Vantage) -> Resolution {
        loop {
            let found = |binding, imported| Resolution {
                binding,
                environment: vantage.environment,
                depth: 0,
                imported,
                provisional: false,
            };
            let key = (self.binder(ident), space);
            let alias = self.alias(ident);
            let since = if let Some(&Alias::Restored { since, .. }) = alias { since } else { 0 };
            if let Some(Local { binding, depth, time }) = self.resolve_locally(key, vantage)
                && time >= since
            {
                return Resolution { depth, ..found(Some(binding), false) };
            }
            let environment = &self.environments[vantage.environment];
            if let Some(&binding) = environment.definitions.get(&key)
                && (since == 0
                    || self.definition_times.get(&(vantage.environment, key)) >= Some(&since))
            {
                return found(Some(binding), false);
            }
            match alias {
                Some(
                    &(Alias::Renamed { original, home, .. }
                    | Alias::Restored { original, home, .. }),
                ) => (ident, vantage) = (original, home),
                _ if space == Space::Type => return found(None, false),
                // Whoever fixes a name to a local variable knows that it is in reach.
                Some(&Alias::Fixed(_, binding)) => {
                    return Resolution { depth: u32::MAX, ..found(binding, false) };
                }
                None => return found(environment.imports.get(&ident.symbol).copied(), true),
            }
        }
    }
}
