//! The committed header is what cbindgen makes of today's source.

use crate::{project_file, project_path};

const COLUMNS: usize = 120;

fn generate() -> String {
    let mut config = cbindgen::Config::from_file(project_path("cbindgen.toml")).unwrap();
    config.after_includes = Some(format!(
        "\n// The version of this header. tdag_version gives that of the library.\n\
         #define TDAG_VERSION \"{}\"\n\
         #define TDAG_VERSION_MAJOR {}\n\
         #define TDAG_VERSION_MINOR {}\n\
         #define TDAG_VERSION_PATCH {}",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ));
    let bindings = cbindgen::Builder::new().with_config(config).with_src(project_path("src/ffi/mod.rs")).generate();
    let mut header = Vec::new();
    bindings.unwrap().write(&mut header);
    tidy(&String::from_utf8(header).unwrap())
}

/// Drops the `struct` before each parameter's type, and wraps prototypes after a comma.
fn tidy(header: &str) -> String {
    let mut tidy = String::new();
    for line in header.lines() {
        let mut line = line.to_owned();
        if line.ends_with(");") {
            line = line.replace("struct ", "");
            let indent = " ".repeat(line.find('(').unwrap());
            while line.len() > COLUMNS {
                let (first, rest) = line.split_at(line[..COLUMNS].rfind(',').unwrap() + 1);
                tidy += &format!("{first}\n");
                line = format!("{indent}{rest}");
            }
        }
        tidy += &format!("{line}\n");
    }
    tidy
}

#[test]
fn header_is_current() {
    let generated = generate();
    if std::env::var_os("TDAG_UPDATE_HEADER").is_some() {
        std::fs::write(project_path("include/tdag.h"), &generated).unwrap();
    }
    assert!(
        generated == project_file("include/tdag.h"),
        "include/tdag.h is stale: run TDAG_UPDATE_HEADER=1 cargo test --test c_api header"
    );
}
