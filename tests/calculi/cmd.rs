use crate::harness::{End, for_each_seed, parse};
use crate::random::Random;
use junco_calculi::Language;
use junco_calculi::Program;
use junco_calculi::trace::MachineKind;

fn expression(random: &mut Random, is_number: bool, depth: usize) -> String {
    let choice = random.below(if depth == 0 { 2 } else { 6 });
    let mut part = |is_number| format!("({})", expression(random, is_number, depth - 1));
    match (choice, is_number) {
        (0, true) => random.integer().to_owned(),
        (0, false) => random.pick(&["true", "false"]).to_owned(),
        (1, true) => random.pick(&["x", "x", "x", "y"]).to_owned(),
        (1, false) => random.pick(&["a", "a", "a", "b"]).to_owned(),
        (2, true) => format!("Δ {} + -{}", part(true), part(true)),
        (3 | 4, true) => format!("{} ⊙ {}", part(true), part(true)),
        (2, false) => format!("{} nand {} <= {}", part(false), part(true), part(true)),
        (3, false) => format!("{} nand {}", part(false), part(false)),
        (4, false) => format!("{} ≤ {}", part(true), part(true)),
        _ => format!("if {} then {} else {}", part(false), part(is_number), part(is_number)),
    }
}

/// `y` and `b` may be read before they are assigned.
fn generate(seed: u64) -> String {
    let random = &mut Random(seed);
    let mut text =
        "#lang cmd\nNumber x; Boolean a; x = 1; a = true; Number y; Boolean b".to_owned();
    for _ in 0..4 {
        let (target, is_number) =
            random.pick(&[("x", true), ("y", true), ("a", false), ("b", false)]);
        let depth = random.below(4);
        text += &format!("; {target} = {}", expression(random, is_number, depth));
    }
    text
}

#[test]
fn the_machine_and_the_engines_agree() {
    for_each_seed(Language::Cmd, &["big", "typing"], generate, |trial| {
        let (program, _) = trial.checked();
        let Program::Cmd(p) = &program else { unreachable!() };
        assert!(
            matches!(parse(&format!("#lang cmd\n{}", p.in_full())), Program::Cmd(again) if again == *p)
        );

        let end = trial.trace(&program, MachineKind::Big);
        if let End::Result(state) = &end {
            for (name, value) in state.split(", ").filter_map(|binding| binding.split_once(" = ")) {
                assert_eq!(matches!(name, "a" | "b"), matches!(value, "true" | "false"));
            }
        }
        trial.expect_natively(&end);
        true
    });
}
