//! `let-syntax` and `letrec-syntax`. R7RS's hold a body, while R6RS's splice their forms into the
//! body around them, as `begin` does.

use super::binding::{Binding, Keyword};
use super::scopes::Space;
use super::{Expanded, Expander};
use junco_syntax::core::ExprId;
use junco_syntax::syntax::{Ident, Stx};

fn is_recursive(keyword: Keyword) -> bool {
    matches!(keyword, Keyword::LetrecSyntax | Keyword::SplicingLetrecSyntax)
}

impl Expander {
    pub(super) fn let_syntax(&mut self, form: Stx, keyword: Keyword) -> Expanded<ExprId> {
        let (bindings, body) = self.keyword_bindings(form, keyword)?;
        let outside = if is_recursive(keyword) { &[][..] } else { &bindings };
        let meanings = outside.iter().map(|&binding| self.meaning(binding));
        let mut meanings = meanings.collect::<Expanded<Vec<_>>>()?.into_iter();
        self.scoped(|this| {
            for binding in bindings {
                let meaning = meanings.next().map_or_else(|| this.meaning(binding), Ok)?;
                this.scopes.bind_local((binding.0, Space::Value), meaning);
            }
            this.body(&body, this.syntax.span(form))
        })
    }

    /// Binds the keywords of R6RS's form in a new splice, and enters that. Gives the forms inside.
    pub(super) fn enter_splice(&mut self, form: Stx, keyword: Keyword) -> Expanded<Vec<Stx>> {
        let (bindings, body) = self.keyword_bindings(form, keyword)?;
        let splice = self.scopes.add_splice();
        if is_recursive(keyword) {
            self.scopes.splice = splice;
        }
        for binding in bindings {
            let meaning = self.meaning(binding)?;
            self.scopes.bind_in_splice(splice, binding.0, meaning);
        }
        self.scopes.splice = splice;
        Ok(body)
    }

    fn meaning(&mut self, (name, transformer, written): (Ident, Stx, Stx)) -> Expanded<Binding> {
        let meaning = self.transformer(name, transformer, self.scopes.here())?;
        self.index_macro(written, transformer, meaning);
        Ok(meaning)
    }

    /// Each name with its transformer and its own syntax, and the forms that follow.
    fn keyword_bindings(&mut self, form: Stx, keyword: Keyword) -> Expanded<Bindings> {
        let who = keyword.name().trim_start_matches("%splicing-");
        let [list, ref body @ ..] = self.operands(form, keyword)?[..] else {
            return Err(self.error(form, format!("{who}: expected {}", keyword.usage())));
        };
        let bindings =
            self.syntax.items(list).ok_or_else(|| self.expected(who, "bindings", list))?;
        let bindings = bindings.into_iter().map(|stx| match self.syntax.items(stx).as_deref() {
            Some(&[name, transformer]) => Ok((self.name_in(who, name)?, transformer, name)),
            _ => Err(self.expected(who, "(name (syntax-rules ...))", stx)),
        });
        Ok((bindings.collect::<Expanded<_>>()?, body.to_vec()))
    }
}

type Bindings = (Vec<(Ident, Stx, Stx)>, Vec<Stx>);
