//! Where the fields of records lie.
//!
//! Subtyping hides which record a projection is given. But the whole program is known, so each
//! label gets one slot, the same in every record that has it. A record is then a vector, whose
//! slot 0 lists its labels and their slots for printing.

use super::emit::Emitter;
use junco_syntax::Name;
use junco_syntax::syntax::Stx;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Layout {
    slots: FxHashMap<Name, usize>,
}

impl Layout {
    /// Gives different slots to labels that share one of `records`.
    pub fn new(records: &[Vec<Name>]) -> Self {
        let mut holders: FxHashMap<&Name, Vec<usize>> = FxHashMap::default();
        for (index, labels) in records.iter().enumerate() {
            labels.iter().for_each(|label| holders.entry(label).or_default().push(index));
        }
        let mut taken = FxHashSet::default();
        let mut first_free = vec![1; records.len()];
        let mut slots = FxHashMap::default();
        for label in records.iter().flatten() {
            let Some(holders) = holders.remove(label) else { continue };
            let mut slot = holders.iter().map(|&record| first_free[record]).fold(1, usize::max);
            while holders.iter().any(|&record| taken.contains(&(record, slot))) {
                slot += 1;
            }
            for record in holders {
                taken.insert((record, slot));
                while taken.contains(&(record, first_free[record])) {
                    first_free[record] += 1;
                }
            }
            slots.insert(label.clone(), slot);
        }
        Layout { slots }
    }

    /// A label that no record has is only in code that cannot run, so any slot will do.
    pub fn slot(&self, label: &str) -> usize {
        self.slots.get(label).copied().unwrap_or(0)
    }

    /// Code that evaluates the fields in order and makes their record.
    pub fn construct(&self, out: Emitter<'_>, fields: Vec<(&Name, Stx)>) -> Stx {
        let slots: Vec<usize> = fields.iter().map(|(label, _)| self.slot(label)).collect();
        let entries = fields.iter().zip(&slots);
        let entries =
            entries.map(|((label, _), &slot)| out.list([out.string(label), out.integer(slot)]));
        let labels = out.form("quote", [out.list(entries)]);
        let values = fields.iter().map(|&(_, value)| value);
        if slots.iter().copied().eq(1..=slots.len()) {
            return out.form("vector", std::iter::once(labels).chain(values));
        }
        let size = slots.iter().max().map_or(1, |last| last + 1);
        let record = out.symbol("record");
        let stores = values.zip(&slots);
        let stores = stores
            .map(|(value, &slot)| out.form("vector-set!", [record, out.integer(slot), value]));
        let empty = out.form("make-vector", [out.integer(size), labels]);
        out.bind(record, empty, out.form("begin", stores.chain([record])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_share_a_slot_only_if_they_share_no_record() {
        let records = ["a b", "c d", "a c", "b c e"];
        let records = records.map(|labels| labels.split(' ').map(Name::from).collect::<Vec<_>>());
        let layout = Layout::new(&records);
        for labels in &records {
            let slots: FxHashSet<_> = labels.iter().map(|label| layout.slot(label)).collect();
            assert_eq!(slots.len(), labels.len());
        }
        assert_eq!(layout.slot("d"), layout.slot("a"));
    }
}
