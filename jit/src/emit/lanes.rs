//! Vector instructions. Between operations every value of lanes is held as sixteen bytes.

use super::Emitter;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32X4, F64X2, I8X16};
use cranelift_codegen::ir::{self as clif, Endianness, InstBuilder, MemFlagsData};
use junco_ir::function::ValueId;
use junco_ir::low::{Element, FloatOp, LaneOp, Place, Sign, WordOp};

pub const LANES: clif::Type = I8X16;

/// The integer type of this many bytes.
pub fn integer_type(bytes: usize) -> clif::Type {
    clif::Type::int_with_byte_size(bytes as u16).expect("an element has the size of an integer")
}

/// Sixteen bytes, as elements of this type.
fn vector_of(element: Element) -> clif::Type {
    match element {
        Element::F32 => F32X4,
        Element::F64 => F64X2,
        _ => vector_of_integers(element.size()),
    }
}

fn vector_of_integers(bytes: usize) -> clif::Type {
    integer_type(bytes).by(LANES.bytes() / bytes as u32).expect("a vector holds such integers")
}

/// For memory that is known to exist, at any alignment.
pub fn unaligned() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}

impl Emitter<'_> {
    fn viewed_as(&mut self, kind: clif::Type, lanes: clif::Value) -> clif::Value {
        if self.cursor.func.dfg.value_type(lanes) == kind {
            return lanes;
        }
        self.cursor.ins().bitcast(
            kind,
            MemFlagsData::new().with_endianness(Endianness::Little),
            lanes,
        )
    }

    /// `number` gives the integer for each position.
    fn constant_lanes(&mut self, lane: Element, number: impl Fn(i64) -> i64) -> clif::Value {
        let positions = 0..i64::from(LANES.bytes()) / lane.size() as i64;
        let bytes = positions
            .flat_map(|position| number(position).to_le_bytes().into_iter().take(lane.size()));
        let constant = self.cursor.func.dfg.constants.insert(bytes.collect());
        self.cursor.ins().vconst(LANES, constant)
    }

    fn splat(&mut self, lane: Element, mut number: clif::Value) -> clif::Value {
        let kind = vector_of(lane);
        if lane.size() < 8 {
            number = self.cursor.ins().ireduce(kind.lane_type(), number);
        }
        self.cursor.ins().splat(kind, number)
    }

    pub(super) fn lane_op(&mut self, op: LaneOp, lane: Element, args: &[ValueId]) -> clif::Value {
        let kind = vector_of(lane);
        if let (LaneOp::Splat, Some(n)) = (op, self.unit.word_constant(args[0])) {
            return self.constant_lanes(lane, |_| n);
        }
        let mut operands = self.registers(args);
        for operand in &mut operands {
            if self.cursor.func.dfg.value_type(*operand) == LANES {
                *operand = self.viewed_as(kind, *operand);
            }
        }
        let (a, b) = (operands[0], operands[1.min(args.len() - 1)]);
        let ins = self.cursor.ins();
        let result = match op {
            LaneOp::Splat => self.splat(lane, a),
            LaneOp::Count => {
                let (first, positions) =
                    (self.splat(lane, a), self.constant_lanes(lane, |position| position));
                let positions = self.viewed_as(kind, positions);
                self.cursor.ins().iadd(first, positions)
            }
            LaneOp::Integer(WordOp::Add) => ins.iadd(a, b),
            LaneOp::Integer(WordOp::Subtract) => ins.isub(a, b),
            LaneOp::Integer(WordOp::Multiply) => ins.imul(a, b),
            LaneOp::Integer(WordOp::And) => ins.band(a, b),
            LaneOp::Integer(WordOp::Or) => ins.bor(a, b),
            LaneOp::Integer(WordOp::Xor) => ins.bxor(a, b),
            LaneOp::Integer(WordOp::ShiftLeft) => ins.ishl(a, b),
            LaneOp::Integer(WordOp::ShiftRight(Sign::Signed)) => ins.sshr(a, b),
            LaneOp::Integer(WordOp::ShiftRight(Sign::Unsigned)) => ins.ushr(a, b),
            LaneOp::Integer(op) => unreachable!("lanes have no {op:?}"),
            LaneOp::Float(op @ (FloatOp::Sin | FloatOp::Cos | FloatOp::Exp)) => {
                unreachable!("lanes have no {op:?}")
            }
            LaneOp::Float(op) => self.float_op(op, a, b),
            LaneOp::SelectLess if args[2..] == args[..2] => ins.smin(a, b),
            LaneOp::SelectLess if args[2..] == [args[1], args[0]] => ins.smax(a, b),
            LaneOp::SelectLess | LaneOp::SelectEqual => {
                let code =
                    if op == LaneOp::SelectLess { IntCC::SignedLessThan } else { IntCC::Equal };
                let mask = ins.icmp(code, a, b);
                self.cursor.ins().bitselect(mask, operands[2], operands[3])
            }
            LaneOp::AddPairs(sign) => {
                let (low, high) = match sign {
                    Sign::Signed => (ins.swiden_low(a), self.cursor.ins().swiden_high(a)),
                    Sign::Unsigned => (ins.uwiden_low(a), self.cursor.ins().uwiden_high(a)),
                };
                self.cursor.ins().iadd(low, high)
            }
            LaneOp::Total => {
                let [low, high] = [0, 1].map(|lane| self.cursor.ins().extractlane(a, lane));
                return self.cursor.ins().iadd(low, high);
            }
        };
        self.viewed_as(LANES, result)
    }

    pub(super) fn load_lanes(
        &mut self,
        element: Element,
        lane: Element,
        args: &[ValueId],
    ) -> clif::Value {
        let (base, offset) = self.address(Place::Numeric(element), args);
        let bytes = LANES.bytes() as usize * element.size() / lane.size();
        let is_signed = element.bounds().is_some_and(|(least, _)| least < 0);
        let (ins, flags) = (self.cursor.ins(), unaligned());
        let mut lanes = match (bytes, element) {
            (16, _) => ins.load(vector_of(element), flags, base, offset),
            (8, Element::U8) => ins.uload8x8(flags, base, offset),
            (8, Element::S8) => ins.sload8x8(flags, base, offset),
            (8, Element::U16) => ins.uload16x4(flags, base, offset),
            (8, Element::S16) => ins.sload16x4(flags, base, offset),
            (8, Element::U32) => ins.uload32x2(flags, base, offset),
            (8, Element::S32) => ins.sload32x2(flags, base, offset),
            _ => {
                let packed = ins.load(integer_type(bytes), flags, base, offset);
                let lanes = self.cursor.ins().scalar_to_vector(vector_of_integers(bytes), packed);
                self.viewed_as(vector_of(element), lanes)
            }
        };
        while self.cursor.func.dfg.value_type(lanes) != vector_of(lane) {
            lanes = match element {
                Element::F32 => self.cursor.ins().fvpromote_low(lanes),
                _ if is_signed => self.cursor.ins().swiden_low(lanes),
                _ => self.cursor.ins().uwiden_low(lanes),
            };
        }
        self.viewed_as(LANES, lanes)
    }

    pub(super) fn store_lanes(&mut self, element: Element, lane: Element, args: &[ValueId]) {
        let mut stored = self.register(args[2]);
        let (size, stride) = (element.size(), lane.size());
        if element == Element::F32 {
            let doubles = self.viewed_as(F64X2, stored);
            stored = self.cursor.ins().fvdemote(doubles);
        } else if size < stride {
            // Gathers the low bytes of each lane.
            let sources: Vec<u8> =
                (0..16).map(|at| ((at / size * stride + at % size) % 16) as u8).collect();
            let mask = self.cursor.func.dfg.immediates.push(sources.into());
            stored = self.cursor.ins().shuffle(stored, stored, mask);
        }
        if size < stride {
            let parts = self.viewed_as(vector_of_integers(16 * size / stride), stored);
            stored = self.cursor.ins().extractlane(parts, 0);
        }
        let (base, offset) = self.address(Place::Numeric(element), args);
        self.cursor.ins().store(unaligned(), stored, base, offset);
    }
}
