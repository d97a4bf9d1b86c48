//! Holds the notes' typing rules for `j` against the checker that `run` uses.

use crate::harness::for_each_seed;
use crate::random::Random;
use junco::{Engine, Vm};
use junco_calculi::Language;
use junco_calculi::derivation::{Derivation, FAILED};
use junco_calculi::j::typing::{Verdict, check};
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::path::Path;

const PRELUDE: &str = "#lang j
(: same (All (a) (-> a a)))
(define (same x) x)
(define (twice [f : (-> Nat Nat)] [n : Nat]) : Nat (f (f n)))
";

/// Each type's letter, its annotation, and templates for its terms, of which the first has no parts.
/// In a template, `$` and a letter is a term of that type, and `@` is the type's own annotation.
const TYPES: &[(char, &str, &[&str])] = &[
    (
        'N',
        "Nat",
        &[
            "7",
            "(+ $N $N)",
            "(sub1 (* $N $N))",
            "(fst (pair $N $B))",
            "(twice $F $N)",
            "($F $N)",
            "(unbox $X)",
            "(set-box! $X $N)",
            "(case $S [(inl n) (- n $N)] [(inr b) (if b $N 0)])",
            "(let ([u : (U Nat Bool) $U]) (if (number? u) (+ u 1) (if u 1 $N)))",
            "((λ ([u : (U Nat Bool)] [w : (U Nat Bool)]) (if (and (num? u) (not (boolean? w))) (+ u w) 0)) $U $U)",
            "((λ ([u : (U Nat Bool)]) (if (or (boolean? u) (zero? u)) 0 u)) $U)",
            "((λ f ([n : Nat]) : Nat (if (<= n 0) $N (f (- n 1)))) $N)",
            "(begin unit \"s\" $N)",
            "(ann (untyped 3) Nat)",
        ],
    ),
    ('Q', "Num", &["1/2", "$N", "(/ $Q $Q)", "(+ $Q $N)"]),
    (
        'B',
        "Bool",
        &["true", "(< $Q $Q)", "(not $B)", "(snd $P)", "(or $B $B)", "(string=? \"a\" \"b\")"],
    ),
    ('U', "(U Nat Bool)", &["false", "$N", "(if $B $N $B)"]),
    ('P', "(Pairof Nat Bool)", &["(pair 1 false)", "(pair $N $B)"]),
    (
        'S',
        "(Sum Nat Bool)",
        &["(ann (inr true) @)", "(ann (inl $N) @)", "(ann (if $B (inl $N) (inr $B)) @)"],
    ),
    ('X', "(Boxof Nat)", &["(ann (box 0) @)", "(ann (box $N) @)"]),
    (
        'F',
        "(-> Nat Nat)",
        &["(ann neg @)", "(λ ([n : Nat]) (+ n $N))", "(ann (λ (n) (* n $N)) @)", "(inst same Nat)"],
    ),
];

/// Templates for a term of any type, whose letter is put for `T`.
const ANY_TYPE: &[&str] =
    &["(if $B $T $T)", "(let ([x $T]) x)", "(same $T)", "((λ ([x : @]) x) $T)"];

/// With `slips`, now and then a part has some other type than it should.
fn term(random: &mut Random, mut letter: char, depth: usize, slips: bool) -> String {
    if slips && random.one_in(6) {
        letter = random.pick(TYPES).0;
    }
    let &(_, annotation, templates) = TYPES.iter().find(|row| row.0 == letter).unwrap();
    let template = match depth {
        0 => templates[0],
        _ if random.one_in(4) => random.pick(ANY_TYPE),
        _ => random.pick(templates),
    };
    let template = template.replace("$T", &format!("${letter}")).replace('@', annotation);
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        text += &term(random, piece.chars().next().unwrap(), depth - 1, slips);
        text += &piece[1..];
    }
    text
}

fn generate(seed: u64) -> String {
    let random = &mut Random(seed);
    let (letter, annotation, _) = if random.one_in(2) { TYPES[0] } else { random.pick(TYPES) };
    format!("{PRELUDE}(typed (ann {} {annotation}))", term(random, letter, 3, seed % 2 == 1))
}

#[test]
fn what_the_notes_type_is_accepted_and_what_is_rejected_has_a_failed_premise() {
    for_each_seed(Language::J, &["typing"], generate, |trial| {
        let mut vm = Vm::builder().engine(Engine::Interpreter).for_one_program().build().unwrap();
        let source = vm.add_source(Path::new("generated"), trial.text.as_bytes()).unwrap();
        let mut derivation = Derivation::recording();
        let Verdict { errors, is_within_rules, .. } =
            check(vm.selection(), vm.internals().0, source, &mut derivation);
        let failures = derivation.outline().filter(|(_, found)| found.rule == FAILED).count();
        assert_eq!(failures, usize::from(!errors.is_empty()), "{errors:?}");
        assert!(errors.is_empty() || !is_within_rules, "{errors:?}");
        assert!(is_within_rules || trial.seed % 2 == 1, "{:?}", derivation.inferences());
        if is_within_rules {
            trial.note_typing(&derivation);
        }
        true
    });
}
