//! Hygiene: which binding an identifier refers to.
//!
//! Each expansion of a macro renames the identifiers of its template. If nothing binds such an
//! *alias*, it means what the original means where the macro was defined. Local scopes open and
//! close as a stack, and a macro is used only while its scope is open, so that place is just a depth.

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
    /// It is an R6RS `library` form, in which a name that is imported has no other meaning.
    pub is_r6rs: bool,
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

#[derive(Clone, Copy)]
pub struct Place {
    pub environment: EnvironmentId,
    /// How many local scopes are open.
    pub depth: u32,
}

#[derive(Clone, Copy)]
enum Alias {
    Renamed(Ident, Place),
    /// From a built-in macro, and looked up when junco was built.
    Fixed(Option<Binding>),
}

pub struct Resolution {
    pub binding: Option<Binding>,
    /// Where the search ended.
    pub environment: EnvironmentId,
    pub imported: bool,
    /// It is a name of the prelude that gives way to any definition, however late.
    pub provisional: bool,
}

pub struct Scopes {
    pub environments: PrimaryMap<EnvironmentId, Environment>,
    pub current: EnvironmentId,
    aliases: Vec<Alias>,
    /// For each key its bindings in the open scopes, with their depths, outermost first.
    locals: FxHashMap<Key, SmallVec<[(u32, Binding); 1]>>,
    /// The keys that the open scopes bind, and where each scope's keys start.
    bound: Vec<Key>,
    scope_starts: Vec<usize>,
}

impl Default for Scopes {
    fn default() -> Scopes {
        let mut environments = PrimaryMap::new();
        Scopes {
            current: environments.push(Environment::default()),
            environments,
            aliases: Vec::new(),
            locals: FxHashMap::default(),
            bound: Vec::new(),
            scope_starts: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn here(&self) -> Place {
        Place { environment: self.current, depth: self.scope_starts.len() as u32 }
    }

    /// The current top level.
    pub fn top(&self) -> Place {
        Place { environment: self.current, depth: 0 }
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

    pub fn bind_local(&mut self, key: Key, binding: Binding) {
        let depth = self.here().depth;
        self.locals.entry(key).or_default().push((depth, binding));
        self.bound.push(key);
    }

    /// What the innermost scope, or else the top level, has itself defined the key as.
    pub fn defined_here(&self, key: Key) -> Option<Binding> {
        if self.at_top_level() {
            return self.environments[self.current].definitions.get(&key).copied();
        }
        let &(depth, binding) = self.locals.get(&key)?.last()?;
        (depth == self.here().depth).then_some(binding)
    }

    pub fn resolve(&self, (mut ident, space): Key, mut place: Place) -> Resolution {
        loop {
            let found = |binding, imported| Resolution {
                binding,
                environment: place.environment,
                imported,
                provisional: false,
            };
            if place.depth > 0
                && let Some(bindings) = self.locals.get(&(ident, space))
                && let visible = bindings.partition_point(|&(depth, _)| depth <= place.depth)
                && let Some(&(_, binding)) = bindings[..visible].last()
            {
                return found(Some(binding), false);
            }
            let environment = &self.environments[place.environment];
            if let Some(&binding) = environment.definitions.get(&(ident, space)) {
                return found(Some(binding), false);
            }
            match ident.alias.checked_sub(1).map(|index| self.aliases[index as usize]) {
                Some(Alias::Renamed(original, home)) => (ident, place) = (original, home),
                _ if space == Space::Type => return found(None, false),
                Some(Alias::Fixed(binding)) => return found(binding, false),
                None => return found(environment.imports.get(&ident.symbol).copied(), true),
            }
        }
    }

    /// A new identifier that means what `original` does at `home`.
    pub fn rename(&mut self, original: Ident, home: Place) -> Ident {
        self.add_alias(original.symbol, Alias::Renamed(original, home))
    }

    /// A new identifier with the given meaning.
    pub fn fix(&mut self, symbol: Symbol, binding: Option<Binding>) -> Ident {
        self.add_alias(symbol, Alias::Fixed(binding))
    }

    fn add_alias(&mut self, symbol: Symbol, alias: Alias) -> Ident {
        self.aliases.push(alias);
        Ident { symbol, alias: self.aliases.len() as u32 }
    }

    pub fn alias_count(&self) -> usize {
        self.aliases.len()
    }

    /// Forgets the newest aliases, which nothing may mention any more.
    pub fn truncate_aliases(&mut self, count: usize) {
        self.aliases.truncate(count);
    }
}
