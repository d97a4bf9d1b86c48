//! Gives record types the same numbers in a VM and all its workers. Code holds a type's number as a
//! plain fixnum, which could not be told from any other and changed in a copy.

use super::records::{RecordType, RecordTypes};
use crate::Runtime;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A description in a form that threads can share.
type Encoded = Arc<[u8]>;

#[derive(Default)]
struct Registry {
    /// By their numbers, from the first.
    types: Vec<Encoded>,
    /// The types that each VM defines for itself and that must yet be one: by their description, and
    /// by how many built-in types with that description the VM defined before.
    common: FxHashMap<(Encoded, usize), usize>,
}

#[derive(Clone)]
pub struct SharedRecordTypes(Arc<Mutex<Registry>>);

impl SharedRecordTypes {
    fn lock(&self) -> MutexGuard<'_, Registry> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Sharing {
    pub registry: Option<SharedRecordTypes>,
    pub is_defining_builtins: bool,
    /// The indices of the types that built-in libraries have defined here, in order.
    pub builtins: Vec<usize>,
}

fn encode(description: &RecordType) -> Encoded {
    postcard::to_allocvec(description).expect("a description is plain data").into()
}

impl RecordTypes {
    fn builtins_like(&self, description: &RecordType, among: &[usize]) -> usize {
        among.iter().filter(|&&index| *self.by_number[index] == *description).count()
    }

    /// The index of a type that is being defined, which the registry gains if it is new.
    pub(super) fn register(
        &mut self,
        shared: &SharedRecordTypes,
        description: &RecordType,
    ) -> usize {
        let (encoded, mut registry) = (encode(description), shared.lock());
        let mut index = registry.types.len();
        if self.sharing.is_defining_builtins || description.heredity.uid.is_some() {
            let key = (encoded.clone(), self.builtins_like(description, &self.sharing.builtins));
            index = *registry.common.entry(key).or_insert(index);
        }
        if index == registry.types.len() {
            registry.types.push(encoded);
        }
        drop(registry);
        self.catch_up();
        index
    }

    /// Learns of the types that other VMs have defined.
    pub(crate) fn catch_up(&mut self) {
        let Some(shared) = &self.sharing.registry else { return };
        let new = shared.lock().types[self.by_number.len()..].to_vec();
        for encoded in new {
            self.push(postcard::from_bytes(&encoded).expect("`encode` wrote it"));
        }
    }
}

impl Runtime {
    /// Says whether the definitions that run from now on are those of built-in libraries, and gives
    /// what was said before.
    pub fn set_defining_builtins(&mut self, is_so: bool) -> bool {
        std::mem::replace(&mut self.record_types.sharing.is_defining_builtins, is_so)
    }

    pub fn is_defining_builtins(&self) -> bool {
        self.record_types.sharing.is_defining_builtins
    }

    /// The registry for this VM's workers, which starts with the types that it has so far.
    pub fn shared_record_types(&mut self) -> SharedRecordTypes {
        let own = &mut self.record_types;
        if let Some(shared) = &own.sharing.registry {
            return shared.clone();
        }
        let types: Vec<_> = own.by_number.iter().map(|description| encode(description)).collect();
        let mut common = FxHashMap::default();
        for (position, &index) in own.sharing.builtins.iter().enumerate() {
            let earlier =
                own.builtins_like(&own.by_number[index], &own.sharing.builtins[..position]);
            common.insert((types[index].clone(), earlier), index);
        }
        let shared = SharedRecordTypes(Arc::new(Mutex::new(Registry { types, common })));
        own.sharing.registry.insert(shared).clone()
    }

    /// For a worker, before it runs anything.
    pub fn use_record_types(&mut self, shared: SharedRecordTypes) {
        self.record_types.sharing.registry = Some(shared);
        self.record_types.catch_up();
    }
}
