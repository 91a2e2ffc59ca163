//! Gives the shared library a versioned name. Writes only into cargo's target directory.

use std::path::PathBuf;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests compile C for the same target.
    println!("cargo::rustc-env=TDAG_TARGET={}", variable("TARGET"));

    // Cargo hands a dependency's cdylib arguments on to the crates that use it, and their shared
    // libraries must not get our name.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_none() {
        return Ok(());
    }
    let major = variable("CARGO_PKG_VERSION_MAJOR");
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        let name = format!("libtdag.{major}.dylib");
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/{name}");
        link_beside_library(&name, "libtdag.dylib")
    } else {
        let name = format!("libtdag.so.{major}");
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{name}");
        link_beside_library(&name, "libtdag.so")
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

/// A program linked against cargo's output asks the loader for the versioned name, so that name
/// must exist wherever cargo leaves the library.
fn link_beside_library(name: &str, library: &str) -> io::Result<()> {
    // OUT_DIR is PROFILE/build/tdag-HASH/out.
    let out_dir = PathBuf::from(variable("OUT_DIR"));
    let Some(profile) = out_dir.ancestors().nth(3) else { return Ok(()) };
    for directory in [profile.to_owned(), profile.join("deps")].iter().filter(|directory| directory.is_dir()) {
        match std::os::unix::fs::symlink(library, directory.join(name)) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
            _ => {}
        }
    }
    Ok(())
}
