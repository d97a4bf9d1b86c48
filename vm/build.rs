//! Expands the built-in Scheme libraries into an image, so that starting junco reads no source.

use junco_ir::primitives::Prim;
use std::env::var_os;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    // A relative path stays right when a checkout is moved along with its build.
    let mut folder = PathBuf::from("../runtime/lib");
    if !folder.is_dir() {
        folder = var_os("DEP_JUNCO_LIBRARIES_FOLDER").ok_or("no library folder")?.into();
    }
    println!("cargo::rerun-if-changed={}", folder.display());
    let built = junco_frontend::image::build(&folder, Prim::for_frontend())?;
    for line in built.problems.iter().flat_map(|problem| problem.lines()) {
        println!("cargo::error={line}");
    }
    let output = PathBuf::from(var_os("OUT_DIR").ok_or("no output folder")?);
    Ok(std::fs::write(output.join("libraries.image"), built.bytes)?)
}
