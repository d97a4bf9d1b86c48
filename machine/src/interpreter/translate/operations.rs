//! Chooses the instruction for each operation.

use super::Translator;
use crate::interpreter::bytecode::{Opcode, register_offset};
use junco_gc::{Header, Kind};
use junco_ir::function::{Constant, Op, ValueId};
use junco_ir::primitives::{Intrinsic, MAX_ARGS, Prim};
use junco_runtime::LEAST_FLAT_FIELDS;
use junco_runtime::context::{function_offset, global_offset};

impl Translator<'_> {
    pub(super) fn operation(&mut self, inst: ValueId) {
        let data = &self.function.insts[inst];
        let args = &data.args[..];
        match data.op {
            Op::GlobalGet(id) => {
                let to = self.result(inst);
                self.emit(Opcode::GlobalGet, &[to, global_offset(id) as i32]);
            }
            Op::GlobalSet(id) | Op::GlobalDefine(id) => {
                let is_checked = matches!(data.op, Op::GlobalSet(_));
                let opcode = if is_checked { Opcode::GlobalSet } else { Opcode::GlobalDefine };
                let value = self.operand(args[0]);
                self.emit(opcode, &[global_offset(id) as i32, value]);
                self.end_statement(inst);
            }
            Op::MakeClosure(id) => {
                let identity = function_offset(id) as u32;
                self.make(inst, Header::identified(Kind::Closure, args.len(), identity), args);
            }
            Op::MakeCell => self.make(inst, Header::new(Kind::Cell, 1), args),
            Op::MakeVector => self.make(inst, Header::new(Kind::Vector, args.len()), args),
            Op::MakeValues => self.make(inst, Header::new(Kind::Values, args.len()), args),
            Op::MakeRecord => self.make_record(inst, args[0], &args[1..]),
            Op::ClosureRef(index) => self.load(inst, args[0], Kind::Closure, index),
            Op::CellGet => self.load(inst, args[0], Kind::Cell, 0),
            Op::RecordRef(index) => self.load(inst, args[0], Kind::Record, index),
            Op::ValuesRef(index) => self.load(inst, args[0], Kind::Values, index),
            Op::ClosureInit(index) => self.store(inst, args, Kind::Closure, index),
            Op::CellSet => self.store(inst, args, Kind::Cell, 0),
            Op::RecordSet(index) => self.store(inst, args, Kind::Record, index),
            Op::CheckBound(_) => self.check(inst, Opcode::CheckBound, &[]),
            Op::CheckValues(count) => self.check(inst, Opcode::CheckValues, &[count as i32]),
            Op::Assume(_) => self.end_statement(inst),
            Op::Prim(prim) => match (self.condition(inst), prim.intrinsic()) {
                (Some(condition), _) => self.boolean(inst, condition),
                (None, Some(intrinsic)) if args.len() <= 3 => self.intrinsic(inst, intrinsic, args),
                (None, _) => self.native(inst, prim, args),
            },
            Op::Call | Op::TailCall => self.call(inst, None),
            Op::CallKnown(id) | Op::TailCallKnown(id) => self.call(inst, Some(id)),
            Op::Jump(target) => self.jump(target, args),
            Op::Branch(then, otherwise) => self.branch(args[0], then, otherwise),
            Op::Return => {
                let value = self.operand(args[0]);
                self.emit(Opcode::Return, &[value]);
            }
            Op::Param | Op::Const(_) | Op::Low(_) | Op::Exit(_) => {
                unreachable!("no block of a baseline function holds {:?}", data.op)
            }
        }
    }

    /// Ends an instruction that has no result of its own.
    fn end_statement(&mut self, inst: ValueId) {
        self.release_operands(inst);
        if self.last_use[inst] != 0 {
            let to = self.assign(inst);
            self.load_constant(to, Constant::Void);
        }
    }

    /// A check gives the value that it checked.
    fn check(&mut self, inst: ValueId, opcode: Opcode, details: &[i32]) {
        let value = self.operand(self.function.insts[inst].args[0]);
        self.emit(opcode, &[&[value], details].concat());
        self.release_operands(inst);
        if self.last_use[inst] != 0 {
            let to = self.in_use.take(Some(value));
            self.layout.registers[inst] = to;
            if to != value {
                self.emit(Opcode::Move, &[to, value]);
            }
        }
    }

    fn make(&mut self, inst: ValueId, header: Header, fields: &[ValueId]) {
        let fields = self.operands(fields);
        let (to, count) = (self.result(inst), fields.len() as i32);
        let start = [to, header.0 as i32, (header.0 >> 32) as i32, count];
        self.emit(Opcode::Make, &[&start[..], &fields].concat());
    }

    fn make_record(&mut self, inst: ValueId, record_type: ValueId, fields: &[ValueId]) {
        // Compiled code makes flat records only of a type that it takes for a constant.
        let may_be_flat = fields.len() >= LEAST_FLAT_FIELDS
            && matches!(self.function.insts[record_type].op, Op::GlobalGet(_));
        if let Some(Constant::Fixnum(number)) = self.function.as_constant(record_type) {
            let header = Header::identified(Kind::Record, fields.len(), number as u32);
            return self.make(inst, header, fields);
        }
        let (record_type, fields) = (self.operand(record_type), self.operands(fields));
        let start = [self.result(inst), record_type, fields.len() as i32];
        self.note(inst);
        let opcode = if may_be_flat { Opcode::MakeFlatRecord } else { Opcode::MakeRecord };
        self.emit(opcode, &[&start[..], &fields].concat());
    }

    /// Gives the opcode if the object is a record, whose layout it is to note.
    fn for_records(&mut self, inst: ValueId, kind: Kind, opcode: Opcode) -> Option<Opcode> {
        (kind == Kind::Record).then(|| self.note(inst)).and(Some(opcode))
    }

    fn load(&mut self, inst: ValueId, object: ValueId, kind: Kind, index: u32) {
        let object = self.operand(object);
        let to = self.result(inst);
        let opcode = self.for_records(inst, kind, Opcode::LoadField).unwrap_or(Opcode::Load);
        self.emit(opcode, &[to, object, field_offset(kind, index)]);
    }

    fn store(&mut self, inst: ValueId, args: &[ValueId], kind: Kind, index: u32) {
        let (object, value) = (self.operand(args[0]), self.operand(args[1]));
        let opcode = self.for_records(inst, kind, Opcode::StoreField).unwrap_or(Opcode::Store);
        self.emit(opcode, &[object, field_offset(kind, index), value]);
        self.end_statement(inst);
    }

    fn native(&mut self, inst: ValueId, prim: Prim, args: &[ValueId]) {
        let args = self.padded_operands(args, MAX_ARGS);
        let start = [self.result(inst), prim.0.into()];
        self.emit(Opcode::Native, &[&start[..], &args].concat());
    }

    /// Natives ignore what they are passed beyond their arguments, so any register will do there.
    fn padded_operands(&mut self, args: &[ValueId], count: usize) -> Vec<i32> {
        let mut operands = self.operands(args);
        operands.resize(count, register_offset(0));
        operands
    }

    fn intrinsic(&mut self, inst: ValueId, intrinsic: Intrinsic, args: &[ValueId]) {
        let (opcode, mut operands) = match self.with_small_operand(intrinsic, args) {
            Some((opcode, value, word)) => (opcode, vec![self.operand(value), word]),
            None => match quick_opcode(intrinsic) {
                Some(opcode) => (opcode, self.operands(args)),
                None => (Opcode::General, self.padded_operands(args, 3)),
            },
        };
        let is_statement = !opcode.has_result();
        if !is_statement {
            operands.insert(0, self.result(inst));
        }
        self.note(inst);
        self.emit_intrinsic(opcode, intrinsic, &operands);
        if is_statement {
            self.end_statement(inst);
        }
    }

    fn with_small_operand(
        &self,
        intrinsic: Intrinsic,
        args: &[ValueId],
    ) -> Option<(Opcode, ValueId, i32)> {
        let with = |opcode, value, small| Some((opcode, value, self.small_fixnum(small)?));
        match (intrinsic, args) {
            (Intrinsic::Add, &[a, b]) => {
                with(Opcode::AddSmall, a, b).or_else(|| with(Opcode::AddSmall, b, a))
            }
            (Intrinsic::Subtract, &[a, b]) => with(Opcode::SubtractSmall, a, b),
            _ => None,
        }
    }
}

/// From the tagged pointer.
fn field_offset(kind: Kind, index: u32) -> i32 {
    (8 + 8 * index) as i32 - kind.tag() as i32
}

fn quick_opcode(intrinsic: Intrinsic) -> Option<Opcode> {
    macro_rules! same_name {
        ($($name:ident)*) => {
            match intrinsic {
                $(Intrinsic::$name => Some(Opcode::$name),)*
                _ => None,
            }
        };
    }
    same_name! {
        Add Subtract Multiply Divide Quotient Remainder Modulo BitAnd Cons Car Cdr SetCar SetCdr
        VectorLength VectorRef VectorSet StringLength StringRef StringSet BytevectorRef BytevectorSet
        F64VectorRef F64VectorSet CharToInteger
    }
}
