use crate::harness::{End, for_each_seed};
use crate::random::Random;
use junco::{Engine, Vm};
use junco_calculi::Language;
use junco_calculi::j::rules::{Closures, Program, Scoping};
use junco_calculi::trace::{MachineKind, trace_j};
use junco_types::ContractStyle;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::path::Path;

const MACHINES: [(MachineKind, Option<Closures>); 9] = [
    (MachineKind::Small, None),
    (MachineKind::Big, None),
    (MachineKind::Cc, None),
    (MachineKind::Ck, None),
    (MachineKind::Cek, None),
    (MachineKind::Cek, Some(Closures::Flat)),
    (MachineKind::Cek, Some(Closures::Nested)),
    (MachineKind::Cesk, None),
    (MachineKind::Cesk, Some(Closures::Flat)),
];

const PRELUDE: &str = "#lang j
(define (twice f x) (f (f x)))
(define-desugar-rule (swap a b) (let ([x a]) (- b x)))
(define (half [n : Num]) : Num (/ n 2))
(define (on [f : (-> Num Num)] [n : Integer]) (f n))
(define g 1)
(define cell (box 2))
";

/// `N` is an expression that is usually a number, `L` a list and `A` anything. `X` binds a variable
/// for the rest of the template, and `V` is a variable in scope.
const NUMBERS: &[&str] = &[
    "(+ N N)",
    "(- N N N)",
    "(* N (- N))",
    "(/ N N)",
    "(÷ (× N (neg N)) (sub1 N))",
    "(try (if (zero? N) (throw N) N) with catch (λ (X) N))",
    "(swap N N)",
    "(twice (λ (X) N) N)",
    "(if A N N)",
    "(if (< N N) N N)",
    "(let ([X 3]) N)",
    "(let* ([X 1] [X 2]) (set! V N) N)",
    "((λ (X) (define X 4) (define (inner) N) (inner)) 5)",
    "((λ loop (n) (if (<= n 0) N (+ N (loop (- n 1))))) 2)",
    "(begin (set! V N) N)",
    "(or (and A N) N)",
    "(fst (pair N A))",
    "(snd (pair A N))",
    "(case (if A (inl N) (inr N)) [(inl X) N] [(inr y) y])",
    "(get (set (obj [a N] [b A]) b N) b)",
    "(get (set (obj) a N) a)",
    "(+ (set-box! cell N) (unbox cell))",
    "(try N catch (λ (X) N))",
    "(try (+ N (throw N)) catch (λ (X) N))",
    "(try (+ 1 (throw N) N) catch (λ (e k) (+ (k 1) (k N))))",
    "(try (+ A (fst A) (A N)) catch (λ (e k) (k 3)))",
    "(callcc (λ (k) (+ N (if A (k N) N))))",
    "(if (= N 1) (abort A) N)",
    "(if (= N 2) (throw A) N)",
    "(reduce + N L)",
    "(length L)",
    "(first (rest (cons N L)))",
    "(apply + L)",
    "(function-arity (λ (a b c) a))",
    "(half (begin N))",
    "(on (λ (X) N) 6)",
    "(typed (+ 1 (untyped N)))",
    "(fst (cast (pair N A) (Pairof Num Any)))",
    "((protect (-> number? (or/c false (and/c number? any/c))) (λ (X) N) 'p 'n) N)",
    "(first (protect (or/c string? (listof number?)) L \"p\" \"n\"))",
];
const LISTS: &[&str] =
    &["(list N N)", "(cons N L)", "(map (λ (X) N) L)", "(filter (λ (X) A) L)", "(list)"];
const OTHERS: &[&str] = &[
    "N",
    "N",
    "L",
    "(>= N N)",
    "(not A)",
    "(pair A unit)",
    "(obj [a A])",
    "(box A)",
    "(λ (X) A)",
    "(string=? \"a\\n\" \"b\")",
    "(pair (number? A) (pair (boolean? A) (pair (string? A) (function? A))))",
    "(empty? L)",
];

fn expression(random: &mut Random, kind: char, scope: &[&'static str], depth: usize) -> String {
    let template = match (kind, depth) {
        ('N', 0) if random.one_in(2) => "V",
        ('N', 0) => random.integer(),
        ('L', 0) => random.pick(&["empty", "(list 1 2)"]),
        ('A', 0) => random.pick(&["true", "false", "unit", "\"s\"", "1/2", "+", "twice", "V"]),
        ('N', _) => random.pick(NUMBERS),
        ('L', _) => random.pick(LISTS),
        _ => random.pick(OTHERS),
    };
    // For each parenthesis that is open, how many variables were in scope before it.
    let (mut scope, mut text, mut open) = (scope.to_vec(), String::new(), Vec::new());
    for (at, c) in template.char_indices() {
        let is_alone = !template[at + c.len_utf8()..].starts_with(char::is_alphabetic);
        match c {
            'N' | 'L' | 'A' if is_alone => {
                let depth = random.below(depth).max(depth.saturating_sub(2));
                text += &expression(random, c, &scope, depth);
            }
            'V' => text += random.pick(&scope),
            'X' => {
                let x = random.pick(&["x", "y", "z"]);
                scope.push(x);
                text += x;
            }
            '(' | '[' => {
                let binds =
                    ["(λ", "(let", "[(in"].iter().any(|form| template[at..].starts_with(form));
                open.push(binds.then_some(scope.len()));
                text.push(c);
            }
            ')' | ']' => {
                open.pop().flatten().inspect(|&outer| scope.truncate(outer));
                text.push(c);
            }
            _ => text.push(c),
        }
    }
    text
}

fn generate(seed: u64) -> String {
    let random = &mut Random(seed);
    let kind = random.pick(&['N', 'N', 'A']);
    format!("{PRELUDE}{}", expression(random, kind, &["g"], 3))
}

/// `None` if the type checker rejects it.
fn program(text: &str) -> Option<Program> {
    let mut vm = Vm::builder().engine(Engine::Interpreter).for_one_program().build().unwrap();
    let mut source = vm.add_source(Path::new("generated"), text.as_bytes()).unwrap();
    let selection = vm.selection();
    let (frontend, _) = vm.internals();
    frontend.checker().style = ContractStyle::Direct;
    let forms = selection.program(frontend, &mut source).ok()?;
    Some(Program::from_core(&forms, frontend).unwrap())
}

#[test]
fn the_machines_and_the_engines_agree() {
    for_each_seed(Language::J, &["small", "big", "cc", "ck", "cek", "cesk"], generate, |trial| {
        let Some(program) = program(&trial.text) else { return false };
        let ends = MACHINES.map(|(machine, closures)| {
            trial.trace_with(machine, Scoping::Lexical(closures), |settings, out| {
                trace_j(&program, settings, out)
            })
        });
        if ends.contains(&End::TooLong) {
            return false;
        }
        for (end, machine) in ends.iter().zip(MACHINES) {
            assert!(
                *end == ends[0] || *end == End::Refused && machine.0 == MachineKind::Big,
                "{ends:?}"
            );
        }
        trial.expect_natively(&ends[0]);
        true
    });
}
