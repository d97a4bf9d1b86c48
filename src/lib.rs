//! junco: a JIT compiler for R7RS Scheme.
