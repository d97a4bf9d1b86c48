//! The store `s`, and values as `run` writes them.

use crate::machine::{Halt, show_map};
use crate::ml::{E, Program, Term};
use crate::terms::print::{Printer, WHOLE};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Each location with its value, the declared ones first. A copy is shared until it is written.
#[derive(Clone, Default, Hash)]
pub struct Store(Rc<Vec<(Term, Term)>>);

fn position(location: &Term) -> Result<usize, Halt> {
    if let E::Loc(position, _) = **location { Ok(position) } else { Err(Halt::no_rule(location)) }
}

fn is_declared(location: &Term) -> bool {
    matches!(**location, E::Loc(_, Some(_)))
}

impl Store {
    pub fn of(program: &Program) -> Self {
        Store(Rc::new(program.locations.clone()))
    }

    /// Adds locations that the REPL has declared, which have the next positions.
    pub(crate) fn declare(&mut self, locations: &[(Term, Term)]) {
        Rc::make_mut(&mut self.0).extend_from_slice(locations);
    }

    pub fn entries(&self) -> &[(Term, Term)] {
        &self.0
    }

    pub(super) fn read(&self, location: &Term) -> Result<Term, Halt> {
        Ok(self.0[position(location)?].1.clone())
    }

    pub(super) fn write(&mut self, location: &Term, v: Term) -> Result<(), Halt> {
        Rc::make_mut(&mut self.0)[position(location)?].1 = v;
        Ok(())
    }

    /// A new location, with the place of the `ref` that makes it.
    pub(super) fn allocate(&mut self, reference: &Term, v: Term) -> Term {
        let location = reference.with(E::Loc(self.0.len(), None));
        Rc::make_mut(&mut self.0).push((location.clone(), v));
        location
    }

    pub(crate) fn show(&self) -> String {
        show_map(self.entries(), |out, (l, v)| _ = out.tree(l).text(" ↦ ").tree(v))
    }

    /// `l = 1, m = 2`: the declared locations, sorted by name.
    pub fn declared(&self, separator: &str) -> String {
        let declared = self.0.iter().filter(|(l, _)| is_declared(l));
        let mut named: Vec<_> = declared.map(|(l, v)| (l.in_full(), v)).collect();
        named.sort_by(|a, b| a.0.cmp(&b.0));
        Printer::bounded(WHOLE, |out| {
            out.separated(named, separator, |out, (l, v)| {
                self.write_value(v, &mut FxHashSet::default(), out.text(&l).text(" = "));
            });
        })
    }

    pub fn written(&self, value: &Term) -> String {
        Printer::bounded(WHOLE, |out| self.write_value(value, &mut FxHashSet::default(), out))
    }

    /// `around` has the locations whose contents are being written.
    fn write_value(&self, value: &Term, around: &mut FxHashSet<usize>, out: &mut Printer) {
        out.nested(|out| match &**value {
            E::Fn(_) => _ = out.text("<fun>"),
            E::Record(fields) => {
                out.text("{").separated(fields, ", ", |out, (label, v)| {
                    self.write_value(v, around, out.text(label).text(" = "));
                });
                out.text("}");
            }
            E::Pair(v1, v2) => {
                out.text("(").separated([v1, v2], ", ", |out, v| self.write_value(v, around, out));
                out.text(")");
            }
            E::Inject(side, v, _) => {
                self.write_operand(v, around, out.text(side.pick("inl ", "inr ")))
            }
            E::Loc(position, None) if !around.insert(*position) => _ = out.text("..."),
            E::Loc(position, None) => {
                self.write_operand(&self.0[*position].1, around, out.text("ref "));
                around.remove(position);
            }
            _ => _ = out.tree(value),
        });
    }

    fn write_operand(&self, value: &Term, around: &mut FxHashSet<usize>, out: &mut Printer) {
        let compound = match &**value {
            E::Loc(position, None) => !around.contains(position),
            other => matches!(other, E::Inject(..)),
        };
        self.write_value(value, around, out.text(if compound { "(" } else { "" }));
        out.text(if compound { ")" } else { "" });
    }

    /// Drops the locations that `term` and the declared ones cannot reach, and numbers the rest in
    /// the order in which they are met, so that states which differ only in those ways are equal.
    /// Gives the renumbered term, and adds the number of nodes visited to `work`.
    pub(super) fn collect(&mut self, term: &Term, work: &mut u64) -> Term {
        let declared = self.0.partition_point(|(l, _)| is_declared(l));
        if declared == self.0.len() {
            return term.clone();
        }
        let mut collection = Collection {
            old: &self.0,
            kept: self.0[..declared].to_vec(),
            moved: FxHashMap::default(),
            shared: FxHashMap::default(),
            work,
        };
        let term = collection.renumber(term);
        let mut next = 0;
        while let Some((_, v)) = collection.kept.get(next).cloned() {
            collection.kept[next].1 = collection.renumber(&v);
            next += 1;
        }
        self.0 = Rc::new(collection.kept);
        term
    }
}

struct Collection<'a> {
    old: &'a [(Term, Term)],
    kept: Vec<(Term, Term)>,
    /// The new location for each old position.
    moved: FxHashMap<usize, Term>,
    /// What each sealed term has become, by its address, since only these are widely shared.
    shared: FxHashMap<usize, Term>,
    work: &'a mut u64,
}

impl Collection<'_> {
    fn renumber(&mut self, term: &Term) -> Term {
        *self.work += 1;
        if let E::Loc(old, None) = **term {
            let new = self.moved.entry(old).or_insert_with(|| {
                let position = self.kept.len();
                let new =
                    if position == old { term.clone() } else { term.with(E::Loc(position, None)) };
                self.kept.push((new.clone(), self.old[old].1.clone()));
                new
            });
            return new.clone();
        }
        let Some(free) = term.sealed() else { return term.map(|part| self.renumber(part)) };
        if !self.shared.contains_key(&term.address()) {
            let renumbered = term.map(|part| self.renumber(part));
            renumbered.seal(|| free.into());
            self.shared.insert(term.address(), renumbered);
        }
        self.shared[&term.address()].clone()
    }
}
