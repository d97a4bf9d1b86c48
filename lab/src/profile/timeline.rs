//! The collector's pauses, read back from its log.

use serde_json::Value;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A sink for the heap's log that keeps it in memory. Clones share it.
#[derive(Clone, Default)]
pub struct CollectionLog(Arc<Mutex<Vec<u8>>>);

pub(super) struct Pause {
    pub kind: String,
    pub moment: f64,
    pub seconds: f64,
    pub heap_before: u64,
    pub heap_after: u64,
}

impl CollectionLog {
    pub fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn pauses(&self) -> Vec<Pause> {
        let pause = |entry: Value| {
            Some(Pause {
                kind: entry["kind"].as_str()?.to_owned(),
                moment: entry["start_seconds"].as_f64()?,
                seconds: entry["pause_seconds"].as_f64()?,
                heap_before: entry["heap_before"].as_u64()?,
                heap_after: entry["heap_after"].as_u64()?,
            })
        };
        let bytes = self.bytes();
        let entries = serde_json::Deserializer::from_slice(&bytes).into_iter();
        entries.map_while(Result::ok).filter_map(pause).collect()
    }
}

impl Write for CollectionLog {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.bytes().write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
