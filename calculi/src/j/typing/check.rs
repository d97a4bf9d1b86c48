//! `Γ ⊢ e : T ; P ; Q`, a rule for each form. The type that the context wants settles what a term
//! leaves open: a parameter with no annotation, the other side of a sum, and `untyped`.

use super::proof::{Premise, Proof, Step};
use super::proposition::Proposition;
use super::term::{Binder, E, Lambda, Piece, Term, TopLevel};
use super::types::{Solution, T, Type, nothing};
use super::written::Reader;
use crate::derivation::Rule;
use crate::terms::print::Printer;
use crate::terms::scope::Scope;
use crate::terms::tree::deeper;
use junco_syntax::Name;
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

const BEYOND: &str = "  (beyond the notes' rules)";

/// What a true value and a false one tell.
pub(super) type Facts = [Proposition; 2];
pub(super) const NO_FACTS: Facts = [Proposition::TRIVIAL; 2];

/// What is known of a term.
pub(super) struct Judged {
    pub found: Type,
    pub facts: Facts,
    pub proof: Proof,
}

/// The use of a rule, as it is put together.
#[derive(Default)]
pub(super) struct Use {
    premises: Vec<Premise>,
    /// Some premise or condition of the rule does not hold.
    pub is_beyond: bool,
    pub facts: Option<Facts>,
}

impl Use {
    /// Takes a judgement as a premise, as it stands.
    pub fn add(&mut self, judged: Judged) -> (Type, Facts) {
        self.premises.push(Premise { proof: judged.proof, unmet: None });
        (judged.found, judged.facts)
    }
}

pub struct Checker<'a> {
    reader: &'a Reader,
    /// The type that junco's own checker gave to the term at each place.
    known: FxHashMap<Span, String>,
    scope: Scope<Type>,
    type_variables: Vec<Name>,
    /// Inside `typed`, where a parameter with no type takes anything.
    is_strict: bool,
    /// The body of a recursive `λ` is being tried, to find its result's type.
    is_guessing: bool,
    is_recording: bool,
    /// The `typed` forms that some proof has covered, by their places.
    covered: FxHashSet<Span>,
    pub is_within_rules: bool,
}

impl<'a> Checker<'a> {
    pub fn new(reader: &'a Reader, known: FxHashMap<Span, String>, is_recording: bool) -> Self {
        let (scope, type_variables, is_strict, is_guessing, covered) = Default::default();
        let is_within_rules = true;
        Checker {
            reader,
            known,
            scope,
            type_variables,
            is_strict,
            is_guessing,
            is_recording,
            covered,
            is_within_rules,
        }
    }

    /// A proof for each typed part, and the type of the last form if that is a typed expression.
    pub fn program(&mut self, forms: &[TopLevel]) -> (Vec<Proof>, Option<Type>) {
        let mut globals: FxHashMap<Name, Type> = forms.iter().filter_map(signature).collect();
        let (mut proofs, mut result) = (Vec::new(), None);
        for TopLevel { defines, term, is_annotated, regions, globals: mentioned } in forms {
            self.scope = Scope::default();
            for (x, t) in mentioned.iter().filter_map(|x| globals.get_key_value(x)) {
                if self.scope.get(x).is_none() {
                    self.scope.push(x, t.clone());
                }
            }
            result = None;
            if *is_annotated {
                let declared = defines.as_ref().and_then(|(_, declared)| declared.as_ref());
                let Judged { found, proof, .. } = match declared {
                    Some(declared) => self.declared(term, &declared.0),
                    None => self.judge(term, None),
                };
                proofs.push(proof);
                match defines {
                    Some((x, _)) => _ = globals.insert(x.clone(), found),
                    None => result = Some(found),
                }
            }
            for region in regions {
                if !self.covered.contains(&region.span()) {
                    proofs.push(self.judge(region, None).proof);
                }
            }
        }
        (proofs, result)
    }

    /// The value of a definition that has a declared type.
    fn declared(&mut self, e: &Term, declared: &Type) -> Judged {
        let judged = self.judge(e, Some(declared));
        if judged.found == *declared {
            return judged;
        }
        let mut rule = Use::default();
        self.demand(&mut rule, e, judged, declared);
        self.conclude(rule, "sub", e, declared.clone())
    }

    fn context(&self) -> String {
        let variables = self.scope.show(|out, t| _ = out.tree(t));
        let bound = self.type_variables.iter().map(|a| &**a);
        let variables =
            Some(&*variables).filter(|shown| *shown != "·" || self.type_variables.is_empty());
        Printer::excerpt(|out| {
            _ = out.separated(bound.chain(variables), ", ", |out, part| _ = out.text(part))
        })
    }

    pub(super) fn conclude(&mut self, using: Use, rule: Rule, e: &Term, mut found: Type) -> Judged {
        let Use { premises, is_beyond, facts } = using;
        let facts = facts.unwrap_or(NO_FACTS);
        if is_beyond && !self.is_guessing {
            self.is_within_rules = false;
        }
        // The rules that give a declared type need no help with it.
        if let Some(text) = self
            .known
            .get(&e.span())
            .filter(|_| is_beyond && !["sub", "lambda", "rec", "ann"].contains(&rule))
        {
            found = self.reader.read(text);
        }
        let mut step = Step { rule, subject: String::new(), found: String::new(), premises };
        if self.is_recording && !self.is_guessing {
            (step.subject, step.found) = (format!("{} ⊢ {e}", self.context()), found.to_string());
            let may_be_false = Type::from(T::Bool).is_subtype_of(&found);
            if may_be_false && facts.iter().any(|proposition| !proposition.narrowings().is_empty())
            {
                step.found += &format!(" ; {} ; {}", facts[0], facts[1]);
            }
            step.found += if is_beyond { BEYOND } else { "" };
        }
        Judged { found, facts, proof: Proof::new(step, e.span()) }
    }

    /// Takes a judgement as a premise of a rule that can do with any subtype of `wanted`.
    pub(super) fn demand(
        &mut self,
        rule: &mut Use,
        e: &Term,
        judged: Judged,
        wanted: &Type,
    ) -> (Type, Facts) {
        if judged.found.is_subtype_of(wanted) {
            return rule.add(judged);
        }
        self.lacks(rule, e, judged.proof, &wanted.to_string());
        (judged.found, judged.facts)
    }

    /// Takes a proof as a premise of a rule that needs `e` to have some other type.
    pub(super) fn lacks(&mut self, rule: &mut Use, e: &Term, proof: Proof, wanted: &str) {
        let unmet = self.is_recording.then(|| format!("{} ⊬ {e} : {wanted}", self.context()));
        rule.premises.push(Premise { proof, unmet });
        rule.is_beyond = true;
    }

    /// The premise `Γ ⊢ e : T`, by way of `sub` if `e` has a smaller type.
    pub(super) fn expect(&mut self, rule: &mut Use, e: &Term, wanted: &Type) -> Facts {
        let judged = self.judge(e, Some(wanted));
        self.subsume(rule, e, judged, wanted)
    }

    fn subsume(&mut self, rule: &mut Use, e: &Term, mut judged: Judged, wanted: &Type) -> Facts {
        if judged.found.is_subtype_of(wanted) && !wanted.is_subtype_of(&judged.found) {
            let mut sub = Use::default();
            let (found, facts) = sub.add(judged);
            let condition = Step {
                rule: "",
                subject: format!("{found} <: {wanted}"),
                found: String::new(),
                premises: vec![],
            };
            sub.premises.push(Premise { proof: condition.into(), unmet: None });
            sub.facts = Some(facts);
            judged = self.conclude(sub, "sub", e, wanted.clone());
        }
        self.demand(rule, e, judged, wanted).1
    }

    fn under<R>(&mut self, bindings: &[(Name, Type)], work: impl FnOnce(&mut Self) -> R) -> R {
        bindings.iter().for_each(|(x, t)| self.scope.push(x, t.clone()));
        let result = work(self);
        bindings.iter().for_each(|_| self.scope.pop());
        result
    }

    /// The premise about a term in the scope of new variables, or of narrowed ones.
    fn premise_under(
        &mut self,
        rule: &mut Use,
        bindings: &[(Name, Type)],
        e: &Term,
        hint: Option<&Type>,
    ) -> (Type, Facts) {
        rule.add(self.under(bindings, |this| this.judge(e, hint)))
    }

    pub(super) fn judge(&mut self, e: &Term, hint: Option<&Type>) -> Judged {
        deeper(|| match (&**e, hint.map(|hint| &**hint)) {
            (E::Typed(inner), _) => {
                self.covered.insert(e.span());
                let outer = std::mem::replace(&mut self.is_strict, true);
                let judged = self.judge(inner, hint);
                self.is_strict = outer;
                judged
            }
            (E::Lambda(_), Some(T::All(bound, body))) => {
                let (mut rule, outer) = (Use::default(), self.type_variables.len());
                self.type_variables.extend(bound.iter().cloned());
                self.expect(&mut rule, e, body);
                self.type_variables.truncate(outer);
                self.conclude(rule, "forall", e, T::All(bound.clone(), body.clone()).into())
            }
            _ => {
                let mut rule = Use::default();
                let (name, found) = self.apply_rule(&mut rule, e, hint);
                self.conclude(rule, name, e, found)
            }
        })
    }

    fn apply_rule(&mut self, rule: &mut Use, e: &Term, hint: Option<&Type>) -> (Rule, Type) {
        match &**e {
            E::Constant(text, found) => constant(rule, text, found),
            E::Var(x, _) => {
                let found = self.scope.get(x).cloned().unwrap_or_else(|| T::Dyn.into());
                rule.is_beyond = matches!(*found, T::Dyn);
                ("var", found)
            }
            E::Primitive(name) => ("prim", super::primitives::delta(rule, name, hint)),
            E::Lambda(lambda) => self.lambda(rule, lambda, hint),
            E::App(f, operands) => match &**f {
                E::Primitive(name)
                    if let Some(applied) = self.primitive(rule, name, operands, hint) =>
                {
                    applied
                }
                _ => ("app", self.application(rule, f, operands)),
            },
            E::If(test, e1, e2) => {
                let [yes, no] = self.expect(rule, test, &T::Bool.into());
                let (t1, first) = self.premise_under(rule, yes.narrowings(), e1, hint);
                let (t2, second) = self.premise_under(rule, no.narrowings(), e2, hint);
                rule.facts =
                    Some([0, 1].map(|truth| yes.and(&first[truth]).or(&no.and(&second[truth]))));
                ("if", t1.union(&t2))
            }
            E::Or(e1, e2) => {
                let [yes, no] = self.expect(rule, e1, &T::Bool.into());
                let (found, second) = self.premise_under(rule, no.narrowings(), e2, hint);
                rule.facts = Some([yes.or(&no.and(&second[0])), no.and(&second[1])]);
                ("or", Type::from(T::Bool).union(&found))
            }
            E::Let(bindings, body) => {
                let bound =
                    Vec::from_iter(bindings.iter().map(|(x, value)| self.binding(rule, x, value)));
                let (found, mut facts) = self.premise_under(rule, &bound, body, hint);
                bound.iter().for_each(|(x, _)| facts.iter_mut().for_each(|told| told.forget(x)));
                rule.facts = Some(facts);
                ("let", found)
            }
            E::Begin(parts) => {
                let hints = (1..parts.len()).map(|_| None).chain([hint]);
                let judged =
                    parts.iter().zip(hints).map(|(part, hint)| rule.add(self.judge(part, hint)).0);
                ("begin", judged.fold(nothing(), |_, last| last))
            }
            E::Case(subject, arms) => {
                let sides = self.parts_of(rule, subject, "T₁ + T₂", |t| {
                    if let T::Sum(a, b) = t { Some([a.clone(), b.clone()]) } else { None }
                });
                let results = arms.iter().zip(sides).map(|((x, arm), side)| {
                    self.premise_under(rule, &[(x.clone(), side)], arm, hint).0
                });
                ("case", results.fold(nothing(), |all, t| all.union(&t)))
            }
            E::Ann(inner, declared) => {
                rule.facts = Some(self.expect(rule, inner, &declared.0));
                ("ann", declared.0.clone())
            }
            E::Inst(inner, arguments) => {
                let judged = self.judge(inner, None);
                match &*judged.found.clone() {
                    T::All(bound, body) if bound.len() == arguments.len() => {
                        rule.add(judged);
                        let arguments = arguments.iter().map(|argument| argument.0.clone());
                        return (
                            "inst",
                            body.instantiate(&bound.iter().cloned().zip(arguments).collect()),
                        );
                    }
                    _ => self.lacks(rule, inner, judged.proof, "∀a. T"),
                }
                ("inst", T::Dyn.into())
            }
            E::Untyped(_) => ("untyped", hint.cloned().unwrap_or_else(|| T::Any.into())),
            E::Other(keyword, pieces) => {
                for piece in pieces {
                    if let Piece::Part(part) = piece {
                        rule.add(self.judge(part, None));
                    }
                }
                rule.is_beyond = true;
                (keyword, T::Dyn.into())
            }
            E::Typed(_) => unreachable!("`judge` looks inside it"),
        }
    }

    /// The premise that `e` has a type of some `shape`, and that type's parts, which `open` finds.
    pub(super) fn parts_of<const N: usize>(
        &mut self,
        rule: &mut Use,
        e: &Term,
        shape: &str,
        open: impl Fn(&T) -> Option<[Type; N]>,
    ) -> [Type; N] {
        let judged = self.judge(e, None);
        let parts =
            judged.found.members().iter().try_fold([(); N].map(|()| nothing()), |all, member| {
                open(member).map(|parts| std::array::from_fn(|at| all[at].union(&parts[at])))
            });
        match parts {
            Some(_) => _ = rule.add(judged),
            None => self.lacks(rule, e, judged.proof, shape),
        }
        parts.unwrap_or_else(|| [(); N].map(|()| T::Dyn.into()))
    }

    fn binding(&mut self, rule: &mut Use, (x, declared): &Binder, value: &Term) -> (Name, Type) {
        let Some(declared) = declared else {
            return (x.clone(), rule.add(self.judge(value, None)).0);
        };
        self.expect(rule, value, &declared.0);
        (x.clone(), declared.0.clone())
    }

    fn lambda(&mut self, rule: &mut Use, lambda: &Lambda, hint: Option<&Type>) -> (Rule, Type) {
        let wanted =
            hint.iter().flat_map(|hint| hint.members()).find_map(|member| match &**member {
                T::Arrow(from, to) if from.len() == lambda.parameters.len() => Some((from, to)),
                _ => None,
            });
        let unknown = Type::from(if self.is_strict { T::Any } else { T::Dyn });
        let parameters = lambda.parameters.iter().enumerate().map(|(at, (x, declared))| {
            let declared = declared.as_ref().map(|declared| &declared.0);
            (x.clone(), declared.or(wanted.map(|(from, _)| &from[at])).unwrap_or(&unknown).clone())
        });
        let parameters = Vec::from_iter(parameters);
        let arrow = |to: &Type| {
            Type::from(T::Arrow(parameters.iter().map(|(_, t)| t.clone()).collect(), to.clone()))
        };
        let scope = |to: &Type| {
            let own = lambda.own.iter().map(|f| (f.clone(), arrow(to)));
            Vec::from_iter(own.chain(parameters.iter().cloned()))
        };
        let declared = lambda.result.as_ref().map(|declared| declared.0.clone());
        let wanted = wanted.map(|(_, to)| to).filter(|to| !matches!(***to, T::Any | T::Dyn));
        let result = match (&lambda.own, declared) {
            (_, Some(declared)) => Some(declared),
            (Some(_), None) if wanted.is_some() => wanted.cloned(),
            // Suppose that its own calls never return, and see what the body then gives.
            (Some(_), None) if !self.is_guessing => {
                self.is_guessing = true;
                let guess = self.under(&scope(&nothing()), |this| this.judge(&lambda.body, None));
                self.is_guessing = false;
                Some(guess.found)
            }
            _ => None,
        };
        let result = match result {
            Some(result) => {
                self.under(&scope(&result), |this| this.expect(rule, &lambda.body, &result));
                result
            }
            None => self.premise_under(rule, &scope(&nothing()), &lambda.body, wanted).0,
        };
        (if lambda.own.is_some() { "rec" } else { "lambda" }, arrow(&result))
    }

    fn application(&mut self, rule: &mut Use, f: &Term, operands: &[Term]) -> Type {
        let operator = self.judge(f, None);
        let found = operator.found.clone();
        match &*found {
            T::Arrow(from, to) if from.len() == operands.len() => {
                rule.add(operator);
                operands.iter().zip(from).for_each(|(e, t)| _ = self.expect(rule, e, t));
                to.clone()
            }
            T::All(bound, body)
                if let T::Arrow(from, to) = &**body
                    && from.len() == operands.len() =>
            {
                let (solution, judged) = self.type_arguments(bound, from, operands);
                let mut inst = Use::default();
                inst.add(operator);
                rule.add(self.conclude(inst, "inst", f, body.instantiate(&solution)));
                for ((e, judged), t) in operands.iter().zip(judged).zip(from) {
                    self.subsume(rule, e, judged, &t.instantiate(&solution));
                }
                to.instantiate(&solution)
            }
            _ => {
                let from = Vec::from_iter(operands.iter().map(|_| "_")).join(", ");
                self.lacks(rule, f, operator.proof, &format!("({from}) → T"));
                operands.iter().for_each(|e| _ = rule.add(self.judge(e, None)));
                T::Dyn.into()
            }
        }
    }

    /// The least types for `bound` under which the parameters take the operands, and the judgements
    /// of those. A `λ` comes last, so that it can take its parameters' types from the others.
    fn type_arguments(
        &mut self,
        bound: &[Name],
        from: &[Type],
        operands: &[Term],
    ) -> (Solution, Vec<Judged>) {
        let mut solution: Solution = bound.iter().map(|a| (a.clone(), nothing())).collect();
        let mut order = Vec::from_iter(0..operands.len());
        order.sort_by_key(|&at| matches!(*operands[at], E::Lambda(_)));
        let mut judged = Vec::from_iter(order.into_iter().map(|at| {
            let hint = match (&*operands[at], &*from[at].instantiate(&solution)) {
                (E::Lambda(_), T::Arrow(takes, _)) => {
                    Some(T::Arrow(takes.clone(), T::Any.into()).into())
                }
                _ => None,
            };
            let judged = self.judge(&operands[at], hint.as_ref());
            from[at].fit(&judged.found, &mut solution);
            (at, judged)
        }));
        judged.sort_by_key(|&(at, _)| at);
        (solution, judged.into_iter().map(|(_, judged)| judged).collect())
    }
}

fn constant(rule: &mut Use, text: &str, found: &Type) -> (Rule, Type) {
    let [possible, impossible] = [Proposition::TRIVIAL, Proposition::ABSURD];
    rule.facts =
        Some(if text == "false" { [impossible, possible] } else { [possible, impossible] });
    rule.is_beyond = matches!(**found, T::Other(_));
    let name = match **found {
        T::Nat => "nat",
        T::Num => "num",
        T::Bool => "bool",
        T::Unit => "unit",
        T::Str => "string",
        _ => "quote",
    };
    (name, found.clone())
}

/// The type that a definition's annotations give it, which the forms before it may use.
fn signature(form: &TopLevel) -> Option<(Name, Type)> {
    let (name, declared) = form.defines.as_ref()?;
    let mut value = &form.term;
    while let E::Typed(inner) = &**value {
        value = inner;
    }
    let found = match (declared, &**value) {
        (Some(declared), _) => declared.0.clone(),
        (None, E::Lambda(Lambda { parameters, result: Some(result), .. })) => {
            let from = parameters.iter().map(|(_, declared)| Some(declared.as_ref()?.0.clone()));
            T::Arrow(from.collect::<Option<_>>()?, result.0.clone()).into()
        }
        _ => return None,
    };
    Some((name.clone(), found))
}
