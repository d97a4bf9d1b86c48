//! Immutable, shared syntax trees that are safe at any depth.

use junco_syntax::Name;
use junco_syntax::source::Span;
use std::cell::{Cell, OnceCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

/// Runs one level of a recursion, on a new piece of stack if this one is nearly full.
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

thread_local! {
    static LIVE_NODES: Cell<usize> = const { Cell::new(0) };
}

/// How many nodes of any kind this thread holds: a measure of the memory that terms take.
pub fn live_nodes() -> usize {
    LIVE_NODES.get()
}

/// A node of kind `K`, with its place. Places play no part in equality or hashing.
pub struct Tree<K>(Option<Rc<Node<K>>>);

struct Node<K> {
    kind: K,
    span: Span,
    /// Its free variables, once it is sealed.
    sealed: OnceCell<Box<[Name]>>,
    is_value: OnceCell<bool>,
    fingerprint: OnceCell<Fingerprint>,
}

impl<K> Tree<K> {
    pub fn new(kind: K, span: Span) -> Self {
        LIVE_NODES.set(live_nodes() + 1);
        let (sealed, is_value, fingerprint) = Default::default();
        Tree(Some(Rc::new(Node { kind, span, sealed, is_value, fingerprint })))
    }

    fn node(&self) -> &Rc<Node<K>> {
        self.0.as_ref().expect("only `drop` takes the node")
    }

    pub fn span(&self) -> Span {
        self.node().span
    }

    /// A new node at the same place.
    pub fn with(&self, kind: K) -> Self {
        Tree::new(kind, self.span())
    }

    /// Tells this node from every other that is alive.
    pub fn address(&self) -> usize {
        Rc::as_ptr(self.node()) as usize
    }

    /// Notes that nothing around the term binds its free variables, which `free` lists. Substitution
    /// passes such terms by, which keeps them shared: copying them can take time exponential in the
    /// number of steps.
    pub fn seal(&self, free: impl FnOnce() -> Box<[Name]>) {
        if self.sealed().is_none() {
            _ = self.node().sealed.set(free());
        }
    }

    /// The free variables of a term that is sealed.
    pub fn sealed(&self) -> Option<&[Name]> {
        self.node().sealed.get().map(|free| &**free)
    }

    /// Whether this is a value, which `decide` works out from its parts only the first time.
    pub fn is_value_by(&self, decide: impl FnOnce() -> bool) -> bool {
        *self.node().is_value.get_or_init(|| deeper(decide))
    }
}

/// A kind of node whose subtrees are of the same kind.
pub trait Parts: Sized {
    /// A copy with each subtree replaced, from left to right, or `None` for a leaf.
    fn map_parts(&self, replace: impl FnMut(&Tree<Self>) -> Tree<Self>) -> Option<Self>;

    fn for_each_part(&self, mut visit: impl FnMut(&Tree<Self>)) {
        self.map_parts(|part| {
            visit(part);
            part.clone()
        });
    }
}

impl<K: Parts> Tree<K> {
    /// One level of a rewrite: this node with each subtree replaced. It stays shared if they all do.
    pub fn map(&self, mut replace: impl FnMut(&Self) -> Self) -> Self {
        let mut changed = false;
        let mapped = self.map_parts(|part| {
            let replacement = deeper(|| replace(part));
            changed |= replacement.address() != part.address();
            replacement
        });
        mapped.filter(|_| changed).map_or_else(|| self.clone(), |kind| self.with(kind))
    }

    /// This node with another subtree where `part`, which is borrowed from it, stands.
    pub fn replacing(&self, part: &Self, replacement: Self) -> Self {
        self.map(|other| if std::ptr::eq(other, part) { &replacement } else { other }.clone())
    }
}

impl<K> From<K> for Tree<K> {
    fn from(kind: K) -> Self {
        Tree::new(kind, Span::NONE)
    }
}

impl<K> Clone for Tree<K> {
    fn clone(&self) -> Self {
        Tree(self.0.clone())
    }
}

impl<K> Deref for Tree<K> {
    type Target = K;

    fn deref(&self) -> &K {
        &self.node().kind
    }
}

impl<K> Drop for Tree<K> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take().filter(|node| Rc::strong_count(node) == 1) {
            LIVE_NODES.set(live_nodes() - 1);
            deeper(|| drop(last));
        }
    }
}

impl<K: Hash> Tree<K> {
    fn fingerprint(&self) -> Fingerprint {
        *self.node().fingerprint.get_or_init(|| deeper(|| Fingerprint::of(&**self)))
    }
}

impl<K: Hash> Hash for Tree<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint().hash(state);
    }
}

impl<K: Hash> PartialEq for Tree<K> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || self.fingerprint() == other.fingerprint()
    }
}

impl<K: Hash> Eq for Tree<K> {}

/// 128 bits of SipHash, which stand for a structure when it is compared. Walking it would visit a
/// shared part once for each path to it, and a collision is less likely than a hardware fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint([u64; 2]);

impl Fingerprint {
    pub fn of(value: &impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        let first = hasher.finish();
        hasher.write_u8(0);
        Fingerprint([first, hasher.finish()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Hash)]
    enum Shape {
        Leaf(u8),
        Fork(Tree<Shape>, Tree<Shape>),
    }

    fn doubled(leaf: u8, times: usize) -> Tree<Shape> {
        (0..times).fold(Shape::Leaf(leaf).into(), |half, _| Shape::Fork(half.clone(), half).into())
    }

    #[test]
    fn deep_and_shared_trees_are_compared_and_dropped() {
        assert!(doubled(1, 100_000) == doubled(1, 100_000));
        assert!(doubled(1, 100) != doubled(2, 100));
        assert_eq!(live_nodes(), 0);
    }
}
