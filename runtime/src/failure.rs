//! Why a primitive or the machine could not go on.

use junco_gc::Value;
use junco_syntax::describe_io_error;
use std::io;

/// What a primitive gives.
pub type Answer = Result<Value, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    Error,
    Type,
    Range,
    Arity,
    Unbound,
    File,
    /// These four are the kinds of `File` that R6RS tells apart. The first irritant is the path.
    FileMissing,
    FileExists,
    FileProtected,
    FileReadOnly,
    /// A port that Scheme serves has run out of input. No program sees this.
    Starved,
    Read,
    /// Code given to `eval` or `load` was rejected.
    Syntax,
    /// Its irritants are not shown: they are the parts of a contract violation.
    Contract,
    /// Standard output is a pipe that nothing reads. The program ends quietly, with code 141.
    ClosedOutput,
    /// The engine collects everything and runs the primitive once more before it raises this.
    Memory,
    Stack,
}

impl FailureKind {
    /// The symbol that `%raise-failure` receives.
    pub fn name(self) -> &'static str {
        match self {
            FailureKind::Error => "error",
            FailureKind::Type => "type",
            FailureKind::Range => "range",
            FailureKind::Arity => "arity",
            FailureKind::Unbound => "unbound",
            FailureKind::File => "file",
            FailureKind::FileMissing => "file-missing",
            FailureKind::FileExists => "file-exists",
            FailureKind::FileProtected => "file-protected",
            FailureKind::FileReadOnly => "file-read-only",
            FailureKind::Starved => "starved",
            FailureKind::Contract => "contract",
            FailureKind::Read => "read",
            FailureKind::Syntax => "syntax",
            FailureKind::ClosedOutput => "closed-output",
            FailureKind::Memory => "memory",
            FailureKind::Stack => "stack",
        }
    }
}

/// An error on its way to `%raise-failure`. Its irritants are no roots, so it must not be kept
/// across a collection. It is boxed so that an [`Answer`] fits in registers.
#[derive(Debug)]
pub struct Failure(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: FailureKind,
    message: String,
    irritants: Vec<Value>,
}

impl Failure {
    /// Users see the message and then each irritant, as `write` shows it.
    #[cold]
    pub fn new(kind: FailureKind, message: impl Into<String>, irritants: &[Value]) -> Failure {
        Failure(Box::new(Details { kind, message: message.into(), irritants: irritants.to_vec() }))
    }

    #[cold]
    pub fn error(message: impl Into<String>, irritants: &[Value]) -> Failure {
        Failure::new(FailureKind::Error, message, irritants)
    }

    /// `expected` is a phrase such as "a pair".
    #[cold]
    pub fn wrong_type(who: &str, expected: &str, given: Value) -> Failure {
        Failure::new(FailureKind::Type, format!("{who}: expected {expected}, given"), &[given])
    }

    #[cold]
    pub fn out_of_range(who: &str, given: Value) -> Failure {
        Failure::new(FailureKind::Range, format!("{who}: argument out of range:"), &[given])
    }

    /// For anything that is no index into a sequence of `length` elements.
    #[cold]
    pub fn bad_index(who: &str, index: Value, length: usize) -> Failure {
        if index.as_fixnum().is_none() && index.kind() != Some(junco_gc::Kind::Bignum) {
            return Failure::wrong_type(who, "an exact integer as index", index);
        }
        let message = format!("{who}: index out of range for length {length}:");
        Failure::new(FailureKind::Range, message, &[index])
    }

    #[cold]
    pub fn file(message: impl Into<String>, irritants: &[Value]) -> Failure {
        Failure::new(FailureKind::File, message, irritants)
    }

    /// For the system's refusal of an operation on the file at `path`.
    #[cold]
    pub fn on_path(who: &str, error: &io::Error, path: Value) -> Failure {
        let kind = match error.kind() {
            io::ErrorKind::NotFound => FailureKind::FileMissing,
            io::ErrorKind::AlreadyExists => FailureKind::FileExists,
            io::ErrorKind::PermissionDenied => FailureKind::FileProtected,
            io::ErrorKind::ReadOnlyFilesystem => FailureKind::FileReadOnly,
            _ => FailureKind::File,
        };
        Failure::new(kind, format!("{who}: {}:", describe_io_error(error)), &[path])
    }

    #[cold]
    pub fn read(message: impl Into<String>, irritants: &[Value]) -> Failure {
        Failure::new(FailureKind::Read, message, irritants)
    }

    #[cold]
    pub fn out_of_memory() -> Failure {
        Failure::new(FailureKind::Memory, "out of memory (--max-heap sets the limit)", &[])
    }

    #[cold]
    pub fn stack_overflow() -> Failure {
        Failure::new(FailureKind::Stack, "stack overflow (--max-stack sets the limit)", &[])
    }

    pub fn kind(&self) -> FailureKind {
        self.0.kind
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn irritants(&self) -> &[Value] {
        &self.0.irritants
    }
}
