//! Tells the `junco` crate's build script where the Scheme libraries are, since they are packaged here.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=folder={}/lib", env!("CARGO_MANIFEST_DIR"));
}
