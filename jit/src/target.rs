//! The processors that code is made for, and Cranelift's settings.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Triple, triple};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Architecture {
    X86_64,
    AArch64,
}

impl Architecture {
    pub const HOST: Architecture =
        if cfg!(target_arch = "aarch64") { Architecture::AArch64 } else { Architecture::X86_64 };

    pub(crate) fn isa(self) -> OwnedTargetIsa {
        let mut flags = settings::builder();
        for (name, value) in [
            // Its optimiser finds little that ours has left, and would move addresses past calls.
            ("opt_level", "none"),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let mut builder = isa::lookup(self.triple()).expect("both back ends are built in");
        for (feature, _) in self.features().into_iter().filter(|&(_, present)| present) {
            builder.enable(feature).expect("Cranelift knows this feature");
        }
        builder.finish(settings::Flags::new(flags)).expect("the settings agree")
    }

    fn triple(self) -> Triple {
        match self {
            _ if self == Architecture::HOST => Triple::host(),
            Architecture::X86_64 => triple!("x86_64-unknown-linux-gnu"),
            Architecture::AArch64 => triple!("aarch64-unknown-linux-gnu"),
        }
    }

    /// The optional instructions that emitted code can use, and whether it may.
    fn features(self) -> Vec<(&'static str, bool)> {
        macro_rules! x86_features {
            ($($flag:literal = $name:tt),*) => {{
                #[cfg(target_arch = "x86_64")]
                let features = vec![$(($flag, std::is_x86_feature_detected!($name))),*];
                #[cfg(not(target_arch = "x86_64"))]
                let features = vec![$(($flag, true)),*];
                features
            }};
        }
        match self {
            Architecture::AArch64 => Vec::new(),
            Architecture::X86_64 => x86_features!(
                "has_sse3" = "sse3",
                "has_ssse3" = "ssse3",
                "has_sse41" = "sse4.1",
                "has_sse42" = "sse4.2",
                "has_avx" = "avx",
                "has_bmi1" = "bmi1",
                "has_bmi2" = "bmi2"
            ),
        }
    }
}
