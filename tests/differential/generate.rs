//! Makes the program that a seed stands for.

use crate::grammar::{Piece, Production, Sort};
use crate::random::Random;
use std::fmt::{Display, Formatter, Result};

/// How often a part that repeats is taken to run.
const REPEATS: u64 = 5;
/// A bound on the expressions that one call of a procedure evaluates.
const MOST_COST: u64 = 4000;

/// The sort of a whole program, which a reduction may leave out.
pub const PROGRAM: Sort = '-';

#[derive(Clone)]
pub enum Tree {
    Text(String),
    /// With its sort, if it is an expression that another of that sort could replace.
    Parts(Option<Sort>, Vec<Tree>),
}

impl Display for Tree {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Tree::Text(text) => f.write_str(text),
            Tree::Parts(_, parts) => parts.iter().try_for_each(|part| part.fmt(f)),
        }
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    sort: Sort,
    is_assignable: bool,
}

struct Generator<'a> {
    productions: &'a [Production],
    random: Random,
    scope: Vec<Variable>,
    names: u32,
    /// The most that calling any procedure so far may cost.
    dearest_call: u64,
}

/// A few procedures of two numbers, each of which may call those before it, and runs of the last two.
pub fn program(productions: &[Production], seed: u64) -> Tree {
    let total = Variable { name: "total".to_owned(), sort: 'N', is_assignable: true };
    let mut generator = Generator {
        productions,
        random: Random(seed),
        scope: vec![total],
        names: 0,
        dearest_call: 1,
    };
    let name = |index: u64| format!("f{seed}-{index}");
    let mut parts = Vec::new();
    // A continuation runs these definitions a second time, and gives the first another type.
    let is_reentered = seed.is_multiple_of(4) && productions.iter().any(|it| it.uses_call_cc);
    if is_reentered {
        let name = format!("reentered{seed}");
        parts
            .push(Tree::Text(format!("(define {name} (call/cc (lambda (k) (set! again k) 3)))\n")));
        generator.scope.push(Variable { name, sort: 'N', is_assignable: false });
    }
    let count = 1 + generator.random.below(4);
    for index in 0..count {
        parts.push(Tree::Text(format!("(define ({} x y) ", name(index))));
        parts.push(generator.body(index));
        parts.push(Tree::Text(")\n".to_owned()));
        generator.scope.push(Variable { name: name(index), sort: 'Q', is_assignable: false });
    }
    parts.extend(
        (0..count).rev().take(2).map(|index| Tree::Text(format!("(run {})\n", name(index)))),
    );
    let reentry = "(when again (let ((k again)) (set! again #f) (k 2.5)))\n";
    parts.extend(is_reentered.then(|| Tree::Text(reentry.to_owned())));
    Tree::Parts(Some(PROGRAM), parts)
}

impl Generator<'_> {
    fn body(&mut self, index: u64) -> Tree {
        let (outer, dearest) = (self.scope.len(), self.dearest_call);
        let parameter =
            |name: &str, sort| Variable { name: name.to_owned(), sort, is_assignable: false };
        self.scope.extend([
            parameter("x", if index.is_multiple_of(2) { 'I' } else { 'N' }),
            parameter("y", 'I'),
        ]);
        loop {
            let size = 4 + self.random.below(50);
            let (body, cost) = self.expression('N', size);
            self.dearest_call = dearest;
            if cost <= MOST_COST {
                self.dearest_call = dearest.max(cost);
                self.scope.truncate(outer);
                return body;
            }
        }
    }

    fn variable(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<String> {
        let candidates: Vec<&Variable> =
            self.scope.iter().filter(|variable| wanted(variable)).collect();
        // The innermost are the likeliest.
        let from = self.random.below(candidates.len().max(1) as u64) as usize;
        self.random.pick(&candidates[from..]).map(|variable| variable.name.clone())
    }

    /// An expression with about `size` parts, and a bound on the work of evaluating or calling it.
    fn expression(&mut self, sort: Sort, size: u64) -> (Tree, u64) {
        let is_procedure = matches!(sort, 'P' | 'Q');
        let prefers_variable = size <= 1 || matches!(sort, 'K' | 'Q' | 'V' | 'R');
        let fits = |variable: &Variable| {
            variable.sort == sort || matches!((variable.sort, sort), ('I' | 'F' | 'N', 'N' | 'A'))
        };
        if prefers_variable
            && self.random.below(3) > 0
            && let Some(name) = self.variable(fits)
        {
            return (
                Tree::Parts(Some(sort), vec![Tree::Text(name)]),
                if is_procedure { self.dearest_call } else { 1 },
            );
        }
        let wants_leaf = size <= 1 && sort != 'E' || size == 0 || sort == 'K';
        let can_assign = |piece: &Piece| match piece {
            Piece::Target(sort) => {
                self.scope.iter().any(|variable| variable.is_assignable && variable.sort == *sort)
            }
            _ => true,
        };
        let suits = |production: &&Production| {
            production.sort == sort
                && production.is_leaf() == wants_leaf
                && production.pieces.iter().all(can_assign)
        };
        let choices: Vec<&Production> = self.productions.iter().filter(suits).collect();
        let mut ticket = self.random.below(choices.iter().map(|choice| choice.weight).sum());
        let wins = |choice: &&Production| {
            ticket.checked_sub(choice.weight).map(|left| ticket = left).is_none()
        };
        let production =
            choices.into_iter().find(wins).expect("the ticket is below the total weight");
        self.instantiate(production, size)
    }

    fn instantiate(&mut self, production: &Production, size: u64) -> (Tree, u64) {
        self.names += 1;
        let suffix = self.names;
        let holes =
            production.pieces.iter().filter(|piece| matches!(piece, Piece::Hole { .. })).count();
        let share = size.saturating_sub(1) * 2 / holes.max(1) as u64;
        let mut total: u64 = 1;
        let mut parts = Vec::new();
        for piece in &production.pieces {
            parts.push(match piece {
                Piece::Text(text) => Tree::Text((*text).to_owned()),
                Piece::Name(name) => Tree::Text(format!("{name}.{suffix}")),
                Piece::Target(sort) => Tree::Text(
                    self.variable(|variable| variable.is_assignable && variable.sort == *sort)
                        .expect("the production suits the scope"),
                ),
                Piece::Hole { sort, repeats, binds } => {
                    let outer = self.scope.len();
                    self.scope.extend(binds.iter().map(|binder| Variable {
                        name: format!("{}.{suffix}", binder.name),
                        sort: binder.sort,
                        is_assignable: binder.is_assignable,
                    }));
                    let size =
                        (share / 4 + self.random.below(share / 2 + 2)).min(size.saturating_sub(1));
                    let (part, cost) = self.expression(*sort, size);
                    self.scope.truncate(outer);
                    self.dearest_call = self.dearest_call.max(cost);
                    total = total.saturating_add(cost.saturating_mul(if *repeats {
                        REPEATS
                    } else {
                        1
                    }));
                    part
                }
            });
        }
        (Tree::Parts(Some(production.sort), parts), total)
    }
}
