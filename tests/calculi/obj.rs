use crate::harness::{End, each_state, for_each_seed, parse};
use crate::random::Random;
use junco_calculi::Language;
use junco_calculi::Program;
use junco_calculi::derivation::Derivation;
use junco_calculi::obj::rules::Store;
use junco_calculi::obj::{E, T, Term, Type, check};

const LABELS: [&str; 4] = ["a", "b", "c", "d"];

struct Generator {
    random: Random,
    scope: Vec<(&'static str, Type)>,
}

fn object(fields: impl IntoIterator<Item = (&'static str, Type)>) -> Type {
    T::Object(fields.into_iter().map(|(label, t)| (label.into(), t)).collect()).into()
}

impl Generator {
    fn any_type(&mut self, depth: usize) -> Type {
        match self.random.below(if depth == 0 { 4 } else { 7 }) {
            0 | 1 => T::Number.into(),
            2 => T::Boolean.into(),
            3 => T::Top.into(),
            4 => T::Arrow(self.any_type(depth - 1), self.any_type(depth - 1)).into(),
            _ => {
                let labels: Vec<_> = LABELS.into_iter().filter(|_| self.random.one_in(2)).collect();
                object(labels.into_iter().map(|label| (label, self.any_type(depth - 1))))
            }
        }
    }

    /// An expression whose type is a subtype of `wanted`.
    fn below(&mut self, wanted: &Type, depth: usize) -> String {
        let narrower = match &**wanted {
            T::Top => self.any_type(1),
            T::Arrow(_, to) if self.random.one_in(2) => T::Arrow(T::Top.into(), to.clone()).into(),
            T::Object(fields) if fields.get("e").is_none() => {
                let extra = std::iter::once(("e".into(), T::Number.into()));
                T::Object(extra.chain(fields.iter().cloned()).collect()).into()
            }
            _ => wanted.clone(),
        };
        self.exactly(&narrower, depth)
    }

    /// An expression that needs no parentheses, of this very type.
    fn exactly(&mut self, wanted: &Type, depth: usize) -> String {
        let next = depth.saturating_sub(1);
        let (number, boolean) = (Type::from(T::Number), Type::from(T::Boolean));
        match (self.random.below(if depth == 0 { 3 } else { 8 }), &**wanted) {
            (0 | 1, _) if let Some(x) = self.random.variable(&self.scope, |t| t == wanted) => {
                x.to_owned()
            }
            (3, _) => {
                let test = self.exactly(&boolean, next);
                let mut branches = [self.exactly(wanted, next), self.below(wanted, next)];
                branches.rotate_left(self.random.below(2));
                format!("(if {test} then {} else {})", branches[0], branches[1])
            }
            (4, _) => {
                let argument = self.any_type(1);
                let function =
                    self.exactly(&T::Arrow(argument.clone(), wanted.clone()).into(), next);
                format!("{function}({})", self.below(&argument, next))
            }
            (5, _) => {
                let label = self.random.pick(&LABELS);
                format!("{}.{label}", self.below(&object([(label, wanted.clone())]), next))
            }
            (6 | 7, T::Number) => {
                let operator = self.random.pick(&["+", "-", "*"]);
                format!(
                    "({} {operator} {})",
                    self.exactly(&number, next),
                    self.exactly(&number, next)
                )
            }
            (6 | 7, T::Boolean) => {
                format!("({} >= {})", self.exactly(&number, next), self.exactly(&number, next))
            }
            (_, T::Number) => self.random.integer().to_owned(),
            (_, T::Boolean) => self.random.pick(&["true", "false"]).to_owned(),
            (_, T::Arrow(from, to)) => {
                let x = self.random.pick(&["p", "q"]);
                self.scope.push((x, from.clone()));
                let body = self.list(next, |this| match **to {
                    T::Top if this.random.one_in(2) => "{ }".to_owned(),
                    _ => this.exactly(to, next),
                });
                self.scope.pop();
                format!("fun {x} : {from} {{ {body} }}")
            }
            (_, T::Object(fields)) => {
                let members =
                    fields.iter().map(|(i, t)| format!("{i} = {};", self.exactly(t, next)));
                format!("[{}]", members.collect::<String>())
            }
            _ => format!("fun top : Top {{ top }}({})", self.random.integer()),
        }
    }

    /// Some statements, and then `last` in their scope.
    fn list(&mut self, depth: usize, last: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        let statements: String =
            (0..self.random.below(depth + 2)).map(|_| self.statement(depth) + "; ").collect();
        let text = statements + &last(self);
        self.scope.truncate(outer);
        text
    }

    fn block(&mut self, depth: usize) -> String {
        self.list(depth - 1, |_| String::new())
    }

    fn statement(&mut self, depth: usize) -> String {
        let t = self.any_type(depth.min(2));
        match self.random.below(if depth == 0 { 4 } else { 9 }) {
            0..4 => {
                let x = self.random.pick(&["x", "y", "z", "w"]);
                if let Some((_, declared)) = self.scope.iter().find(|(name, _)| *name == x).cloned()
                {
                    return format!("{x} := {}", self.below(&declared, depth));
                }
                let text = format!("{x} := {}", self.exactly(&t, depth));
                self.scope.push((x, t));
                text
            }
            4 => {
                let label = self.random.pick(&LABELS);
                let holds =
                    |found: &Type| matches!(&**found, T::Object(has) if has.get(label) == Some(&t));
                let known = self.random.variable(&self.scope, holds).map(str::to_owned);
                let target =
                    known.unwrap_or_else(|| self.below(&object([(label, t.clone())]), depth - 1));
                format!("{target}.{label} := {}", self.below(&t, depth - 1))
            }
            5 => format!("{{ {} }}", self.block(depth)),
            6 => format!("while fuel >= 1 do {{ fuel := fuel - 1; {} }}", self.block(depth)),
            7 => {
                let test = self.exactly(&T::Boolean.into(), depth - 1);
                format!(
                    "if {test} then {{ {} }} else {{ {} }}",
                    self.block(depth),
                    self.block(depth)
                )
            }
            _ => self.exactly(&t, depth),
        }
    }
}

#[test]
fn types_are_preserved_and_the_machines_and_the_engines_agree() {
    let generate = |seed| {
        let mut generator = Generator { random: Random(seed), scope: Vec::new() };
        format!("#lang obj\nfuel := 3; {}", generator.list(2, |this| this.statement(2)))
    };
    for_each_seed(Language::Obj, &["small", "big", "typing"], generate, |trial| {
        let (program, _) = trial.checked();
        let Program::Obj(list) = &program else { unreachable!() };
        assert!(
            matches!(parse(&format!("#lang obj\n{}", list.in_full())), Program::Obj(again) if again == *list)
        );

        let typing = check(list, &mut Derivation::default()).unwrap();
        let halt = each_state(Store::default(), list.clone(), |store, list| {
            let state =
                store.as_assignments().fold(list.clone(), |rest, s| Term::from(E::Cons(s, rest)));
            typing.recheck(&state).unwrap_or_else(|errors| panic!("{state}: {errors:?}"));
        });
        assert!(halt.is_none(), "{halt:?}");

        let Some(end @ End::Result(_)) = trial.small_and_big(&program) else { return false };
        trial.expect_natively(&end);
        true
    });
}
