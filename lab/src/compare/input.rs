//! Gives every run the same standard input.
//!
//! Input is read only as runs ask for it, so one that never ends does not hold up a program that
//! ignores it.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

const CHUNK: usize = 64 << 10;

pub struct Recording {
    source: Mutex<Box<dyn Read + Send>>,
    /// What has been read so far. An empty chunk is the end.
    chunks: Mutex<Vec<Arc<[u8]>>>,
}

impl Recording {
    pub fn of(source: Box<dyn Read + Send>) -> Recording {
        Recording { source: Mutex::new(source), chunks: Mutex::default() }
    }

    /// Writes the input from its start, until it ends or `sink` is closed.
    pub fn replay(&self, mut sink: impl Write) {
        for chunk in (0..).map(|index| self.chunk(index)) {
            if chunk.is_empty() || sink.write_all(&chunk).is_err() {
                return;
            }
        }
    }

    fn chunk(&self, index: usize) -> Arc<[u8]> {
        let chunks = || self.chunks.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(chunk) = chunks().get(index) {
            return chunk.clone();
        }
        // The replay of an earlier run may still be waiting here, for this very chunk.
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffer = vec![0; CHUNK];
        while chunks().len() <= index {
            match source.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => chunks().push(buffer[..outcome.unwrap_or(0)].into()),
            }
        }
        chunks()[index].clone()
    }
}
