use crate::harness::{End, each_state, for_each_seed, parse};
use crate::random::Random;
use junco_calculi::Language;
use junco_calculi::Program;
use junco_calculi::derivation::Derivation;
use junco_calculi::stlc::rules::Machine;
use junco_calculi::stlc::{T, Type, check};
use std::collections::HashMap;

fn any_type(random: &mut Random, depth: usize) -> Type {
    if depth == 0 || random.one_in(2) {
        return T::Int.into();
    }
    T::Arrow(any_type(random, depth - 1), any_type(random, depth - 1)).into()
}

fn term(
    random: &mut Random,
    scope: &mut Vec<(&'static str, Type)>,
    wanted: &Type,
    depth: usize,
) -> String {
    if depth > 0 && !random.one_in(3) {
        let argument = any_type(random, 2);
        let function =
            term(random, scope, &T::Arrow(argument.clone(), wanted.clone()).into(), depth - 1);
        return format!("({function}) ({})", term(random, scope, &argument, depth - 1));
    }
    match (random.variable(scope, |t| t == wanted).filter(|_| !random.one_in(4)), &**wanted) {
        (Some(x), _) => x.to_owned(),
        (None, T::Arrow(from, to)) => {
            let x = random.pick(&["x", "y", "f", "lambda"]);
            scope.push((x, from.clone()));
            let body = term(random, scope, to, depth.saturating_sub(1));
            scope.pop();
            format!("{}{x}. {body}", random.pick(&["λ", "\\"]))
        }
        (None, _) => random.integer().to_owned(),
    }
}

/// Whether `special` is `general` with types put for its variables.
fn is_instance(special: &Type, general: &Type, chosen: &mut HashMap<usize, Type>) -> bool {
    match (&**special, &**general) {
        (_, T::Var(variable)) => chosen.entry(*variable).or_insert(special.clone()) == special,
        (T::Arrow(a, b), T::Arrow(c, d)) => is_instance(a, c, chosen) && is_instance(b, d, chosen),
        _ => special == general,
    }
}

#[test]
fn types_are_preserved_and_the_machines_and_the_engines_agree() {
    let generate = |seed| {
        let random = &mut Random(seed);
        let wanted = any_type(random, 1);
        format!("#lang stlc\n{}", term(random, &mut Vec::new(), &wanted, 4))
    };
    for_each_seed(Language::Stlc, &["small", "big", "typing"], generate, |trial| {
        let (program, found) = trial.checked();
        let Program::Stlc(e) = &program else { unreachable!() };
        assert!(
            matches!(parse(&format!("#lang stlc\n{}", e.in_full())), Program::Stlc(again) if again == *e)
        );

        let type_of = |e: &_| check(e, &mut Derivation::default()).unwrap();
        let first = type_of(e);
        let halt = each_state(Machine, e.clone(), |_, e| {
            assert!(is_instance(&first, &type_of(e), &mut HashMap::new()), "{e} has lost its type");
        });
        assert!(halt.is_none());

        let Some(End::Result(value)) = trial.small_and_big(&program) else { return false };
        trial.expect_natively(&End::Result(format!("{value} : {}", found.unwrap())));
        true
    });
}
