//! The fields of a record type.

use junco_syntax::Name;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

/// They keep the order in which they were written, but equality and hashing ignore it.
pub struct Fields<T> {
    written: Vec<(Name, T)>,
    positions: BTreeMap<Name, usize>,
}

impl<T> Fields<T> {
    pub fn get(&self, label: &str) -> Option<&T> {
        self.positions.get(label).map(|&position| &self.written[position].1)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &(Name, T)> + Clone {
        self.written.iter()
    }

    pub fn labels(&self) -> impl ExactSizeIterator<Item = &Name> + Clone {
        self.written.iter().map(|(label, _)| label)
    }
}

impl<T> FromIterator<(Name, T)> for Fields<T> {
    fn from_iter<I: IntoIterator<Item = (Name, T)>>(fields: I) -> Self {
        let written = Vec::from_iter(fields);
        let positions = written.iter().map(|(label, _)| label.clone()).zip(0..).collect();
        Fields { written, positions }
    }
}

impl<T: Hash> Hash for Fields<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.written.len());
        self.positions.values().for_each(|&position| self.written[position].hash(state));
    }
}
