//! Hashes of objects' identities, which stay the same when the objects move.
//!
//! A pair has no room for a hash, so hashes live in side tables that collections bring up to date.
//! They are handed out in sequence, which makes them the same under every collector.
//!
//! Outside the nursery there is a table for each block-sized *region* of addresses. So no pause has to
//! grow one huge table, and a collection of a few blocks sweeps only theirs.

use crate::space::blocks::BLOCK;
use junco_value::Value;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many hashes in a row are consecutive.
const RUN: u64 = 64;

/// Keyed by the low half of each pointer.
type Table = FxHashMap<u32, u32>;

#[derive(Default)]
pub struct IdentityHashes {
    /// The young generation's addresses.
    young_range: Range<usize>,
    young: FxHashMap<Value, u32>,
    /// By the address of the region.
    old: FxHashMap<usize, Table>,
    issued: u64,
}

fn mix(word: u64) -> u32 {
    let product = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ product >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

fn region_of(object: Value) -> usize {
    object.0 as usize / BLOCK * BLOCK
}

impl IdentityHashes {
    pub fn new(young_range: Range<usize>) -> IdentityHashes {
        IdentityHashes { young_range, ..IdentityHashes::default() }
    }

    #[inline]
    pub fn of(&mut self, value: Value) -> u32 {
        if !value.is_pointer() {
            return mix(value.0);
        }
        self.known(value).unwrap_or_else(|| {
            self.issued += 1;
            // Objects that are hashed in turn land in neighbouring buckets, which suits the cache.
            let hash = mix(self.issued / RUN).wrapping_add((self.issued % RUN) as u32);
            self.set(value, hash);
            hash
        })
    }

    #[inline]
    pub fn known(&self, object: Value) -> Option<u32> {
        if self.young_range.contains(&(object.0 as usize)) {
            self.young.get(&object).copied()
        } else {
            self.old.get(&region_of(object))?.get(&(object.0 as u32)).copied()
        }
    }

    /// An object that has a hash keeps it.
    pub fn set(&mut self, object: Value, hash: u32) {
        if self.young_range.contains(&(object.0 as usize)) {
            self.young.entry(object).or_insert(hash);
        } else {
            self.old.entry(region_of(object)).or_default().entry(object.0 as u32).or_insert(hash);
        }
    }

    /// The regions that have a table.
    pub fn regions(&self) -> impl Iterator<Item = usize> {
        self.old.keys().copied()
    }

    pub fn count_in(&self, region: usize) -> usize {
        self.old.get(&region).map_or(0, Table::len)
    }

    /// Follows the young objects, and those of `regions`. `survivor` gives an object's new address, or
    /// `None` if it died.
    pub fn sweep(
        &mut self,
        regions: impl IntoIterator<Item = usize>,
        mut survivor: impl FnMut(Value) -> Option<Value>,
    ) {
        let young = std::mem::take(&mut self.young);
        self.sweep_old(regions, &mut survivor);
        for (object, hash) in young {
            survivor(object).into_iter().for_each(|object| self.set(object, hash));
        }
    }

    /// As [`IdentityHashes::sweep`], without the young. Gives the number of hashes that it looked at.
    pub fn sweep_old(
        &mut self,
        regions: impl IntoIterator<Item = usize>,
        mut survivor: impl FnMut(Value) -> Option<Value>,
    ) -> usize {
        let (mut count, mut moved) = (0, Vec::new());
        for region in regions {
            let Some(table) = self.old.get_mut(&region) else { continue };
            count += table.len();
            table.retain(|&low, &mut hash| {
                let object = Value(region as u64 | u64::from(low));
                let fate = survivor(object);
                moved.extend(fate.filter(|&new| new != object).map(|new| (new, hash)));
                fate == Some(object)
            });
            if table.is_empty() {
                self.old.remove(&region);
            }
        }
        moved.into_iter().for_each(|(object, hash)| self.set(object, hash));
        count
    }

    /// As [`IdentityHashes::sweep`], for every region.
    pub fn sweep_all(&mut self, survivor: impl FnMut(Value) -> Option<Value>) {
        self.sweep(self.regions().collect::<Vec<_>>(), survivor);
    }
}
