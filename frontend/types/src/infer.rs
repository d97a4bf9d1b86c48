//! Type arguments, inferred from the arguments of a call and from what its context expects.

use super::atoms::Atoms;
use super::table::{Arrow, ProcedureType, Ty, TyVar, Type, TypeConstructor, TypeTable};
use super::with_stack;
use rustc_hash::FxHashSet;

/// How a known type stands to the pattern that it is matched with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Below,
    Above,
    Equal,
}

impl Relation {
    fn flipped(self) -> Relation {
        match self {
            Relation::Below => Relation::Above,
            Relation::Above => Relation::Below,
            Relation::Equal => Relation::Equal,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bound {
    pub lower: Option<Ty>,
    pub upper: Option<Ty>,
    pub exact: Option<Ty>,
}

/// What is known of each of some type variables.
#[derive(Clone, Debug)]
pub struct Bounds {
    vars: Vec<TyVar>,
    pub bounds: Vec<Bound>,
    seen: FxHashSet<(Ty, Ty, Relation)>,
}

impl Bounds {
    pub fn new(vars: &[TyVar]) -> Bounds {
        let bounds = vec![Bound::default(); vars.len()];
        Bounds { vars: vars.to_vec(), bounds, seen: FxHashSet::default() }
    }

    /// Learns from `known` standing on that side of `pattern`. This never fails: whoever uses
    /// the solution checks it.
    pub fn learn(&mut self, types: &mut TypeTable, pattern: Ty, known: Ty, side: Relation) {
        if types.mentions(pattern, &self.vars) && self.seen.insert((pattern, known, side)) {
            with_stack(|| self.match_members(types, pattern, known, side));
        }
    }

    fn index(&self, types: &TypeTable, pattern: Ty) -> Option<usize> {
        let Type::Var(var) = types.get(pattern) else { return None };
        self.vars.iter().position(|&own| own == var)
    }

    fn record(&mut self, types: &mut TypeTable, index: usize, known: Ty, side: Relation) {
        let Bound { lower, upper, exact } = &mut self.bounds[index];
        match side {
            Relation::Below => *lower = Some(types.join(lower.unwrap_or(Ty::NOTHING), known)),
            Relation::Above if types.is_dyn(known) => {}
            Relation::Above => *upper = Some(types.meet(upper.unwrap_or(Ty::ANY), known)),
            Relation::Equal if exact.is_none() || known == Ty::DYN => *exact = Some(known),
            Relation::Equal => {}
        }
    }

    fn match_members(&mut self, types: &mut TypeTable, pattern: Ty, known: Ty, side: Relation) {
        if let Some(index) = self.index(types, pattern) {
            return self.record(types, index, known, side);
        }
        let patterns = types.members(pattern);
        let bare = patterns.iter().find_map(|&member| self.index(types, member));
        let shaped: Vec<Ty> =
            patterns.iter().copied().filter(|&p| self.index(types, p).is_none()).collect();
        let covered = match shaped.first().map(|&first| types.get(first)) {
            Some(Type::Base(atoms)) => atoms,
            _ => Atoms::NONE,
        };
        let mut unmatched = Vec::new();
        for &member in types.members(known).iter() {
            if let Type::Base(atoms) = types.get(member) {
                unmatched.push(types.base(atoms - covered));
                continue;
            }
            let subject = match types.get(member) {
                Type::Both(_, known) if bare.is_none() => {
                    self.learn(types, pattern, known, side);
                    continue;
                }
                _ => member,
            };
            let matching = self.matching(types, &shaped, subject, side);
            if matching.is_empty() || subject == Ty::DYN {
                unmatched.push(subject);
            }
            for pattern in matching {
                self.match_parts(types, pattern, subject, side);
            }
        }
        if let Some(index) = bare {
            let rest = types.union(unmatched);
            self.record(types, index, rest, side);
        }
    }

    /// The patterns that `subject` could be an instance of.
    fn matching(
        &self,
        types: &mut TypeTable,
        patterns: &[Ty],
        subject: Ty,
        side: Relation,
    ) -> Vec<Ty> {
        let alike = |&pattern: &Ty| match (types.get(pattern), types.get(subject)) {
            (_, Type::Dyn) => true,
            (Type::Container(a, _), Type::Container(b, _)) => {
                a == b || (a, b) == (TypeConstructor::Vector, TypeConstructor::Tuple)
            }
            (Type::Record(a, _), Type::Record(b, _)) => a == b,
            (Type::Procedure(_), Type::Procedure(_)) | (Type::Values(_), Type::Values(_)) => true,
            _ => pattern == subject,
        };
        let mut matching: Vec<Ty> = patterns.iter().copied().filter(alike).collect();
        if matching.len() > 1 {
            matching.retain(|&pattern| {
                let erased = types.erase(pattern, &self.vars);
                match side {
                    Relation::Above => types.is_consistent(erased, subject),
                    _ => types.is_consistent(subject, erased),
                }
            });
        }
        matching
    }

    fn match_parts(&mut self, types: &mut TypeTable, pattern: Ty, subject: Ty, side: Relation) {
        let subject = types.get(subject);
        let part = |index: usize| match &subject {
            Type::Container(_, parts) | Type::Record(_, parts) | Type::Values(parts) => {
                parts.get(index).copied()
            }
            _ => Some(Ty::DYN),
        };
        let (patterns, side) = match types.get(pattern) {
            Type::Container(kind, parts) if kind.is_invariant() => (parts, Relation::Equal),
            Type::Container(_, parts) | Type::Values(parts) => (parts, side),
            Type::Record(id, parts) => {
                for (index, &pattern) in parts.iter().enumerate() {
                    let side =
                        if types.records[&id].invariant[index] { Relation::Equal } else { side };
                    self.learn(types, pattern, part(index).unwrap_or(Ty::DYN), side);
                }
                return;
            }
            Type::Procedure(own) => {
                for arrow in &own.arrows {
                    match &subject {
                        Type::Procedure(other) => self.match_arrow(types, arrow, other, side),
                        _ => self.learn(types, arrow.result, Ty::DYN, side),
                    }
                }
                return;
            }
            _ => return,
        };
        for (index, &pattern) in patterns.iter().enumerate() {
            if let Some(known) = part(index) {
                self.learn(types, pattern, known, side);
            }
        }
    }

    fn match_arrow(
        &mut self,
        types: &mut TypeTable,
        pattern: &Arrow,
        known: &ProcedureType,
        side: Relation,
    ) {
        let count = pattern.inputs().count();
        let Some(arrow) = known.candidates(count).last() else { return };
        let arrow = types.instantiate(arrow, &vec![Ty::DYN; arrow.vars.len()]);
        for (index, input) in pattern.inputs().enumerate() {
            self.learn(types, input, arrow.param(index), side.flipped());
        }
        self.learn(types, pattern.result, arrow.result, side);
        if let (Some(pattern), Some(known)) = (pattern.predicate, arrow.predicate) {
            self.learn(types, pattern.maybe, known.maybe, Relation::Equal);
        }
    }
}

impl Bound {
    /// The type that a context's bound forces on a variable, since it is not covariant there.
    pub fn forced(self) -> Option<Ty> {
        self.exact.or(self.lower)
    }

    /// The variable's value, given the bound that the context puts on it.
    pub fn solve(self, types: &mut TypeTable, context: Bound) -> Option<Ty> {
        let forced = context
            .forced()
            .filter(|&forced| self.lower.is_none_or(|lower| types.is_consistent(lower, forced)));
        self.exact.or(forced).or(self.lower).or(self.upper).or(context.upper)
    }
}

/// The outcome of a call, as far as the types of its arguments tell.
pub struct Application {
    /// With no variables of its own left.
    pub arrow: Arrow,
    /// The arrow as it was declared.
    pub declared: Arrow,
}

impl TypeTable {
    /// The instance of an arrow that best suits these arguments and this result.
    pub fn instance_for(&mut self, arrow: &Arrow, arguments: &[Ty], result: Option<Ty>) -> Arrow {
        if arrow.vars.is_empty() {
            return arrow.clone();
        }
        let (mut given, mut context) = (Bounds::new(&arrow.vars), Bounds::new(&arrow.vars));
        for (index, &argument) in arguments.iter().enumerate() {
            given.learn(self, arrow.param(index), argument, Relation::Below);
        }
        if let Some(result) = result {
            context.learn(self, arrow.result, result, Relation::Above);
        }
        let solve = |(given, context): (Bound, Bound)| given.solve(self, context);
        let values = given.bounds.into_iter().zip(context.bounds).map(solve);
        let values: Vec<Ty> = values.map(|value| value.unwrap_or(Ty::NOTHING)).collect();
        self.instantiate(arrow, &values)
    }

    /// Picks the first arrow that takes the arguments. If that depends on a `Dyn`, it picks the
    /// widest, and the result is `Dyn` unless every choice would give the same.
    pub fn apply(
        &mut self,
        procedure: &ProcedureType,
        arguments: &[Ty],
        result: Option<Ty>,
    ) -> Option<Application> {
        let has_dyn = arguments.iter().any(|&argument| self.is_dyn(argument));
        let mut possible: Vec<Application> = Vec::new();
        for declared in procedure.candidates(arguments.len()) {
            let arrow = self.instance_for(declared, arguments, result);
            if !has_dyn && self.takes(&arrow, arguments, false) {
                return Some(Application { arrow, declared: declared.clone() });
            }
            if self.takes(&arrow, arguments, true) {
                possible.push(Application { arrow, declared: declared.clone() });
            }
        }
        let mut widest = possible.pop()?;
        if possible.iter().any(|other| other.arrow.result != widest.arrow.result) {
            widest.arrow.result = Ty::DYN;
        }
        Some(widest)
    }
}
