//! Hashes of objects' identities, which stay the same when the objects move.
//!
//! A pair has no room for a hash, so hashes live in a side table that collections bring up to date.
//! They are handed out in sequence, which makes them the same under every collector.

use crate::mutator::Roots;
use junco_value::Value;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many hashes in a row are consecutive.
const RUN: u64 = 64;

#[derive(Default)]
pub struct IdentityHashes {
    /// The young generation's addresses.
    young_range: Range<usize>,
    young: FxHashMap<Value, u32>,
    old: FxHashMap<Value, u32>,
    issued: u64,
}

fn mix(word: u64) -> u32 {
    let product = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ product >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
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
        let young = self.young_range.contains(&(value.0 as usize));
        *(if young { &mut self.young } else { &mut self.old }).entry(value).or_insert_with(|| {
            self.issued += 1;
            // Objects that are hashed in turn land in neighbouring buckets, which suits the cache.
            mix(self.issued / RUN).wrapping_add((self.issued % RUN) as u32)
        })
    }

    pub fn known(&self, object: Value) -> Option<u32> {
        let young = self.young_range.contains(&(object.0 as usize));
        (if young { &self.young } else { &self.old }).get(&object).copied()
    }

    /// An object that has a hash keeps it.
    pub fn set(&mut self, object: Value, hash: u32) {
        let young = self.young_range.contains(&(object.0 as usize));
        (if young { &mut self.young } else { &mut self.old }).entry(object).or_insert(hash);
    }

    fn sweep(&mut self, minor: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>) {
        let mut moved = Vec::new();
        if !minor {
            self.old.retain(|&object, &mut hash| match survivor(object) {
                Some(new) if new != object => {
                    moved.push((new, hash));
                    false
                }
                fate => fate.is_some(),
            });
        }
        let young = std::mem::take(&mut self.young).into_iter();
        moved.extend(young.filter_map(|(object, hash)| Some((survivor(object)?, hash))));
        for (object, hash) in moved {
            let young = self.young_range.contains(&(object.0 as usize));
            (if young { &mut self.young } else { &mut self.old }).insert(object, hash);
        }
    }
}

/// A program's roots, with the table of hashes as one more weak structure.
pub struct WithHashes<'a>(pub &'a mut dyn Roots, pub &'a mut IdentityHashes);

impl Roots for WithHashes<'_> {
    fn visit_roots(&mut self, minor: bool, visit: &mut dyn FnMut(*mut Value) -> bool) {
        self.0.visit_roots(minor, visit);
    }

    fn stack_bytes(&self) -> usize {
        self.0.stack_bytes()
    }

    fn visit_frames(&mut self, frames: Value, visit: &mut dyn FnMut(*mut Value)) {
        self.0.visit_frames(frames, visit);
    }

    fn sweep_weak(&mut self, minor: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>) {
        self.0.sweep_weak(minor, survivor);
        self.1.sweep(minor, survivor);
    }
}
