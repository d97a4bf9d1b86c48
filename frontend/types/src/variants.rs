//! Narrowing a wide union in time that does not depend on its width.
//!
//! A `case` over a union of *n* variants rules them out one at a time. To build each smaller union
//! would take time and space in *n*². So a wide union is indexed by the test that picks out each
//! member, and a failed test is only noted in a list, which is applied when the type is needed.

use super::narrow::{Filter, PathElement};
use super::table::{Ty, Type, TypeTable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A union with more members than this is wide.
pub const WIDE: usize = 256;

/// A test for one symbol or one record type: of the value, or else of its `car`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Discriminant {
    in_car: bool,
    filter: Filter,
}

impl Discriminant {
    fn path(&self) -> &'static [PathElement] {
        if self.in_car { &[PathElement::Car] } else { &[] }
    }
}

#[derive(Default)]
pub struct VariantIndex {
    /// The members that pass one test, and fail every other of its kind.
    tagged: FxHashMap<Filter, Vec<Ty>>,
    untagged: Vec<Ty>,
}

/// By union, and by whether the tags are in the `car`.
pub type Indices = FxHashMap<(Ty, bool), Rc<VariantIndex>>;

/// What one test does to a wide union.
pub struct VariantSplit {
    pub passing: Ty,
    tag: Discriminant,
    /// How many members always pass.
    count: usize,
}

impl TypeTable {
    /// `None` unless the union is wide, and the test concerns only a few of its members.
    pub fn select(
        &mut self,
        ty: Ty,
        path: &[PathElement],
        filter: &Filter,
    ) -> Option<VariantSplit> {
        let is_tag = match filter {
            Filter::Symbol(_) => true,
            Filter::Record(id) => {
                self.records[id].parent.is_none() && !self.records[id].may_have_children
            }
            _ => false,
        };
        if !is_tag || !matches!(path, [] | [PathElement::Car]) || self.members(ty).len() <= WIDE {
            return None;
        }
        let tag = Discriminant { in_car: !path.is_empty(), filter: filter.clone() };
        let index = self.index(ty, tag.in_car);
        let tagged = index.tagged.get(filter).map_or(&[][..], Vec::as_slice);
        if tagged.len() + index.untagged.len() > WIDE {
            return None;
        }
        let concerned = self.union(tagged.iter().chain(&index.untagged).copied());
        let passing = self.narrow_at(concerned, path, filter, true);
        Some(VariantSplit { passing, tag, count: tagged.len() })
    }

    fn index(&mut self, ty: Ty, in_car: bool) -> Rc<VariantIndex> {
        if let Some(index) = self.answers.variants.get(&(ty, in_car)) {
            return index.clone();
        }
        let mut index = VariantIndex::default();
        for &member in self.members(ty).iter() {
            match self.tag_of(member, in_car) {
                Some(filter) => index.tagged.entry(filter).or_default().push(member),
                None => index.untagged.push(member),
            }
        }
        self.answers.variants.entry((ty, in_car)).or_insert(Rc::new(index)).clone()
    }

    fn tag_of(&self, member: Ty, in_car: bool) -> Option<Filter> {
        match self.get(if in_car { self.as_pair(member)?.0 } else { member }) {
            Type::Symbol(name) => Some(Filter::Symbol(name)),
            Type::Record(id, _) => Some(Filter::Record(id)),
            _ => None,
        }
    }
}

/// The tests that a value has failed: the start of one of the lists in [`Exclusions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Excluded {
    list: usize,
    length: usize,
    /// How many members those tests rule out, if none of them is a repeat.
    count: usize,
}

impl Excluded {
    pub fn includes(self, other: Excluded) -> bool {
        self.list == other.list && self.length >= other.length
    }
}

#[derive(Default)]
pub struct Exclusions {
    lists: Vec<Vec<Discriminant>>,
    applied: FxHashMap<(Ty, Excluded), Ty>,
}

impl Exclusions {
    /// What is known of a value of a wide union once it has failed one more test.
    pub fn add(
        &mut self,
        types: &mut TypeTable,
        union: Ty,
        earlier: Option<Excluded>,
        VariantSplit { tag, count, .. }: VariantSplit,
    ) -> (Ty, Option<Excluded>) {
        let none = Excluded { list: self.lists.len(), length: 0, count: 0 };
        let Excluded { mut list, length, count: before } = earlier.unwrap_or(none);
        match self.lists.get_mut(list) {
            None => self.lists.push(vec![tag]),
            Some(tags) if tags.len() == length => tags.push(tag),
            Some(tags) if tags[length] == tag => {}
            Some(tags) => {
                let branch = [&tags[..length], &[tag]].concat();
                list = self.lists.len();
                self.lists.push(branch);
            }
        }
        let excluded = Excluded { list, length: length + 1, count: before + count };
        if types.members(union).len() > excluded.count + WIDE {
            (union, Some(excluded))
        } else {
            (self.apply(types, union, excluded), None)
        }
    }

    /// The union without what has been ruled out.
    pub fn apply(&mut self, types: &mut TypeTable, union: Ty, excluded: Excluded) -> Ty {
        let tags = &self.lists[excluded.list][..excluded.length];
        *self.applied.entry((union, excluded)).or_insert_with(|| {
            let failed: FxHashSet<&Discriminant> = tags.iter().collect();
            let members = types.members(union);
            let remaining = members.iter().map(|&member| {
                let own = [false, true].into_iter().find_map(|in_car| {
                    Some(Discriminant { in_car, filter: types.tag_of(member, in_car)? })
                });
                match own {
                    Some(own) if failed.contains(&own) => Ty::NOTHING,
                    Some(_) => member,
                    None => tags.iter().fold(member, |rest, tag| {
                        types.narrow_at(rest, tag.path(), &tag.filter, false)
                    }),
                }
            });
            let remaining: Vec<Ty> = remaining.collect();
            types.union(remaining)
        })
    }
}
