//! Where the values inside an object are, for whoever walks the heap.

use crate::{Header, Kind, Value, tag};

/// Where an object keeps its values.
pub enum Slots {
    /// This many, side by side.
    Run(*mut Value, usize),
    /// Where the runtime says.
    Frames,
    /// A key here and a datum after it, which a collector must not treat like other slots.
    Ephemeron(*mut Value),
}

impl Value {
    /// # Safety
    /// An object must start at `address`.
    #[inline(always)]
    pub unsafe fn object_at(address: usize) -> Value {
        // SAFETY: an object starts at the address, and every object has a first word.
        let first = unsafe { *(address as *const u64) };
        let has_header = first & tag::MASK == tag::HEADER;
        Value(address as u64 | if has_header { Header(first).kind().tag() } else { tag::PAIR })
    }

    /// The size of the object that this pointer refers to.
    #[inline(always)]
    pub fn size_in_bytes(self) -> usize {
        self.header().map_or(16, Header::size_in_bytes)
    }

    /// The slots of the object that this pointer refers to.
    #[inline(always)]
    pub fn slots(self) -> Slots {
        let Some(header) = self.header() else { return Slots::Run(self.address().cast(), 2) };
        let first = self.field_address(0);
        if !header.is_raw() {
            return Slots::Run(first, header.length());
        }
        match header.kind() {
            Kind::Frames => Slots::Frames,
            Kind::Ephemeron => Slots::Ephemeron(first),
            kind => Slots::Run(first, usize::from(kind == Kind::WidenedString)),
        }
    }
}
