//! The constant-time test of a value's outermost shape, and what the optimiser may assume of it.

use super::Inserter;
use super::code::FormBuilder;
use crate::atoms::Atoms;
use crate::builtins::PREDICATES;
use crate::table::{ProcedureType, Ty, Type, TypeConstructor};
use junco_syntax::annotation::{TypeId, Variable};
use junco_syntax::core::{Clause, ExprId, ExprKind, Shape, VarId};
use junco_syntax::literal::Node;

/// Each before its supersets. Procedures are missing, since a call finds that out for itself.
const SHAPES: &[(Shape, Atoms)] = &[
    (Shape::Fixnum, Atoms::FIXNUM),
    (Shape::Integer, Atoms::INTEGER),
    (Shape::Float, Atoms::FLOAT),
    (Shape::Char, Atoms::CHAR),
    (Shape::String, Atoms::STRING),
    (Shape::Symbol, Atoms::SYMBOL),
    (Shape::Pair, Atoms::PAIR),
    (Shape::List, Atoms::PAIR.or(Atoms::NULL)),
    (Shape::Vector, Atoms::VECTOR),
    (Shape::Bytevector, Atoms::BYTEVECTOR),
    (Shape::F64Vector, Atoms::F64VECTOR),
];

/// The numbers that no predicate picks out, as those that pass one test and fail the others.
const DIFFERENCES: &[(Atoms, &str, &[&str])] = &[
    (Atoms::BIGNUM, "exact-integer?", &["fixnum?"]),
    (Atoms::RATIO, "real?", &["exact-integer?", "flonum?"]),
    (Atoms::COMPLEX, "number?", &["real?"]),
];

impl Inserter<'_> {
    pub(super) fn assumption(&mut self, ty: Ty) -> Option<Shape> {
        let types = &mut self.world.types;
        let members = types.members(ty);
        let atoms =
            members.iter().try_fold(Atoms::NONE, |all, &m| Some(all | types.atoms_of(m)?))?;
        let shape = SHAPES.iter().find(|&&(_, own)| atoms.within(own))?.0;
        (self.survey.may_assume && !atoms.is_empty()).then_some(shape)
    }

    pub(super) fn admits_everything(&mut self, ty: Ty) -> bool {
        let types = &mut self.world.types;
        let members = types.members(ty);
        members.iter().any(|&m| matches!(types.get(m), Type::Dyn | Type::Any | Type::Var(_)))
    }

    pub(super) fn test(&mut self, code: &mut FormBuilder, var: VarId, ty: Ty) -> ExprId {
        let members = self.world.types.members(ty);
        self.test_members(code, var, &members)
    }

    pub(super) fn test_members(
        &mut self,
        code: &mut FormBuilder,
        var: VarId,
        members: &[Ty],
    ) -> ExprId {
        let (mut atoms, mut others) = (Atoms::NONE, Vec::new());
        for &member in members {
            match self.world.types.get(member) {
                Type::Base(own) => atoms |= own,
                Type::Container(TypeConstructor::Tuple, parts) => {
                    others.push(test_length(code, var, parts.len()))
                }
                Type::Container(kind, _) => atoms |= kind.atom(),
                Type::Symbol(name) => others.push(is_constant(code, var, Node::Symbol(name))),
                Type::Record(id, _) => others.push(self.test_record(code, var, id)),
                Type::Procedure(procedure) => others.push(test_arity(code, var, &procedure)),
                Type::Values(parts) => others.push(self.test_values(code, var, &parts)),
                Type::Both(_, known) => others.push(self.test(code, var, known)),
                _ => return code.atom(Node::Boolean(true)),
            }
        }
        let mut tests = test_atoms(code, var, atoms);
        tests.append(&mut others);
        code.any(tests)
    }

    pub(super) fn test_record(&mut self, code: &mut FormBuilder, var: VarId, id: TypeId) -> ExprId {
        let descriptor = match self.world.records[id].descriptor {
            Variable::Local(descriptor) => ExprKind::Local(descriptor),
            Variable::Global(descriptor) => ExprKind::Global(descriptor),
        };
        let count = 1 + usize::from(self.world.types.records[&id].may_have_children);
        let tests = ["%record-of?", "%record-extends?"][..count].iter().map(|test| {
            let arguments = [code.local(var), code.add(descriptor.clone())];
            code.call_builtin(test, arguments)
        });
        let tests = tests.collect();
        code.any(tests)
    }

    /// Several values travel as one object, which a variable can hold.
    fn test_values(&mut self, code: &mut FormBuilder, var: VarId, parts: &[Ty]) -> ExprId {
        let producer = code.lambda(0, |code, _| code.local(var));
        let expected = code.clause(parts.len(), |code, vars| {
            let tests =
                vars.iter().zip(parts).map(|(&var, &ty)| self.test(code, var, ty)).collect();
            code.all(tests)
        });
        let rest = Some(code.form.vars.push("values".into()));
        let other = Clause { params: Vec::new(), rest, body: code.atom(Node::Boolean(false)) };
        let consumer = code.add(ExprKind::Lambda { name: None, clauses: vec![expected, other] });
        code.call_builtin("call-with-values", [producer, consumer])
    }
}

fn passes(code: &mut FormBuilder, var: VarId, predicate: &str) -> ExprId {
    let value = code.local(var);
    code.call_builtin(predicate, [value])
}

fn is_constant(code: &mut FormBuilder, var: VarId, constant: Node) -> ExprId {
    let arguments = [code.local(var), code.atom(constant)];
    code.call_builtin("eq?", arguments)
}

pub(super) fn test_length(code: &mut FormBuilder, var: VarId, length: usize) -> ExprId {
    let is_vector = passes(code, var, "vector?");
    let lengths = [passes(code, var, "vector-length"), code.fixnum(length)];
    let tests = vec![is_vector, code.call_builtin("eq?", lengths)];
    code.all(tests)
}

/// Tests for the integers among `atoms` that only a sign tells from the other fixnums or bignums,
/// and takes those out.
fn test_signs(code: &mut FormBuilder, var: VarId, atoms: &mut Atoms) -> Vec<ExprId> {
    let mut tests = Vec::new();
    for family in [Atoms::FIXNUM, Atoms::BIGNUM] {
        let present = *atoms & family;
        if present.is_empty() || present == family {
            continue;
        }
        *atoms = *atoms - family;
        let of_family = test_atoms(code, var, family);
        let mut conditions = vec![code.any(of_family)];
        for (sign, comparison) in
            [(Atoms::NEGATIVE, "<"), (Atoms::ZERO, "="), (Atoms::POSITIVE, ">")]
        {
            if sign.overlaps(family - present) {
                let operands = [code.local(var), code.fixnum(0)];
                let has_sign = code.call_builtin(comparison, operands);
                conditions.push(code.call_builtin("not", [has_sign]));
            }
        }
        tests.push(code.all(conditions));
    }
    tests
}

fn test_atoms(code: &mut FormBuilder, var: VarId, mut atoms: Atoms) -> Vec<ExprId> {
    let mut tests = test_signs(code, var, &mut atoms);
    // Asked first and alone, these let compiled code learn from the profile which numbers occur.
    if Atoms::INTEGER.within(atoms) {
        tests.push(passes(code, var, "fixnum?"));
    }
    if Atoms::REAL.within(atoms) {
        tests.push(passes(code, var, "flonum?"));
    }
    let mut take = |wanted: Atoms| {
        let is_present = wanted.within(atoms);
        atoms = if is_present { atoms - wanted } else { atoms };
        is_present
    };
    for &(predicate, _) in PREDICATES.iter().filter(|&&(_, own)| take(own)) {
        tests.push(passes(code, var, predicate));
    }
    let constants = [
        (Atoms::FALSE, Node::Boolean(false)),
        (Atoms::TRUE, Node::Boolean(true)),
        (Atoms::VOID, Node::Void),
    ];
    for (_, constant) in constants.into_iter().filter(|&(own, _)| take(own)) {
        tests.push(is_constant(code, var, constant));
    }
    for &(_, wider, narrower) in DIFFERENCES.iter().filter(|&&(own, ..)| take(own)) {
        let mut conditions = vec![passes(code, var, wider)];
        for predicate in narrower {
            let excluded = passes(code, var, predicate);
            conditions.push(code.call_builtin("not", [excluded]));
        }
        tests.push(code.all(conditions));
    }
    tests
}

fn test_arity(code: &mut FormBuilder, var: VarId, procedure: &ProcedureType) -> ExprId {
    let arrows = procedure.arrows.iter();
    let mut counts: Vec<usize> =
        arrows.flat_map(|a| [a.params.len(), a.inputs().count()]).collect();
    counts.sort_unstable();
    counts.dedup();
    let accepts = |count| {
        let arguments = [code.local(var), code.fixnum(count)];
        code.call_builtin("%accepts?", arguments)
    };
    let tests = counts.into_iter().map(accepts).collect();
    code.all(tests)
}
