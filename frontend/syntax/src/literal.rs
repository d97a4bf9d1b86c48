//! Quoted data, held flat so that any depth, sharing and cycles need no recursion.

use crate::Name;
use crate::element::Element;
use crate::number::parse_number;
use dashu_int::IBig;
use dashu_ratio::Relaxed;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Integer(IBig),
    /// In lowest terms, and never whole.
    Ratio(Relaxed),
    Float(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Real(Real),
    /// The imaginary part is never an exact zero.
    Complex(Box<(Real, Real)>),
}

/// One datum. Containers name their elements by index in [`Literal::nodes`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Node {
    Null,
    /// The unspecified value.
    Void,
    Boolean(bool),
    Char(char),
    Number(Number),
    Symbol(Name),
    String(Name),
    /// A bytevector, or another of SRFI 4's vectors, as bytes.
    NumericVector(Element, Vec<u8>),
    Pair(u32, u32),
    Vector(Vec<u32>),
    /// A run-time object in data given to `eval`, by the index of the literal slot that holds it.
    Opaque(u32),
}

impl Node {
    /// For two atoms, what `equal?` says of them. Unlike `==`, it tells 0.0 from -0.0, and finds a
    /// NaN equal to itself.
    pub fn is_equal(&self, other: &Node) -> bool {
        let same = |a: &Real, b: &Real| match (a, b) {
            (Real::Float(a), Real::Float(b)) => {
                a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
            }
            _ => a == b,
        };
        match (self, other) {
            (Node::Number(Number::Real(a)), Node::Number(Number::Real(b))) => same(a, b),
            (Node::Number(Number::Complex(a)), Node::Number(Number::Complex(b))) => {
                same(&a.0, &b.0) && same(&a.1, &b.1)
            }
            _ => self == other,
        }
    }
}

/// A number is stored as it is written.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Number, D::Error> {
        let text = <&str>::deserialize(deserializer)?;
        parse_number(text, 10).ok_or_else(|| de::Error::custom("not a number"))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Literal {
    pub nodes: Vec<Node>,
    pub root: u32,
}

impl Literal {
    pub fn atom(node: Node) -> Self {
        Literal { nodes: vec![node], root: 0 }
    }

    pub fn root(&self) -> &Node {
        &self.nodes[self.root as usize]
    }
}
