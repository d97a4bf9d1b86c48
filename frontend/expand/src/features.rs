//! `cond-expand`.

use super::{Expanded, Expander};
use junco_syntax::syntax::Stx;
use std::env::consts::{ARCH, FAMILY, OS};

const WHO: &str = "cond-expand";

impl Expander {
    /// The feature identifiers that hold.
    pub fn features(&self) -> Vec<String> {
        let language =
            ["r7rs", "exact-closed", "exact-complex", "ieee-float", "full-unicode", "ratios"];
        let junco = ["junco", concat!("junco-", env!("CARGO_PKG_VERSION"))];
        let system = ["posix", FAMILY, OS, &ARCH.replace('_', "-"), "little-endian", "lp64"];
        let system = system.into_iter().chain((OS == "linux").then_some("gnu-linux"));
        let regexps = ["regexp-non-greedy", "regexp-look-around", "regexp-unicode"];
        let srfis = self.image.library_names().filter_map(|name| name.strip_prefix("(srfi "));
        let srfis = srfis.map(|number| number.trim_end_matches(')'));
        let srfis = srfis.filter(|number| !number.contains(' ')).map(|n| format!("srfi-{n}"));
        language
            .into_iter()
            .chain(junco)
            .chain(system)
            .chain(regexps)
            .map(str::to_owned)
            .chain(srfis)
            .collect()
    }

    /// The forms of the first clause whose requirement holds.
    pub(super) fn cond_expand(&mut self, clauses: &[Stx]) -> Expanded<Vec<Stx>> {
        let features = self.features();
        for &clause in clauses {
            let items = self.syntax.items(clause).unwrap_or_default();
            let Some((&requirement, forms)) = items.split_first() else {
                return Err(self.expected(WHO, "(requirement form ...)", clause));
            };
            if self.spelling(requirement) == Some("else") || self.holds(requirement, &features)? {
                return Ok(forms.to_vec());
            }
        }
        Ok(Vec::new())
    }

    fn holds(&mut self, requirement: Stx, features: &[String]) -> Expanded<bool> {
        if let Some(name) = self.spelling(requirement) {
            return Ok(features.iter().any(|feature| feature == name));
        }
        let items = self.syntax.items(requirement).unwrap_or_default();
        let operands = items.get(1..).unwrap_or_default();
        let count_holding = |this: &mut Self| -> Expanded<usize> {
            this.nested(this.syntax.span(requirement), |this| {
                operands.iter().map(|&operand| this.holds(operand, features).map(usize::from)).sum()
            })
        };
        match (items.first().and_then(|&head| self.spelling(head)), operands) {
            (Some("and"), _) => Ok(count_holding(self)? == operands.len()),
            (Some("or"), _) => Ok(count_holding(self)? > 0),
            (Some("not"), [_]) => Ok(count_holding(self)? == 0),
            (Some("library"), &[name]) => Ok(self.library_exists(&self.library_name(name)?)),
            _ => Err(self.expected(
                WHO,
                "a feature, or an and, or, not or library form",
                requirement,
            )),
        }
    }
}
