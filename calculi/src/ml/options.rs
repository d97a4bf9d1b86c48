//! The choices among the rules that `#lang ml key=value …` makes.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub strategy: Strategy,
    pub order: Order,
    pub assign: Assign,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    ByValue,
    ByName,
}

/// Which operand of an operator steps first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Left,
    Right,
    Any,
}

/// What an assignment evaluates to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Assign {
    #[default]
    Skip,
    Value,
}

impl Options {
    /// Takes in one `key=value`.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let must_be = |key, values| Err(format!("`{key}` must be {values}"));
        match setting.split_once('=').unwrap_or_default() {
            ("strategy", "cbv") => self.strategy = Strategy::ByValue,
            ("strategy", "cbn") => self.strategy = Strategy::ByName,
            ("strategy", _) => return must_be("strategy", "cbv or cbn"),
            ("order", "left") => self.order = Order::Left,
            ("order", "right") => self.order = Order::Right,
            ("order", "any") => self.order = Order::Any,
            ("order", _) => return must_be("order", "left, right or any"),
            ("assign", "skip") => self.assign = Assign::Skip,
            ("assign", "value") => self.assign = Assign::Value,
            ("assign", _) => return must_be("assign", "skip or value"),
            _ => return Err("expected an option: `strategy=…`, `order=…` or `assign=…`".to_owned()),
        }
        Ok(())
    }
}
