//! Hygiene: which binding an identifier refers to.
//!
//! Each expansion of a macro renames the identifiers of its template. If nothing binds such an
//! *alias*, it means what the original means where the macro was defined. Local scopes open and
//! close as a stack, and a macro is used only while its scope is open, so that place is just a depth.
//!
//! An alias also names its expansion, which plays the part of a *mark* in other expanders: a binding
//! captures the identifiers that have its spelling and have been through the same expansions.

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub environment: EnvironmentId,
    /// How many local scopes are open.
    pub depth: u32,
    /// The innermost [`Splice`] around it, counted from 1, or else 0.
    pub splice: u32,
}

/// The keywords of R6RS's `let-syntax`. It opens no scope, as its definitions belong to the body
/// around it.
struct Splice {
    outside: Place,
    keywords: Vec<(Ident, Binding)>,
}

/// One use of a macro, by the index of its first alias.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expansion(u32);

#[derive(Clone, Copy)]
enum Alias {
    Renamed {
        original: Ident,
        home: Place,
        expansion: Expansion,
        /// One expansion may bring in a name from templates at several places. Each is looked up at
        /// its own, but they capture each other, so the first of them stands for all as a key.
        binder: u32,
    },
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

type Locals = FxHashMap<Key, SmallVec<[(u32, Binding); 1]>>;

pub struct Scopes {
    pub environments: PrimaryMap<EnvironmentId, Environment>,
    pub current: EnvironmentId,
    /// As in [`Place`].
    pub splice: u32,
    splices: Vec<Splice>,
    aliases: Vec<Alias>,
    /// The aliases that do not stand in their expansion's first run, by their original as a key.
    later_aliases: FxHashMap<(Expansion, Ident), SmallVec<[Ident; 1]>>,
    newest_later_alias: u32,
    /// For each key its bindings in the open scopes, with their depths, outermost first.
    locals: Locals,
    /// The keys that the open scopes bind, and where each scope's keys start.
    bound: Vec<Key>,
    scope_starts: Vec<usize>,
}

/// The local scopes, while code elsewhere is expanded.
pub struct Suspended {
    place: Place,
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
            aliases: Vec::new(),
            later_aliases: FxHashMap::default(),
            newest_later_alias: 0,
            locals: FxHashMap::default(),
            bound: Vec::new(),
            scope_starts: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn here(&self) -> Place {
        Place {
            environment: self.current,
            depth: self.scope_starts.len() as u32,
            splice: self.splice,
        }
    }

    /// The current top level.
    pub fn top(&self) -> Place {
        Place { environment: self.current, depth: 0, splice: 0 }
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
            place: self.here(),
            locals: std::mem::take(&mut self.locals),
            bound: std::mem::take(&mut self.bound),
            scope_starts: std::mem::take(&mut self.scope_starts),
        };
        (self.current, self.splice) = (environment, 0);
        left
    }

    pub fn come_back(&mut self, left: Suspended) {
        (self.current, self.splice) = (left.place.environment, left.place.splice);
        (self.locals, self.bound, self.scope_starts) = (left.locals, left.bound, left.scope_starts);
    }

    /// Starts a splice here, and gives its number.
    pub fn add_splice(&mut self) -> u32 {
        self.splices.push(Splice { outside: self.here(), keywords: Vec::new() });
        self.splices.len() as u32
    }

    pub fn bind_in_splice(&mut self, splice: u32, name: Ident, binding: Binding) {
        let name = self.binder(name);
        self.splices[splice as usize - 1].keywords.push((name, binding));
    }

    fn splice_at(&self, place: Place) -> Option<&Splice> {
        self.splices.get(place.splice.checked_sub(1)? as usize)
    }

    fn alias(&self, ident: Ident) -> Option<&Alias> {
        self.aliases.get(ident.alias.checked_sub(1)? as usize)
    }

    /// The same for any two identifiers of which each would capture the other.
    pub fn binder(&self, ident: Ident) -> Ident {
        match self.alias(ident) {
            Some(&Alias::Renamed { binder, .. }) => Ident { alias: binder, ..ident },
            _ => ident,
        }
    }

    pub fn bind_local(&mut self, (name, space): Key, binding: Binding) {
        let key = (self.binder(name), space);
        let depth = self.here().depth;
        self.locals.entry(key).or_default().push((depth, binding));
        self.bound.push(key);
    }

    /// What the innermost scope, or else the top level, has itself defined the key as.
    pub fn defined_here(&self, (name, space): Key) -> Option<Binding> {
        let key = (self.binder(name), space);
        if self.at_top_level() {
            return self.environments[self.current].definitions.get(&key).copied();
        }
        let &(depth, binding) = self.locals.get(&key)?.last()?;
        (depth == self.here().depth).then_some(binding)
    }

    /// The binding in an open scope or a splice, with its depth.
    fn resolve_locally(&self, key: Key, place: Place) -> Option<(u32, Binding)> {
        let bindings = (place.depth > 0).then(|| self.locals.get(&key)).flatten();
        let local = bindings.and_then(|bindings| {
            bindings[..bindings.partition_point(|&(depth, _)| depth <= place.depth)].last().copied()
        });
        let mut place = place;
        while let Some(Splice { outside, keywords }) = self.splice_at(place)
            && local.is_none_or(|(depth, _)| depth <= outside.depth)
            && key.1 == Space::Value
        {
            if let Some(&(_, binding)) = keywords.iter().find(|&&(name, _)| name == key.0) {
                return Some((outside.depth, binding));
            }
            place = *outside;
        }
        local
    }

    pub fn resolve(&self, (mut ident, space): Key, mut place: Place) -> Resolution {
        loop {
            let found = |binding, imported| Resolution {
                binding,
                environment: place.environment,
                depth: 0,
                imported,
                provisional: false,
            };
            let key = (self.binder(ident), space);
            if let Some((depth, binding)) = self.resolve_locally(key, place) {
                return Resolution { depth, ..found(Some(binding), false) };
            }
            let environment = &self.environments[place.environment];
            if let Some(&binding) = environment.definitions.get(&key) {
                return found(Some(binding), false);
            }
            match self.alias(ident) {
                Some(&Alias::Renamed { original, home, .. }) => (ident, place) = (original, home),
                _ if space == Space::Type => return found(None, false),
                // Whoever fixes a name to a local variable knows that it is in reach.
                Some(&Alias::Fixed(_, binding)) => {
                    return Resolution { depth: u32::MAX, ..found(binding, false) };
                }
                None => return found(environment.imports.get(&ident.symbol).copied(), true),
            }
        }
    }

    /// Starts an expansion, with a new identifier for each of the distinct `originals` that means
    /// what it does at `home`.
    pub fn rename_all(&mut self, originals: &[Ident], home: Place) -> Vec<Ident> {
        let expansion = Expansion(self.aliases.len() as u32);
        let rename = |&original: &Ident| {
            let binder = self.aliases.len() as u32 + 1;
            self.add_alias(original.symbol, Alias::Renamed { original, home, expansion, binder })
        };
        originals.iter().map(rename).collect()
    }

    /// Starts an expansion whose identifiers are not known in advance.
    pub fn begin_expansion(&mut self) -> Expansion {
        Expansion(self.fix(Symbol::from_u32(0), None).alias - 1)
    }

    /// The identifier that stands for `original` in an expansion, and means what that does at `home`.
    pub fn rename(&mut self, original: Ident, home: Place, expansion: Expansion) -> Ident {
        let (symbol, key) = (original.symbol, self.binder(original));
        let first_run = (expansion.0 + 1..).map(|alias| Ident { symbol, alias }).take_while(|&ident| {
            matches!(self.alias(ident), Some(&Alias::Renamed { expansion: its, .. }) if its == expansion)
        });
        let later = self.later_aliases.get(&(expansion, key)).into_iter().flatten().copied();
        let mut binder = self.aliases.len() as u32 + 1;
        for ident in later.chain(first_run) {
            if let Some(&Alias::Renamed { original: its, home: its_home, binder: first, .. }) =
                self.alias(ident)
                && self.binder(its) == key
            {
                if (its, its_home) == (original, home) {
                    return ident;
                }
                binder = first;
            }
        }
        let ident = self.add_alias(symbol, Alias::Renamed { original, home, expansion, binder });
        self.later_aliases.entry((expansion, key)).or_default().push(ident);
        self.newest_later_alias = ident.alias;
        ident
    }

    /// The identifier spelt `symbol` that has been through the same expansions as `model`. This is
    /// what `datum->syntax` makes, and how a macro makes up a name for its user.
    pub fn sibling(&mut self, model: Ident, symbol: Symbol) -> Ident {
        let (mut ident, mut history) = (model, Vec::new());
        while let Some(&alias) = self.alias(ident) {
            match alias {
                Alias::Renamed { original: Ident { symbol: its, .. }, .. }
                | Alias::Fixed(its, _)
                    if its == symbol =>
                {
                    return Ident { symbol, ..model };
                }
                Alias::Renamed { original, home, expansion, .. } => {
                    history.push((home, expansion));
                    ident = original;
                }
                Alias::Fixed(..) => break,
            }
        }
        let replay = |ident, (home, expansion)| self.rename(ident, home, expansion);
        history.into_iter().rev().fold(symbol.into(), replay)
    }

    /// A new identifier with the given meaning.
    pub fn fix(&mut self, symbol: Symbol, binding: Option<Binding>) -> Ident {
        self.add_alias(symbol, Alias::Fixed(symbol, binding))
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
        if self.newest_later_alias as usize > count {
            self.later_aliases.retain(|_, aliases| {
                aliases.retain(|ident| ident.alias as usize <= count);
                !aliases.is_empty()
            });
            self.newest_later_alias = count as u32;
        }
    }
}
