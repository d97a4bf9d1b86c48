//! One VM's state, apart from its stack and its engines.

use crate::code_map::CodeMap;
use crate::context::{Context, Native};
use crate::data::RecordTypes;
use crate::handle::{Handle, Handles};
use crate::ports::Ports;
use crate::symbols::Symbols;
use crate::tables::Tables;
use crate::weak::WeakSlots;
use crate::{Answer, Failure};
use junco_gc::{Config, Header, Heap, Kind, OutOfMemory, Value};
use junco_ir::primitives::MAX_ARGS;
use junco_ir::program::{FuncId, Program};
use junco_syntax::Name;
use std::any::Any;
use std::ptr::NonNull;

const ENVIRONMENT: u32 = u32::from_be_bytes(*b"\0env");

pub struct Runtime {
    /// Declared before `tables`, which holds its mutator, so that it is dropped first.
    pub heap: Heap,
    /// Call [`Runtime::sync`] after adding to it.
    pub program: Program,
    pub code_map: CodeMap,
    pub(crate) record_types: RecordTypes,
    pub(crate) flat_types: crate::data::flat_records::FlatTypes,
    /// Why the last native returned [`Value::FAILED`].
    pub failure: Option<Failure>,
    pub ports: Ports,
    /// Present while a profile is being taken.
    pub journal: Option<Box<crate::journal::Journal>>,
    pub c_calls: crate::foreign::CCalls,
    pub(crate) epochs: crate::data::table::Epochs,
    pub(crate) symbols: Symbols,
    pub(crate) foreign: WeakSlots<Box<dyn Any>>,
    pub(crate) shared_objects: crate::message::SharedObjects,
    pub(crate) handles: Handles,
    pub(crate) tables: Tables,
}

impl From<OutOfMemory> for Failure {
    fn from(_: OutOfMemory) -> Failure {
        Failure::out_of_memory()
    }
}

impl Runtime {
    pub fn new(config: Config, program: Program) -> Result<Runtime, Failure> {
        let tables = Tables::new()?;
        // SAFETY: the mutator starts the mapping, which outlives the heap (see the fields' order).
        let heap = unsafe { Heap::new(config, NonNull::new_unchecked(tables.context().cast()))? };
        Ok(Runtime {
            heap,
            program,
            code_map: CodeMap::default(),
            record_types: RecordTypes::built_in(),
            flat_types: Default::default(),
            failure: None,
            ports: Ports::default(),
            journal: None,
            c_calls: Default::default(),
            epochs: Default::default(),
            symbols: Symbols::default(),
            foreign: WeakSlots::default(),
            shared_objects: Default::default(),
            handles: Handles::default(),
            tables,
        })
    }

    /// Its address never changes.
    #[inline(always)]
    pub fn context(&self) -> *mut Context {
        self.tables.context()
    }

    /// The context, through which natives may use the runtime until it is next used directly.
    #[inline(always)]
    pub fn lend(&mut self) -> *mut Context {
        let context = self.context();
        // SAFETY: the context lives as long as the runtime.
        unsafe { (*context).runtime = self };
        context
    }

    /// Gives [`Value::FAILED`] if it leaves a failure.
    #[inline(always)]
    pub fn call_native(&mut self, native: Native, [a, b, c, d, e]: [Value; MAX_ARGS]) -> Value {
        // SAFETY: the context has just been lent.
        unsafe { native(self.lend(), a, b, c, d, e) }
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.heap.cons(car, cdr)
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.heap.list(items)
    }

    #[inline(always)]
    pub fn float(&mut self, x: f64) -> Value {
        self.heap.float(x)
    }

    pub fn vector(&mut self, items: &[Value]) -> Value {
        self.heap.object(Kind::Vector, items)
    }

    pub fn string(&mut self, text: &str) -> Value {
        if text.is_ascii() {
            return self.heap.raw(Kind::Latin1String, text.as_bytes());
        }
        let chars: Vec<char> = text.chars().collect();
        match chars.iter().map(|&c| u8::try_from(c)).collect::<Result<Vec<u8>, _>>() {
            Ok(bytes) => self.heap.raw(Kind::Latin1String, &bytes),
            Err(_) => self.heap.raw(Kind::WideString, &chars),
        }
    }

    /// The result that stands for all of `values`.
    pub fn values(&mut self, values: &[Value]) -> Value {
        match values {
            [single] => *single,
            _ => self.heap.object(Kind::Values, values),
        }
    }

    /// An opaque object that owns `data`, and drops it on dying. Its field 0 is taken, and `fields`
    /// follow.
    pub fn foreign(&mut self, identity: u32, fields: &[Value], data: Box<dyn Any>) -> Value {
        let index = Value::fixnum(self.foreign.next_index().into());
        let object = self.heap.identified(Kind::Opaque, identity, &[&[index], fields].concat());
        self.foreign.insert(object, data);
        object
    }

    /// Drops `data` when `object` dies. Gives a number for [`Runtime::foreign_object`].
    pub fn attach(&mut self, object: Value, data: Box<dyn Any>) -> usize {
        self.foreign.insert(object, data) as usize
    }

    /// `None` unless [`Runtime::foreign`] made `object` with a `T`.
    #[inline]
    pub fn foreign_data<T: Any>(&mut self, object: Value) -> Option<&mut T> {
        let index = fields(&object, Kind::Opaque)?.first()?.as_fixnum()?;
        let (owner, data) = self.foreign.get_mut(index as usize)?;
        if *owner == object { data.downcast_mut() } else { None }
    }

    /// The object that [`Runtime::foreign`] made with this number in its field 0, if it still lives.
    pub fn foreign_object(&mut self, number: usize) -> Option<Value> {
        let object = self.foreign.get_mut(number)?.0;
        self.heap.revive(object);
        Some(object)
    }

    /// The object through which a program holds the frontend's environment with this number.
    pub fn environment(&mut self, number: u32) -> Value {
        self.heap.identified(
            Kind::Opaque,
            ENVIRONMENT,
            &[Value::FALSE, Value::fixnum(number.into())],
        )
    }

    #[inline(always)]
    pub fn hold(&self, value: Value) -> Handle {
        self.handles.hold(value)
    }

    /// `None` for another runtime's handle.
    #[inline(always)]
    pub fn try_held(&self, handle: &Handle) -> Option<Value> {
        self.handles.get(handle)
    }

    /// Fails for another runtime's handle.
    #[inline]
    pub fn held(&self, handle: &Handle) -> Answer {
        self.handles.get(handle).ok_or_else(|| Failure::error("a value from another VM", &[]))
    }

    pub fn procedure_name(&self, procedure: Value) -> Option<&Name> {
        self.program.functions[function_of(procedure)?].name.as_ref()
    }
}

/// The first clause of a procedure, or `None` for any other value.
#[inline(always)]
pub fn function_of(procedure: Value) -> Option<FuncId> {
    let header = procedure.header().filter(|_| procedure.tag() == junco_gc::tag::CLOSURE)?;
    Some(crate::context::function_at_offset(header.identity()))
}

/// The inverse of [`Runtime::environment`].
pub fn environment_number(object: Value) -> Option<u32> {
    let &[_, number] = fields(&object, Kind::Opaque)? else { return None };
    number
        .as_fixnum()
        .filter(|_| object.header().is_some_and(|header| header.identity() == ENVIRONMENT))
        .map(|number| number as u32)
}

/// The same as comparing [`Value::kind`], in two tests.
#[inline(always)]
pub fn is_a(value: Value, kind: Kind) -> bool {
    // SAFETY: a value with the tag of a kind points at a live header.
    value.tag() == kind.tag() && unsafe { *value.address() } as u8 == kind.header_byte()
}

/// The fields of an object of this kind, which must not be raw. Nothing may store into the object
/// while they are borrowed.
#[inline(always)]
pub fn fields(object: &Value, kind: Kind) -> Option<&[Value]> {
    assert!(matches!(kind.layout(), junco_gc::Layout::Values | junco_gc::Layout::Identified));
    // SAFETY: the header of a live object counts the values that follow it.
    is_a(*object, kind).then(|| unsafe {
        // Spelling out the kind lets the compiler choose how to find the length.
        let header = Header(*object.address() & !0xff | u64::from(kind.header_byte()));
        std::slice::from_raw_parts(object.field_address(0), header.length())
    })
}
