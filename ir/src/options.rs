//! Which passes run.

macro_rules! passes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal from $level:literal;)*) => {
        /// A pass that can be left out without changing what a program does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass {
            $($(#[$doc])* $variant,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$variant,)*];

            /// Its name for `--disable`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Pass::$variant => $name,)*
                }
            }

            /// The lowest `-O` level at which it runs.
            const fn level(self) -> u8 {
                match self {
                    $(Pass::$variant => $level,)*
                }
            }
        }
    };
}

passes! {
    /// Treats a global that is never assigned as the constant or procedure that defines it.
    Globals = "globals" from 1;
    /// Folds primitives on constants, and tests whose outcome is known.
    Fold = "fold" from 1;
    /// Inlines small procedures.
    Inline = "inline" from 1;
    /// Copies higher-order procedures for known arguments.
    Specialise = "specialise" from 2;
    /// Turns local procedures and self tail calls into jumps.
    Contify = "contify" from 1;
    /// Passes a local procedure's free variables as arguments, in place of a closure.
    Lift = "lift" from 1;
    /// Keeps assigned variables out of the heap where no one can tell.
    PromoteCells = "promote-cells" from 1;
    /// Compiles only the types, paths and callees that the interpreter saw.
    Speculate = "speculate" from 1;
    /// Inlines the calls that ran often, whatever their callee.
    InlineHot = "inline-hot" from 2;
    /// Tries a callee's base case before calling it.
    BaseCases = "base-cases" from 2;
    /// Copies a loop's first round, so that what does not change is done only there.
    Peel = "peel" from 2;
    /// Reuses earlier results and loads.
    ValueNumbering = "value-numbering" from 1;
    /// Removes the checks that types and ranges settle.
    Propagate = "propagate" from 1;
    /// Jumps straight to where a known test would lead.
    JumpThreading = "jump-threading" from 1;
    /// Computes integers of up to 128 bits in raw words, and wraps arithmetic under a mask.
    Words = "words" from 1;
    /// Keeps floats, words and multiple values in registers around loops and joins.
    Unbox = "unbox" from 1;
    /// Computes both ways of a short, unpredictable branch, and selects.
    IfConversion = "if-conversion" from 2;
    /// Hands what one round of a loop stores to the next in a register.
    ForwardStores = "forward-stores" from 2;
    /// Moves what does not change in a loop to the front of it.
    Hoist = "hoist" from 2;
    /// Tests a counted loop's indices and sums once, in front of it.
    RangeChecks = "range-checks" from 2;
    /// Tests in front of a loop that its integers are small, so that none in it can overflow.
    SmallIntegers = "small-integers" from 2;
    /// Does several rounds of a counted loop at once, with vector instructions.
    Vectorise = "vectorise" from 2;
    /// Writes out a loop of a few rounds, and the body of a short counted loop four times over.
    Unroll = "unroll" from 2;
    /// Moves a loop's test to its end.
    Rotate = "rotate" from 2;
    /// Drops a store that is overwritten before anything can look.
    DeadStores = "dead-stores" from 2;
    /// Leaves out the objects that no one sees.
    Escape = "escape" from 2;
    /// Boxes numbers only on the paths that need the box.
    Sink = "sink" from 1;
    /// Compiles a long `case` on integers or characters to one indirect jump.
    JumpTables = "jump-tables" from 1;
    /// On x86-64, fuses loads from the context and tests for overflow with their uses.
    Fuse = "fuse" from 1;
}

impl Pass {
    /// A shorter name that `--disable` also takes.
    pub fn alias(self) -> Option<&'static str> {
        match self {
            Pass::ValueNumbering => Some("share"),
            Pass::JumpThreading => Some("thread"),
            _ => None,
        }
    }

    pub fn named(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name || pass.alias() == Some(name))
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    /// The `-O` level, from 0 to 2.
    pub level: u8,
    pub disabled: Vec<Pass>,
    /// `--unsafe`: compiled code may leave out its checks.
    pub unchecked: bool,
    /// `--check-facts`: compiled code tests every fact that it relies on.
    pub checks_facts: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { level: 2, disabled: Vec::new(), unchecked: false, checks_facts: false }
    }
}

impl Options {
    pub fn runs(&self, pass: Pass) -> bool {
        self.level >= pass.level() && !self.disabled.contains(&pass)
    }
}
