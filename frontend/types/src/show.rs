//! Types as text, under the user's own names.

use super::atoms::Atoms;
use super::table::{
    AliasId, Arrow, ProcedureConstructor, ProcedureType, Ty, TyVar, Type, TypeConstructor,
    TypeTable,
};
use junco_syntax::write::write_symbol;

/// Past this many bytes, the parts that remain are shown as an ellipsis.
const LONGEST: usize = 300;

impl TypeTable {
    pub fn show(&mut self, ty: Ty) -> String {
        let mut printer = TypePrinter { types: self, text: String::new(), open: Vec::new() };
        printer.ty(ty);
        printer.text
    }
}

struct TypePrinter<'a> {
    types: &'a mut TypeTable,
    text: String,
    /// The `Rec`s being printed.
    open: Vec<AliasId>,
}

impl TypePrinter<'_> {
    fn word(&mut self, word: &str) {
        if !self.text.is_empty() && !self.text.ends_with(['(', '\'']) {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn name(&mut self, name: &str) {
        self.word("");
        // Writing to a string cannot fail.
        _ = write_symbol(&mut self.text, name);
    }

    fn group(&mut self, head: &str, contents: impl FnOnce(&mut Self)) {
        self.word("(");
        self.text.push_str(head);
        contents(self);
        self.text.push(')');
    }

    fn compound(&mut self, head: &str, parts: &[Ty]) {
        self.group(head, |printer| printer.all(parts));
    }

    fn all(&mut self, parts: &[Ty]) {
        for &part in parts {
            self.ty(part);
        }
    }

    fn ty(&mut self, ty: Ty) {
        if self.text.len() > LONGEST {
            if !self.text.trim_end_matches(')').ends_with('…') {
                self.word("…");
            }
            return;
        }
        match self.types.get(ty) {
            Type::Dyn => self.word("Dyn"),
            Type::Any => self.word("Any"),
            Type::Base(_) => self.union(&[ty]),
            Type::Union(parts) => self.union(&parts),
            Type::Symbol(name) => {
                self.word("'");
                self.name(&name);
            }
            Type::Listof(element) => self.compound("Listof", &[element]),
            Type::Container(kind, parts) => self.container(ty, kind, &parts),
            Type::Record(id, arguments) => {
                self.applied(&self.types.records[&id].name.clone(), &arguments)
            }
            Type::Values(parts) => self.compound("Values", &parts),
            Type::Var(var) => self.name(&self.types.var_names[var].clone()),
            Type::Both(var, known) => self.compound("∩", &[var, known]),
            Type::All(vars, body) => self.quantified(&vars, |printer| printer.ty(body)),
            Type::Procedure(procedure) => self.procedure(&procedure),
            Type::Alias(alias, arguments) => self.alias(alias, &arguments),
        }
    }

    fn container(&mut self, ty: Ty, kind: TypeConstructor, parts: &[Ty]) {
        match kind {
            TypeConstructor::Pair => {
                let (mut elements, mut tail) = (Vec::new(), ty);
                while let Some((car, cdr)) = self.types.as_pair(tail) {
                    elements.push(car);
                    tail = cdr;
                }
                match tail {
                    Ty::NULL => self.compound("List", &elements),
                    _ => self.compound("Pairof", parts),
                }
            }
            TypeConstructor::Vector => self.compound("Vectorof", parts),
            TypeConstructor::Tuple => self.compound("Vector", parts),
            TypeConstructor::Box => self.compound("Boxof", parts),
            TypeConstructor::Inl => self.compound("Sum", &[parts[0], Ty::NOTHING]),
            TypeConstructor::Inr => self.compound("Sum", &[Ty::NOTHING, parts[0]]),
            TypeConstructor::Promise => self.compound("Promise", parts),
            TypeConstructor::HashTable => self.compound("HashTable", parts),
        }
    }

    fn union(&mut self, parts: &[Ty]) {
        let (mut names, mut others, mut sides) = (Vec::new(), Vec::new(), [None, None]);
        for &part in parts {
            match self.types.get(part) {
                Type::Base(atoms) => names = atom_names(atoms),
                Type::Container(TypeConstructor::Inl, left) if sides[0].is_none() => {
                    sides[0] = Some(left[0]);
                }
                Type::Container(TypeConstructor::Inr, right) if sides[1].is_none() => {
                    sides[1] = Some(right[0]);
                }
                _ => others.push(part),
            }
        }
        let sum = (sides != [None, None]).then(|| sides.map(|side| side.unwrap_or(Ty::NOTHING)));
        let contents = |printer: &mut Self| {
            names.iter().for_each(|name| printer.word(name));
            printer.all(&others);
            sum.inspect(|sides| printer.compound("Sum", sides));
        };
        match names.len() + others.len() + usize::from(sum.is_some()) {
            0 => self.word("Nothing"),
            1 => contents(self),
            _ => self.group("U", contents),
        }
    }

    fn quantified(&mut self, vars: &[TyVar], body: impl FnOnce(&mut Self)) {
        if vars.is_empty() {
            return body(self);
        }
        let vars: Vec<Ty> = vars.iter().map(|&var| self.types.var(var)).collect();
        self.group("All", |printer| {
            printer.compound("", &vars);
            body(printer);
        });
    }

    fn procedure(&mut self, procedure: &ProcedureType) {
        match (&procedure.arrows[..], procedure.as_parameter()) {
            (_, Some((takes, gives))) if takes == gives => self.compound("Parameterof", &[gives]),
            (_, Some((takes, gives))) => self.compound("Parameterof", &[takes, gives]),
            ([only], _) => self.arrow(only),
            ([first, .., last], _) if procedure.constructor == ProcedureConstructor::Optional => {
                self.quantified(&last.vars, |printer| {
                    printer.group("->*", |printer| {
                        printer.compound("", &first.params);
                        printer.group("", |printer| printer.inputs(last, first.params.len()));
                        printer.ty(last.result);
                    });
                });
            }
            (arrows, _) => self.group("case->", |p| arrows.iter().for_each(|arrow| p.arrow(arrow))),
        }
    }

    fn inputs(&mut self, arrow: &Arrow, skipped: usize) {
        self.all(&arrow.params[skipped..]);
        if let Some(rest) = arrow.rest {
            self.ty(rest);
            self.word("*");
        }
    }

    /// What was inferred of a predicate is shown only if it could have been written.
    fn arrow(&mut self, arrow: &Arrow) {
        let is_test = self.types.get(arrow.result) == Type::Base(Atoms::BOOLEAN);
        let tested = arrow.predicate.and_then(|predicate| predicate.exact_type());
        self.quantified(&arrow.vars, |printer| {
            printer.group("->", |printer| {
                printer.inputs(arrow, 0);
                printer.ty(arrow.result);
                if let Some(tested) = tested.filter(|_| is_test) {
                    printer.word(":");
                    printer.ty(tested);
                }
            });
        });
    }

    fn applied(&mut self, name: &str, arguments: &[Ty]) {
        if arguments.is_empty() {
            return self.name(name);
        }
        self.group("", |printer| {
            printer.name(name);
            printer.all(arguments);
        });
    }

    fn alias(&mut self, id: AliasId, arguments: &[Ty]) {
        let alias = self.types.aliases[id].clone();
        match alias.name {
            Some(name) => self.applied(&name, arguments),
            None if self.open.contains(&id) => self.name(&alias.binder),
            None => {
                let body = self.types.unfold(id, arguments);
                let is_itself = |types: &mut TypeTable, part| matches!(types.get(part), Type::Alias(own, _) if own == id);
                if !self.types.any_part(body, is_itself) {
                    return self.ty(body);
                }
                self.open.push(id);
                self.group("Rec", |printer| {
                    printer.name(&alias.binder);
                    printer.ty(body);
                });
                self.open.pop();
            }
        }
    }
}

/// Narrowing can leave numbers that have no name, such as the integers that are not fixnums.
/// Those go by the nearest name above them.
fn atom_names(mut atoms: Atoms) -> Vec<&'static str> {
    for family in [Atoms::INTEGER, Atoms::RATIO | Atoms::COMPLEX] {
        atoms |= (atoms & family).named_numbers();
    }
    let mut names = Vec::new();
    for &(name, named) in Atoms::NAMED {
        if named.within(atoms) {
            names.push(name);
            atoms = atoms - named;
        }
    }
    names
}
