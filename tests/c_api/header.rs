//! The committed header is what cbindgen makes of today's source, and the C suites cover it.

use std::collections::BTreeSet;

use crate::{c_files, project_file, project_path};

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

/// The words that start with the library's prefix, outside comments.
fn names(source: &str) -> BTreeSet<String> {
    let code = source.lines().map(|line| line.split("// ").next().unwrap());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    words.filter(|word| word.starts_with("tdag_") || word.starts_with("TDAG_")).map(str::to_owned).collect()
}

#[test]
fn the_c_suites_freeze_and_use_every_name() {
    let mut declared = names(&project_file("include/tdag.h"));
    declared.retain(|name| name != "TDAG_H" && !name.starts_with("TDAG_VERSION"));
    assert!(declared.contains("tdag_nca") && declared.contains("TDAG_ERR_CYCLE"));

    let (abi, others): (Vec<_>, Vec<_>) =
        [c_files("c-tests"), c_files("c-tests/suites")].concat().into_iter().partition(|path| path.ends_with("abi.c"));
    let missing = |files: Vec<_>| -> Vec<String> {
        let present = names(&files.iter().map(project_file).collect::<String>());
        declared.difference(&present).cloned().collect()
    };
    assert_eq!(missing(others), [""; 0], "no suite uses these");
    // abi.c spells the scalar types out, so that it notices when one of them changes.
    assert_eq!(missing(abi), ["tdag_label", "tdag_node", "tdag_status"], "add new names to c-tests/suites/abi.c");
}
