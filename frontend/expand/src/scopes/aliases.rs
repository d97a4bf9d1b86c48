//! Makes the aliases that macros introduce.

use super::{Alias, Expansion, Scopes, Vantage};
use crate::binding::Binding;
use junco_syntax::syntax::{Ident, Symbol};

impl Scopes {
    /// Starts an expansion, with a new identifier for each of the distinct `originals` that means
    /// what it does at `home`.
    pub fn rename_all(&mut self, originals: &[Ident], home: Vantage) -> Vec<Ident> {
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
    pub fn rename(&mut self, original: Ident, home: Vantage, expansion: Expansion) -> Ident {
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

    /// An identifier that means here what `original` did at `home`, where a transformer was given it.
    pub fn restore(&mut self, original: Ident, home: Vantage) -> Ident {
        self.clock += 1;
        self.restore_since(original, home, self.clock)
    }

    fn restore_since(&mut self, original: Ident, home: Vantage, since: u32) -> Ident {
        let binder = self.binder(original).alias;
        self.add_alias(original.symbol, Alias::Restored { original, home, binder, since })
    }

    /// The identifier spelt `symbol` that has been through the same expansions as `model`. This is
    /// what `datum->syntax` makes, and how a macro makes up a name for its user.
    pub fn sibling(&mut self, model: Ident, symbol: Symbol) -> Ident {
        let (mut ident, mut history) = (model, Vec::new());
        while let Some(&alias) = self.alias(ident) {
            ident = match alias {
                Alias::Renamed { original, .. } | Alias::Restored { original, .. } => original,
                Alias::Fixed(its, _) => its.into(),
            };
            if ident.symbol == symbol {
                return Ident { symbol, ..model };
            }
            history.push(alias);
        }
        history.into_iter().rfold(symbol.into(), |ident, alias| match alias {
            Alias::Renamed { home, expansion, .. } => self.rename(ident, home, expansion),
            Alias::Restored { home, since, .. } => self.restore_since(ident, home, since),
            Alias::Fixed(..) => ident,
        })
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
