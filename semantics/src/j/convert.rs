//! Reads the terms of `j` back from the core that its macros expand to, so that the machines and
//! the compiler share one expander, one type checker and one library.

use super::delta::Primitive;
use super::names::Names;
use super::ratio::Ratio;
use super::reduce::Store;
use super::term::{J, Lambda, Term};
use super::variables::Variables;
use crate::machine::Halt;
use junco_frontend::calculi::tree::deeper;
use junco_frontend::core::{Clause, ExprId, ExprKind, Form, GlobalId, Globals, VarId};
use junco_frontend::diagnostic::Diagnostic;
use junco_frontend::literal::{Literal, Node, Number, Real};
use junco_frontend::source::Span;
use junco_frontend::{Frontend, Name};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Program {
    pub(super) body: Term,
    /// The functions that are defined from the start, and a place for each other top-level variable.
    pub(super) definitions: Vec<Option<Term>>,
    assigned: FxHashSet<Name>,
}

impl Program {
    /// `forms` are those that the frontend has just given for a `j` file.
    pub fn from_core(forms: &[Form], frontend: &mut Frontend) -> Result<Program, Halt> {
        let program = Program {
            body: J::Undefined.into(),
            definitions: vec![],
            assigned: Default::default(),
        };
        let mut linker = Linker { frontend, program, globals: FxHashMap::default() };
        // A function is known by its name if nothing can run before its definition does.
        let is_inert = |form: &&Form| {
            matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. } | ExprKind::Literal(_))
        };
        let constants: Vec<GlobalId> = (forms.iter().take_while(is_inert))
            .filter(|form| matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. }))
            .filter_map(|form| form.defines)
            .filter(|&id| !linker.frontend.global(id).mutable)
            .collect();
        let functions: FxHashMap<GlobalId, usize> =
            constants.into_iter().map(|id| (id, linker.declare(id, J::Function))).collect();
        let mut statements = Vec::new();
        for form in forms {
            let term = linker.form(form, false)?;
            match form.defines {
                Some(id) if let Some(&position) = functions.get(&id) => {
                    linker.program.definitions[position] = Some(term)
                }
                Some(id) => statements
                    .push(term.with(J::Define(linker.global(id, term.span())?, term.clone()))),
                // The value that the frontend adds after a last definition.
                None if term.span().is_none() => statements.push(J::Undefined.into()),
                None => statements.push(term),
            }
        }
        Ok(Program { body: sequence(statements), ..linker.program })
    }

    pub(super) fn substituting_store(&self) -> Store {
        Store::new(self, Variables { scoping: None, in_store: Some(self.assigned.clone()) })
    }
}

fn sequence(mut terms: Vec<Term>) -> Term {
    let last = terms.pop().unwrap_or_else(|| J::Undefined.into());
    terms.into_iter().rfold(last, |rest, first| first.with(J::Begin(first.clone(), rest)))
}

fn foreign(span: Span, what: &str) -> Halt {
    Halt::Refused(Diagnostic::error(span, format!("the machines of j have no rule for {what}")))
}

struct Linker<'a> {
    frontend: &'a mut Frontend,
    program: Program,
    globals: FxHashMap<GlobalId, Term>,
}

impl Linker<'_> {
    fn form(&mut self, form: &Form, is_library: bool) -> Result<Term, Halt> {
        Converter { names: Names::of(form, is_library), form, linker: self }.term(form.root)
    }

    /// Gives a global a position among the definitions.
    fn declare(&mut self, id: GlobalId, kind: fn(Name, usize) -> J) -> usize {
        let global = self.frontend.global(id);
        let name = if global.builtin {
            global.name.trim_start_matches("j:").into()
        } else {
            global.name.clone()
        };
        self.globals.insert(id, kind(name, self.program.definitions.len()).into());
        self.program.definitions.push(None);
        self.program.definitions.len() - 1
    }

    fn global(&mut self, id: GlobalId, span: Span) -> Result<Term, Halt> {
        if !self.globals.contains_key(&id) {
            let global = self.frontend.global(id).clone();
            match global.name.strip_prefix("j:").filter(|_| global.builtin) {
                _ if !global.builtin => _ = self.declare(id, J::Global),
                Some(
                    "cons" | "empty?" | "first" | "rest" | "length" | "map" | "filter" | "reduce",
                ) => {
                    let (position, definition) =
                        (self.declare(id, J::Function), self.frontend.builtin_definition(id));
                    self.program.definitions[position] = Some(self.form(&definition, true)?);
                }
                _ => return builtin(&global.name, span),
            }
        }
        Ok(match &*self.globals[&id] {
            J::Global(name, position) => Term::new(J::Global(name.clone(), *position), span),
            _ => self.globals[&id].clone(),
        })
    }
}

/// A constant or a primitive, by the name that Scheme or the library of `j` defines it under.
fn builtin(name: &str, span: Span) -> Result<Term, Halt> {
    let kind = match name {
        "j:true" => J::Boolean(true),
        "j:false" => J::Boolean(false),
        "j:unit" => J::Unit,
        "j:empty" => J::Inl(J::Unit.into()),
        "cons" => J::Primitive(Primitive::Pair),
        "real?" => J::Primitive(Primitive::IsNumber),
        "vector" => J::Primitive(Primitive::List),
        "procedure?" => J::Primitive(Primitive::IsFunction),
        _ => {
            let own = name.trim_start_matches("j:");
            let primitive = Primitive::ALL.iter().find(|primitive| primitive.name() == own);
            // Any other test is for a type that no value of `j` has.
            let primitive = primitive.or(name.ends_with('?').then_some(&Primitive::IsForeign));
            J::Primitive(*primitive.ok_or_else(|| foreign(span, &format!("`{name}`")))?)
        }
    };
    Ok(Term::new(kind, span))
}

struct Converter<'a, 'b> {
    form: &'a Form,
    names: Names,
    linker: &'a mut Linker<'b>,
}

impl<'a> Converter<'a, '_> {
    /// The expression, without what wraps it to no effect.
    fn bare(&self, mut id: ExprId) -> &'a ExprKind {
        loop {
            id = match &self.form.exprs[id].kind {
                ExprKind::Assume(_, inner) => *inner,
                ExprKind::Sequence(parts) if parts.len() == 1 => parts[0],
                ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body)
                    if bindings.is_empty() =>
                {
                    *body
                }
                ExprKind::Call(f, parts)
                    if matches!(
                        self.builtin_name(*f).as_deref(),
                        Some("j:callable" | "j:finish" | "mark-original")
                    ) =>
                {
                    parts[0]
                }
                kind => return kind,
            };
        }
    }

    fn builtin_name(&self, id: ExprId) -> Option<Name> {
        let &ExprKind::Global(global) = deeper(|| self.bare(id)) else { return None };
        let global = self.linker.frontend.global(global);
        global.builtin.then(|| global.name.clone())
    }

    fn terms(&mut self, ids: impl IntoIterator<Item = ExprId>) -> Result<Vec<Term>, Halt> {
        ids.into_iter().map(|id| self.term(id)).collect()
    }

    fn term(&mut self, id: ExprId) -> Result<Term, Halt> {
        deeper(|| self.convert(id))
    }

    fn convert(&mut self, id: ExprId) -> Result<Term, Halt> {
        let span = self.form.exprs[id].span;
        let at = |kind| Term::new(kind, span);
        Ok(match self.bare(id) {
            ExprKind::Literal(literal) => at(constant(literal, span)?),
            ExprKind::Local(x) => at(J::Var(self.names.name(*x), None)),
            ExprKind::Global(global) => self.linker.global(*global, span)?,
            ExprKind::Primitive(index) => {
                builtin(self.linker.frontend.host().primitives()[usize::from(*index)].name, span)?
            }
            ExprKind::SetLocal(x, e) => {
                self.assignment(at(J::Var(self.names.name(*x), None)), *e)?
            }
            ExprKind::SetGlobal(global, e) => {
                let target = self.linker.global(*global, span)?;
                self.assignment(target, *e)?
            }
            ExprKind::If(e, e1, e2) => at(J::If(self.term(*e)?, self.term(*e1)?, self.term(*e2)?)),
            ExprKind::Lambda { clauses, .. } => at(J::Lambda(self.lambda(clauses, span)?)),
            ExprKind::Call(f, operands) => at(self.call(*f, operands, span)?),
            ExprKind::Sequence(parts) => {
                match parts.iter().map(|&part| self.bare(part)).collect::<Vec<_>>()[..] {
                    // What `set!` expands to.
                    [ExprKind::SetLocal(..) | ExprKind::SetGlobal(..), _] => self.term(parts[0])?,
                    _ => sequence(self.terms(parts.iter().copied())?),
                }
            }
            ExprKind::Let(bindings, body) => {
                let (values, body) =
                    (self.terms(bindings.iter().map(|&(_, e)| e))?, self.term(*body)?);
                self.bind(bindings, values, body, span)
            }
            ExprKind::Letrec(bindings, body) => self.letrec(bindings, *body, span)?,
            ExprKind::Assume(_, inner) => self.term(*inner)?,
        })
    }

    fn assignment(&mut self, target: Term, value: ExprId) -> Result<Term, Halt> {
        if let J::Var(name, _) | J::Global(name, _) = &*target {
            self.linker.program.assigned.insert(name.clone());
        }
        Ok(target.with(J::Assign(target.clone(), self.term(value)?)))
    }

    fn lambda(&mut self, clauses: &[Clause], span: Span) -> Result<Lambda, Halt> {
        let [Clause { params, rest: None, body }] = clauses else {
            return Err(foreign(span, "this procedure"));
        };
        let parameters: Vec<Name> = params.iter().map(|&x| self.names.name(x)).collect();
        Ok(Lambda::new(parameters, self.term(*body)?))
    }

    /// `((λ (x …) body) value …)`
    fn bind(
        &self,
        bindings: &[(VarId, ExprId)],
        values: Vec<Term>,
        body: Term,
        span: Span,
    ) -> Term {
        let parameters: Vec<Name> = bindings.iter().map(|&(x, _)| self.names.name(x)).collect();
        let function = Term::new(J::Lambda(Lambda::new(parameters, body)), span);
        Term::new(J::App(std::iter::once(function).chain(values).collect()), span)
    }

    /// A recursive `λ`, or internal definitions, which become assignments.
    fn letrec(
        &mut self,
        bindings: &[(VarId, ExprId)],
        body: ExprId,
        span: Span,
    ) -> Result<Term, Halt> {
        if let [(f, e)] = *bindings
            && let ExprKind::Lambda { clauses, .. } = self.bare(e)
            && !self.names.is_assigned(f)
        {
            let lambda = Lambda { own: Some(self.names.name(f)), ..self.lambda(clauses, span)? };
            let function = Term::new(J::Lambda(lambda), span);
            if matches!(self.bare(body), ExprKind::Local(result) if *result == f) {
                return Ok(function);
            }
            let body = self.term(body)?;
            return Ok(self.bind(bindings, vec![function], body, span));
        }
        let mut parts = Vec::new();
        for &(x, e) in bindings {
            parts.push(self.assignment(Term::new(J::Var(self.names.name(x), None), span), e)?);
        }
        parts.push(self.term(body)?);
        Ok(self.bind(bindings, vec![J::Undefined.into(); bindings.len()], sequence(parts), span))
    }

    fn call(&mut self, f: ExprId, operands: &[ExprId], span: Span) -> Result<J, Halt> {
        Ok(match (self.builtin_name(f).as_deref(), operands) {
            (Some("j:select"), &[e, left, right]) => {
                J::Case(self.term(e)?, self.arm(left)?, self.arm(right)?)
            }
            (Some("j:try"), &[handler, body]) => J::Try(self.term(handler)?, self.thunk(body)?),
            (Some("j:abort"), &[e]) => J::Abort(self.thunk(e)?),
            (Some("j:get"), &[label, e]) => J::Get(self.term(e)?, self.label(label, span)?),
            (Some("j:set"), &[label, e1, e2]) => {
                J::Set(self.term(e1)?, self.label(label, span)?, self.term(e2)?)
            }
            (Some("j:object"), [labels, values @ ..]) => J::MakeObject(
                self.labels(*labels, span)?.into(),
                self.terms(values.iter().copied())?,
            ),
            _ => J::App(self.terms(std::iter::once(f).chain(operands.iter().copied()))?),
        })
    }

    fn label(&self, id: ExprId, span: Span) -> Result<Name, Halt> {
        match self.bare(id) {
            ExprKind::Literal(literal) if let Node::Symbol(label) = literal.root() => {
                Ok(label.clone())
            }
            _ => Err(foreign(span, "a label that is not a name")),
        }
    }

    fn labels(&self, id: ExprId, span: Span) -> Result<Vec<Name>, Halt> {
        let ExprKind::Literal(list) = self.bare(id) else {
            return Err(foreign(span, "this object"));
        };
        let (mut labels, mut rest) = (Vec::new(), list.root());
        while let &Node::Pair(head, tail) = rest {
            let Node::Symbol(label) = &list.nodes[head as usize] else {
                return Err(foreign(span, "a label that is not a name"));
            };
            labels.push(label.clone());
            rest = &list.nodes[tail as usize];
        }
        Ok(labels)
    }

    /// The body of a `(λ () body)`. If a contract has been put on it, a call of it.
    fn thunk(&mut self, id: ExprId) -> Result<Term, Halt> {
        let thunk = self.term(id)?;
        Ok(if let J::Lambda(lambda) = &*thunk {
            lambda.body.clone()
        } else {
            thunk.with(J::App(vec![thunk.clone()]))
        })
    }

    /// A `(λ (x) body)`. If a contract has been put on it, one that calls it.
    fn arm(&mut self, id: ExprId) -> Result<Term, Halt> {
        let arm = self.term(id)?;
        if let J::Lambda(_) = *arm {
            return Ok(arm);
        }
        let x: Name = "'x".into();
        let body = arm.with(J::App(vec![arm.clone(), arm.with(J::Var(x.clone(), None))]));
        Ok(arm.with(J::Lambda(Lambda::new([x], body))))
    }
}

fn constant(literal: &Literal, span: Span) -> Result<J, Halt> {
    Ok(match literal.root() {
        Node::Void => J::Unit,
        Node::Boolean(b) => J::Boolean(*b),
        Node::String(text) => J::String(text.clone()),
        Node::Symbol(name) => J::Symbol(name.clone()),
        Node::Number(Number::Real(Real::Integer(n))) => J::Number(n.clone().into()),
        Node::Number(Number::Real(Real::Ratio(q))) => {
            J::Number(Ratio::new(q.numerator().clone(), q.denominator().clone().into())?)
        }
        Node::Pair(..) => J::Type(literal.to_string()),
        _ => return Err(foreign(span, "this constant")),
    })
}
