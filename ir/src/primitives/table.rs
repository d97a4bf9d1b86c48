//! The two macros that make the table of primitives.
//!
//! A row ends with the path of its body in `junco_runtime`, which this crate cannot name. So each
//! file of rows also exports a macro that holds the paths, and the runtime expands that.

/// Defines a file's `TABLE`, and the macro `$natives` that lists its bodies. A row is a call that
/// makes an [`Info`](super::Info) from the name, any methods that refine it, and then `=> body`.
macro_rules! table {
    ($natives:ident: $(
        $($row:ident)::+ ($name:literal $(, $argument:expr)*) $(.$method:ident $values:tt)*
        $(=> $($body:ident)::+)?;
    )*) => {
        pub const TABLE: &[super::Info] =
            &[$($($row)::+($name $(, $argument)*)$(.$method $values)*),*];

        #[doc(hidden)]
        #[macro_export]
        macro_rules! $natives {
            () => { &[$(native!($name $(=> $($body)::+)?)),*] };
        }
    };
}

/// Joins the files' tables, in order.
macro_rules! tables {
    ($($module:ident: $natives:ident,)*) => {
        const TABLES: &[&[Info]] = &[$($module::TABLE),*];

        /// For each table a slice with `native!(name => body)` for each row, or `native!(name)` if
        /// it has no body. The caller defines `native!`.
        #[macro_export]
        macro_rules! natives {
            () => { &[$(junco_ir::$natives!()),*] };
        }
    };
}
