//! Gives the shared library a versioned name.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The tests compile C for the same target.
    println!("cargo::rustc-env=TDAG_TARGET={}", variable("TARGET"));

    // `rustc-link-arg-cdylib` would reach the shared libraries of the crates that depend on us, and
    // give them our name. These arguments stay in this package.
    let major = variable("CARGO_PKG_VERSION_MAJOR");
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        let name = format!("libtdag.{major}.dylib");
        println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/{name}");
        link_beside_library(&name, "libtdag.dylib");
    } else {
        let name = format!("libtdag.so.{major}");
        println!("cargo::rustc-link-arg=-Wl,-soname,{name}");
        // The later name counts, so that the command does not pass for the library.
        println!("cargo::rustc-link-arg-bins=-Wl,-soname,tdag");
        link_beside_library(&name, "libtdag.so");
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

/// A program linked against cargo's output asks the loader for the versioned name. Cargo does not say
/// where that output goes, and promises no layout above `OUT_DIR`, so this is a convenience that may
/// fail in silence. The CMake build makes its own links.
fn link_beside_library(name: &str, library: &str) {
    // Cargo sets this while it compiles a package that the user chose, and not for a dependency.
    let (Some(_), Some(out_dir)) = (option_env!("CARGO_PRIMARY_PACKAGE"), env::var_os("OUT_DIR")) else { return };
    let scripts = Path::new(&out_dir).ancestors().take(4).find(|folder| folder.ends_with("build"));
    let Some(profile) = scripts.and_then(Path::parent) else { return };
    for folder in [profile.to_owned(), profile.join("deps")] {
        let _ = std::os::unix::fs::symlink(library, folder.join(name));
    }
}
