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
        match self {
            // Without them the code keeps to the instructions that every such processor has.
            _ if self == Architecture::HOST => {
                _ = cranelift_native::infer_native_flags(&mut builder)
            }
            Architecture::X86_64 => builder.enable("x86-64-v3").expect("Cranelift has this preset"),
            Architecture::AArch64 => {}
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
}
