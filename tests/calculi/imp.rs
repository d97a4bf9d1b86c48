use crate::harness::{for_each_seed, parse};
use crate::random::Random;
use junco_calculi::Language;
use junco_calculi::Program;

const VARIABLES: &[&str] = &["x", "y", "z", "loop", "set"];

fn expression(random: &mut Random, depth: usize) -> String {
    match random.below(if depth == 0 { 2 } else { 5 }) {
        0 => random.integer().to_owned(),
        1 => random.pick(VARIABLES).to_owned(),
        2 => format!("({})", expression(random, depth - 1)),
        choice => {
            let (left, right) = (expression(random, depth - 1), expression(random, depth - 1));
            format!("{left} {} {right}", if choice == 3 { "+" } else { "*" })
        }
    }
}

fn statement(random: &mut Random, depth: usize) -> String {
    let inner = |random: &mut Random| statement(random, depth - 1);
    match random.below(if depth == 0 { 3 } else { 9 }) {
        0 => "skip".to_owned(),
        1 | 2 => format!("{} := {}", random.pick(VARIABLES), expression(random, 2)),
        3 | 4 => format!("if {} ({}) {{{}}}", expression(random, 2), inner(random), inner(random)),
        5 => {
            format!("n{depth} := 2; while n{depth} (n{depth} := n{depth} + -1; {})", inner(random))
        }
        6 => format!("({}); {}", inner(random), inner(random)),
        _ => format!("{}; {}", inner(random), inner(random)),
    }
}

#[test]
fn the_machines_and_the_engines_agree() {
    let generate = |seed| format!("#lang imp\n{}", statement(&mut Random(seed), 4));
    for_each_seed(Language::Imp, &["small", "big"], generate, |trial| {
        let (program, _) = trial.checked();
        let Program::Imp(s) = &program else { unreachable!() };
        assert!(
            matches!(parse(&format!("#lang imp\n{}", s.in_full())), Program::Imp(again) if again == *s)
        );
        trial.small_and_big(&program).inspect(|end| trial.expect_natively(end)).is_some()
    });
}
