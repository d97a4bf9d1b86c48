//! Shrinks a program for as long as it still shows a fault.

use crate::generate::{PROGRAM, Tree};
use crate::grammar::{Piece, Production, Sort};

pub fn reduce(
    mut program: Tree,
    productions: &[Production],
    still_fails: impl Fn(&Tree) -> bool,
) -> Tree {
    loop {
        let before = program.to_string().len();
        shrink(&mut program, &mut Vec::new(), productions, &still_fails);
        if program.to_string().len() == before {
            return program;
        }
    }
}

fn at<'a>(tree: &'a mut Tree, path: &[usize]) -> &'a mut Tree {
    match (tree, path) {
        (Tree::Parts(_, parts), [first, rest @ ..]) => at(&mut parts[*first], rest),
        (tree, _) => tree,
    }
}

/// Tries to replace the expression at `path` with a leaf or a part of itself, and then its parts.
fn shrink(
    program: &mut Tree,
    path: &mut Vec<usize>,
    productions: &[Production],
    still_fails: &impl Fn(&Tree) -> bool,
) {
    let original = at(program, path).clone();
    if let Tree::Parts(Some(sort), parts) = &original {
        let is_number = |sort: Sort| "IFN".contains(sort);
        let fits = |part: &&Tree| matches!(part, Tree::Parts(Some(inner), _) if inner == sort || is_number(*inner) && is_number(*sort));
        let smaller =
            leaf(productions, *sort).into_iter().chain(parts.iter().filter(fits).cloned());
        for candidate in
            smaller.filter(|candidate| candidate.to_string().len() < original.to_string().len())
        {
            *at(program, path) = candidate;
            if still_fails(program) {
                return shrink(program, path, productions, still_fails);
            }
        }
        *at(program, path) = original.clone();
    }
    if let Tree::Parts(_, parts) = original {
        for index in 0..parts.len() {
            path.push(index);
            shrink(program, path, productions, still_fails);
            path.pop();
        }
    }
}

fn leaf(productions: &[Production], sort: Sort) -> Option<Tree> {
    if sort == PROGRAM {
        return Some(Tree::Text(String::new()));
    }
    productions.iter().find_map(|production| match production.pieces[..] {
        [Piece::Text(text)] if production.sort == sort => {
            Some(Tree::Parts(Some(sort), vec![Tree::Text(text.to_owned())]))
        }
        _ => None,
    })
}
