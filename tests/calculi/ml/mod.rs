mod generate;

use crate::harness::{End, Trial, each_state, for_each_seed, parse};
use junco_calculi::Language;
use junco_calculi::Program;
use junco_calculi::derivation::Derivation;
use junco_calculi::explore::Graph;
use junco_calculi::machine::Halt;
use junco_calculi::ml::rules::Machine;
use junco_calculi::ml::{self, E, check, is_subtype};
use junco_calculi::trace::MachineKind;

const MAX_STATES: u32 = 1500;

fn check_printing(trial: &Trial, program: &ml::Program) {
    let declarations = program.locations.iter().map(|(l, v)| format!("loc {l} = {v}; "));
    let header = trial.text.lines().next().unwrap();
    let text = format!("{header}\n{}{}", declarations.collect::<String>(), program.body.in_full());
    assert!(matches!(parse(&text), Program::Ml(again) if again.body == program.body), "{text}");
}

fn check_progress_and_preservation(trial: &Trial, program: &ml::Program) {
    let typing = check(program, &mut Derivation::default()).unwrap();
    let halt = each_state(Machine::new(program, trial.seed), program.body.clone(), |machine, e| {
        let found = typing.recheck(e).unwrap_or_else(|errors| panic!("{e}: {errors:?}"));
        assert!(is_subtype(&found, &typing.result), "{e} has the type {found}");
        for (l, v) in machine.store.entries() {
            typing.recheck(&E::Assign(l.clone(), v.clone()).into()).unwrap();
        }
    });
    assert!(halt.is_none_or(
        |halt| matches!(halt, Halt::Stuck(error) if error.message.starts_with("deadlock"))
    ));
}

#[test]
fn types_are_preserved_and_every_run_has_an_outcome_that_explore_lists() {
    for_each_seed(Language::Ml, &["small", "big", "typing"], generate::program, |trial| {
        let (whole, found) = trial.checked();
        let Program::Ml(program) = &whole else { unreachable!() };
        check_printing(trial, program);
        check_progress_and_preservation(trial, program);

        let graph = Graph::explore(program, MAX_STATES);
        let outcomes: Vec<&str> = graph.outcomes().collect();
        if graph.incomplete.is_some() || outcomes.contains(&"diverges") {
            return false;
        }
        let is_listed =
            |value: &str| outcomes.iter().any(|line| line.starts_with(&format!("{value} | ")));
        for machine in [MachineKind::Small, MachineKind::Big] {
            match trial.trace(&whole, machine) {
                End::Result(value) => assert!(is_listed(&value), "{value} is not in {outcomes:?}"),
                // With `order=any`, `big` tries only one order, in which an `await` may be blocked.
                End::Failed
                    if machine == MachineKind::Big && program.options.order == ml::Order::Any => {}
                End::Failed => assert!(is_listed("deadlock")),
                End::Refused | End::TooLong => {}
            }
        }
        let suffix = format!(" : {}", found.unwrap());
        for (output, succeeded) in trial.native_runs() {
            let (first, store) = output.trim_end().split_once('\n').unwrap();
            let value = if succeeded { first.strip_suffix(&suffix).unwrap() } else { first };
            let outcome = format!("{value} | {}", store.replace('\n', ", "));
            assert!(outcomes.contains(&&*outcome), "{outcome} is not in {outcomes:?}");
            assert_eq!(succeeded, value != "deadlock");
        }
        true
    });
}
