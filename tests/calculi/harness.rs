//! Runs a program in every way that it can be run.

use junco::{Builder, Engine, ErrorKind, Vm};
use junco_calculi::derivation::Derivation;
use junco_calculi::j::rules::Scoping;
use junco_calculi::machine::{Chain, Halt, SmallStep};
use junco_calculi::output::Style;
use junco_calculi::trace::{MachineKind, Settings, Traced, trace};
use junco_calculi::{Dialect, Language, Program};
use junco_syntax::source::SourceMap;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

const QUICK_SEEDS: Range<u64> = 0..250;
const QUICK_NATIVE_SEEDS: u64 = 40;
const MAX_STEPS: u64 = 1500;

/// Checks the program of each seed. `check` says whether the program was short enough to judge.
/// Together the default programs must fire exactly the rules that `language` lists for `machines`.
pub fn for_each_seed(
    language: Language,
    machines: &[&str],
    generate: impl Fn(u64) -> String,
    check: impl Fn(&mut Trial) -> bool,
) {
    let chosen = std::env::var("JUNCO_SEEDS").ok().map(|seeds| {
        let (start, end) = seeds.split_once("..").expect("JUNCO_SEEDS is a range, such as 0..1000");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let (mut fired, mut judged) = (BTreeSet::new(), 0);
    let seeds = chosen.clone().unwrap_or(QUICK_SEEDS);
    for seed in seeds.clone() {
        let is_native = chosen.is_some() || seed < QUICK_NATIVE_SEEDS;
        let mut trial = Trial { text: generate(seed), seed, is_native, fired: &mut fired };
        judged += usize::from(check(&mut trial));
    }
    assert!(judged * 4 >= seeds.count() * 3, "only {judged} programs were short enough");
    let schemas = machines.iter().flat_map(|machine| language.schemas(machine));
    let listed: BTreeSet<String> = schemas.map(|schema| schema.rule.to_owned()).collect();
    let unlisted: Vec<_> = fired
        .iter()
        .filter(|(machine, rule)| {
            language.schemas(machine).iter().all(|schema| schema.rule != rule)
        })
        .collect();
    assert!(unlisted.is_empty(), "these rules are not listed for their machines: {unlisted:?}");
    let fired = fired.into_iter().map(|(_, rule)| rule).collect();
    let differing: Vec<_> = listed.symmetric_difference(&fired).collect();
    assert!(chosen.is_some() || differing.is_empty(), "these rules never fired: {differing:?}");
}

pub struct Trial<'a> {
    /// With its `#lang` line.
    pub text: String,
    pub seed: u64,
    is_native: bool,
    /// Each rule that has fired, after the name of its machine.
    fired: &'a mut BTreeSet<(&'static str, String)>,
}

impl Drop for Trial<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the program of seed {}:\n{}", self.seed, self.text);
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    Result(String),
    Failed,
    Refused,
    TooLong,
}

pub fn parse(text: &str) -> Program {
    let file = SourceMap::default().add("generated", text).unwrap();
    let dialect = Dialect::detect(&file, None).unwrap().unwrap();
    dialect.parse(&file).unwrap_or_else(|error| panic!("{}: {text}", error.message)).unwrap()
}

impl Trial<'_> {
    /// The program, which must be well typed, and its type.
    pub fn checked(&mut self) -> (Program, Option<String>) {
        let (program, mut derivation) = (parse(&self.text), Derivation::recording());
        let found = program.check(&mut derivation).unwrap_or_else(|errors| panic!("{errors:?}"));
        assert!(derivation.roots().len() == usize::from(!matches!(program, Program::Imp(_))));
        self.note_typing(&derivation);
        (program, found)
    }

    pub fn note_typing(&mut self, derivation: &Derivation) {
        self.fired.extend(derivation.outline().map(|(_, found)| ("typing", found.rule.to_owned())));
    }

    pub fn trace(&mut self, program: &Program, machine: MachineKind) -> End {
        self.trace_with(machine, Scoping::Lexical(None), |settings, out| {
            trace(program, settings, out)
        })
    }

    pub fn trace_with(
        &mut self,
        machine: MachineKind,
        scoping: Scoping,
        run: impl FnOnce(&Settings, &mut dyn Write) -> Traced,
    ) -> End {
        let settings = Settings {
            machine,
            steps: 0..=u64::MAX,
            max_steps: MAX_STEPS,
            seed: self.seed,
            scoping,
            style: Style::Text,
        };
        let mut output = Vec::new();
        let end = match run(&settings, &mut output).unwrap() {
            Ok(value) => End::Result(value.unwrap()),
            Err(Halt::Stuck(_)) => End::Failed,
            Err(Halt::Refused(_)) => return End::Refused,
            Err(Halt::OutOfSteps | Halt::TooLarge(_)) => return End::TooLong,
        };
        for line in String::from_utf8(output).unwrap().lines() {
            let rules = line
                .split('\t')
                .nth(1)
                .or(line.split_whitespace().find(|word| !word.starts_with('[')));
            let rules =
                rules.unwrap().split_whitespace().filter(|rule| !matches!(*rule, "start" | "?"));
            self.fired.extend(rules.map(|rule| (machine.name(), rule.to_owned())));
        }
        end
    }

    /// What each engine prints, and whether it succeeds.
    pub fn native_runs(&self) -> Vec<(String, bool)> {
        let engines = [
            Vm::builder().engine(Engine::Interpreter),
            Vm::builder().jit_threshold(self.seed as u32 % 2 * 3),
        ];
        let engines = engines.into_iter().filter(|_| self.is_native);
        engines
            .zip(2 * self.seed..)
            .map(|(builder, seed)| self.run(builder.calculus(None, seed)))
            .collect()
    }

    fn run(&self, builder: Builder) -> (String, bool) {
        let output = Shared::default();
        let mut vm = builder.output(output.clone()).for_one_program().build().unwrap();
        let source = vm.add_source(Path::new("generated"), self.text.as_bytes()).unwrap();
        let succeeded = match vm.run_program(source, |_| {}) {
            Err(error) if error.kind() == ErrorKind::Rejected => panic!("{error}"),
            Err(error) => error.kind() == ErrorKind::Exit(0),
            Ok(_) => true,
        };
        (String::from_utf8(output.0.take()).unwrap(), succeeded)
    }

    /// Holds both engines to a machine's result, in which commas stand for line ends.
    pub fn expect_natively(&self, end: &End) {
        for (output, succeeded) in self.native_runs() {
            let result = End::Result(output.lines().collect::<Vec<_>>().join(", "));
            assert_eq!(&if succeeded { result } else { End::Failed }, end);
        }
    }

    /// The end on which both machines agree, unless it takes either too long.
    pub fn small_and_big(&mut self, program: &Program) -> Option<End> {
        let [small, big] =
            [MachineKind::Small, MachineKind::Big].map(|kind| self.trace(program, kind));
        (small != End::TooLong && big != End::TooLong).then(|| {
            assert_eq!(small, big);
            small
        })
    }
}

/// Calls `inspect` on each state of a run, and gives what halted it, if anything did.
pub fn each_state<M: SmallStep>(
    mut machine: M,
    mut term: M::Term,
    mut inspect: impl FnMut(&M, &M::Term),
) -> Option<Halt> {
    for _ in 0..MAX_STEPS / 5 {
        inspect(&machine, &term);
        if machine.result(&term).is_some() {
            break;
        }
        term = match machine.step(&term, &mut Chain::new()) {
            Ok(next) => next,
            Err(halt) => return Some(halt),
        };
    }
    None
}

#[derive(Clone, Default)]
struct Shared(Rc<RefCell<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
