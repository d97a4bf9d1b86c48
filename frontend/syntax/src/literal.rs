//! Quoted data, held flat so that any depth, sharing and cycles need no recursion.

use crate::Name;
use crate::element::Element;
use dashu_int::IBig;
use dashu_ratio::Relaxed;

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
#[derive(Clone, Debug, PartialEq)]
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

#[derive(Clone, Debug, PartialEq)]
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
