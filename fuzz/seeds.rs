//! Writes each target's seeds into its folder under the folder that is given.

use std::path::PathBuf;

// It defines the hooks that instrumented code calls.
use libfuzzer_sys as _;

fn main() -> std::io::Result<()> {
    let corpus = PathBuf::from(std::env::args_os().nth(1).expect("a folder for the corpus"));
    for target in tdag_fuzz::checks::TARGETS {
        let folder = corpus.join(target.name);
        std::fs::create_dir_all(&folder)?;
        for (number, seed) in (target.seeds)().into_iter().enumerate() {
            std::fs::write(folder.join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}
