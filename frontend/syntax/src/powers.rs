//! What code may do that limits what the checker and the compiler can assume of a program.
//!
//! A primitive's powers are in its row. A built-in definition has those of everything that it
//! reaches, which are worked out when the image is built. A program has those of what it mentions.

use crate::core::{ExprId, ExprKind, Form, GlobalId};
use cranelift_entity::SecondaryMap;
use serde::{Deserialize, Serialize};
use std::ops::{BitOr, BitOrAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Powers(pub u8);

impl Powers {
    pub const NONE: Powers = Powers(0);
    /// Loads code that the program does not hold.
    pub const EVALUATE: Powers = Powers(1);
    /// Lets such code see, assign and redefine the program's own variables.
    pub const INTERACT: Powers = Powers(1 << 1);
    /// Captures a continuation that may be called more than once.
    pub const CAPTURE: Powers = Powers(1 << 2);
    /// Changes a pair that the program may hold.
    pub const MUTATE_PAIRS: Powers = Powers(1 << 3);
    /// Stores a value into a vector or a record.
    pub const STORE: Powers = Powers(1 << 4);

    pub const fn or(self, other: Powers) -> Powers {
        Powers(self.0 | other.0)
    }

    /// Whether it has any of `others`.
    pub const fn has(self, others: Powers) -> bool {
        self.0 & others.0 != 0
    }
}

impl BitOr for Powers {
    type Output = Powers;

    fn bitor(self, other: Powers) -> Powers {
        self.or(other)
    }
}

impl BitOrAssign for Powers {
    fn bitor_assign(&mut self, other: Powers) {
        self.0 |= other.0;
    }
}

/// The powers of a variable's value. A call reaches only one clause of a `case-lambda`, so that
/// `(eval datum environment)` has fewer than `(eval datum)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PowersByUse {
    pub any_use: Powers,
    /// By the number of arguments.
    pub calls: [Powers; 4],
}

impl PowersByUse {
    pub fn uniform(powers: Powers) -> PowersByUse {
        PowersByUse { any_use: powers, calls: [powers; 4] }
    }

    /// `arguments` is their number, where the variable is called.
    pub fn of_use(&self, arguments: Option<usize>) -> Powers {
        *arguments.and_then(|count| self.calls.get(count)).unwrap_or(&self.any_use)
    }
}

/// Something that a form mentions, and that may have powers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mention {
    Primitive(u16),
    /// With the number of arguments, where it is called.
    Global(GlobalId, Option<usize>),
}

impl Form {
    /// Every primitive and global that the form reads, with the expression that does.
    pub fn mentions(&self) -> impl Iterator<Item = (ExprId, Mention)> {
        let mut arguments = SecondaryMap::<ExprId, Option<usize>>::new();
        for expr in self.exprs.values() {
            if let ExprKind::Call(operator, operands) = &expr.kind {
                arguments[*operator] = Some(operands.len());
            }
        }
        self.exprs.iter().filter_map(move |(id, expr)| match expr.kind {
            ExprKind::Primitive(index) => Some((id, Mention::Primitive(index))),
            ExprKind::Global(global) => Some((id, Mention::Global(global, arguments[id]))),
            _ => None,
        })
    }
}
