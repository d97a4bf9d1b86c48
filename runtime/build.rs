//! Tells the `junco` crate's build script where the Scheme libraries are, since they are packaged here.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let package = std::env::var("CARGO_MANIFEST_DIR").expect("cargo names the package's folder");
    println!("cargo::metadata=folder={package}/lib");
}
