"""The ways in that compile the source, from a git URL or a copy. They use cargo's dev profile."""

import functools
import os
import re
import shutil
import unittest
from pathlib import Path

from support import GIT_URL, ROOT, SCRATCH, VERSION, ConsumerTest, clone, dynamic_entries, run

# Where the FetchContent test's cargo builds by default. The others are sent there too, and each
# compiles tdag afresh but reuses the dependencies.
TARGET_DIR = SCRATCH / "fetch/_deps/tdag-build/cargo"


@functools.cache
def cargo_environment() -> dict[str, object]:
    """Cargo as the user has it, but keeping its clones of our throwaway repository in the scratch directory."""
    home = SCRATCH / "cargo-home"
    home.mkdir()
    for entry in Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")).iterdir():
        if entry.name != "git":
            (home / entry.name).symlink_to(entry)
    return {"CARGO_HOME": home, "CARGO_PROFILE_DEV_DEBUG": 0, "CARGO_INCREMENTAL": 1}


def cargo(*arguments: object, cwd: Path = SCRATCH) -> str:
    return run("cargo", *arguments, cwd=cwd, CARGO_TARGET_DIR=TARGET_DIR, **cargo_environment())


class CMake(ConsumerTest):
    def test_fetch_content(self):
        build = self.build_consumer(
            "fetch", f"-DGIT_URL={GIT_URL}", "-DTDAG_CARGO_PROFILE=dev", **cargo_environment()
        )
        self.assertTrue((TARGET_DIR / "debug/libtdag.a").is_file())
        self.assertEqual(run("git", "status", "--porcelain", "--ignored", cwd=build / "_deps/tdag-src"), "")

    def test_the_packaged_crate_in_a_cargo_workspace_is_rebuilt_when_its_source_changes(self):
        cargo("package", "--locked", "--no-verify", cwd=clone("package"))
        source = SCRATCH / "their workspace/subdirectory with spaces"
        source.mkdir(parents=True)
        run("tar", "xf", TARGET_DIR / f"package/tdag-{VERSION}.crate", "--strip-components=1", cwd=source)
        self.assertTrue((source / "LICENSE-MIT").is_file() and (source / "LICENSE-APACHE").is_file())
        (source.parent / "Cargo.toml").write_text("[workspace]\n")
        options = (f"-DSOURCE_DIR={source}", "-DTDAG_CARGO_PROFILE=dev", f"-DTDAG_CARGO_TARGET_DIR={TARGET_DIR}")
        build = self.build_consumer("subdirectory", *options, **cargo_environment())

        linked = (build / "static").stat().st_mtime_ns
        run("cmake", "--build", build, **cargo_environment())
        self.assertEqual((build / "static").stat().st_mtime_ns, linked)

        status = source / "src/ffi/status.rs"
        status.write_text(status.read_text().replace('c"success"', 'c"the source has changed"'))
        run("cmake", "--build", build, **cargo_environment())
        for binary in (build / "static", build / "tdag/lib/libtdag.so"):
            self.assertTrue(b"the source has changed" in binary.read_bytes(), binary)


class Cargo(unittest.TestCase):
    def test_install_from_git(self):
        cargo("install", "--git", GIT_URL, "tdag", "--locked", "--debug", "--root", SCRATCH / "cargo-root")
        self.assertIn(VERSION, run(SCRATCH / "cargo-root/bin/tdag", "--version"))

    def test_a_crate_that_holds_a_copy_runs_and_does_not_inherit_our_soname(self):
        crate = SCRATCH / "dependent"
        shutil.copytree(ROOT / "tests/install/dependent", crate)
        shutil.copy(ROOT / "Cargo.lock", crate)
        (crate / "Cargo.toml.in").rename(crate / "Cargo.toml")
        clone("dependent/vendor/tdag")
        # The copy is a member of the workspace, so this makes it a primary package too.
        cargo("build", "--workspace", "--no-default-features", cwd=crate)
        self.assertEqual(run(TARGET_DIR / "debug/dependent"), "1\n")
        self.assertEqual(dynamic_entries(TARGET_DIR / "debug/libdependent.so", "SONAME"), [])


class Licences(unittest.TestCase):
    # Each asks for no more than that its notice is kept.
    PERMISSIVE = frozenset(
        ("MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "bzip2-1.0.6", "ISC", "Unicode-3.0", "Zlib")
    )

    def permissive(self, expression: str) -> bool:
        """Whether an SPDX expression can be met by permissive licences alone."""
        while group := re.search(r"\(([^()]*)\)", expression):
            expression = expression.replace(group[0], "MIT" if self.permissive(group[1]) else "other")
        choices = re.split(" OR |/", expression)
        return any(self.PERMISSIVE.issuperset(choice.split(" AND ")) for choice in choices)

    def test_the_check_reads_expressions(self):
        self.assertTrue(self.permissive("(GPL-3.0 OR MIT) AND BSD-3-Clause"))
        self.assertFalse(self.permissive("(Apache-2.0 OR MIT) AND GPL-3.0"))
        self.assertFalse(self.permissive(""))

    def test_every_dependency_allows_ours(self):
        options = ("--locked", "--all-features", "--edges=no-dev", "--prefix=none", "--no-dedupe", "--format={l}\t{p}")
        crates = set(run("cargo", "tree", *options, cwd=ROOT).splitlines())
        self.assertGreater(len(crates), 1)
        self.assertEqual([crate for crate in crates if not self.permissive(crate.split("\t")[0])], [])
