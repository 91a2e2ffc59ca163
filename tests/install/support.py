"""What the installation tests share. Everything is made once, in a directory outside the checkout.

Run them with `scripts/test install source`, which sets TDAG_BUILD to a finished CMake build and TDAG_GIT_URL to a
repository of the checkout.
"""

import atexit
import functools
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["TDAG_BUILD"])
GIT_URL = os.environ["TDAG_GIT_URL"]
VERSION = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[1]
SONAME = f"libtdag.so.{VERSION.split('.')[0]}"

SCRATCH = Path(tempfile.mkdtemp(prefix="tdag-install-"))
atexit.register(shutil.rmtree, SCRATCH)

QUICKSTART_OUTPUT = "2 and 3 meet at node 1, labelled 20\n"
SEARCH_OUTPUT = "book has a price\npen has a price\n"


def run(*command: object, cwd: Path = SCRATCH, **variables: object) -> str:
    """Runs a command that must succeed, with more environment variables, and returns its output."""
    inherited = {
        name: value for name, value in os.environ.items() if name not in ("LD_LIBRARY_PATH", "CARGO_TARGET_DIR")
    }
    environment = inherited | {name: str(value) for name, value in variables.items()}
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{' '.join(words)} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def dynamic_entries(binary: Path, tag: str) -> list[str]:
    return re.findall(rf"^ +{tag} +(\S+)", run("objdump", "-p", binary), re.MULTILINE)


@functools.cache
def prefix() -> Path:
    """An installation that has been moved since it was made."""
    run("cmake", "--install", BUILD, "--prefix", SCRATCH / "first-prefix")
    return (SCRATCH / "first-prefix").rename(SCRATCH / "prefix")


def library_dir() -> Path:
    return next(prefix().rglob(SONAME)).parent


def installed_environment() -> dict[str, Path]:
    return {"PKG_CONFIG_PATH": library_dir() / "pkgconfig", "LD_LIBRARY_PATH": library_dir()}


def clone(name: str) -> Path:
    run("git", "clone", GIT_URL, name)
    return SCRATCH / name


class ConsumerTest(unittest.TestCase):
    def build_consumer(self, name: str, *options: str, **variables: object) -> Path:
        """Builds consumer/ with these CMake options, runs its programs, and returns its build directory."""
        source, build = SCRATCH / f"{name}-source", SCRATCH / name
        shutil.copytree(ROOT / "tests/install/consumer", source)
        for example in ("quickstart.c", "search.cpp"):
            shutil.copy(ROOT / "examples" / example, source)
        run("cmake", "-S", source, "-B", build, *options, **variables)
        run("cmake", "--build", build, "--parallel", 2, **variables)

        self.assertEqual(run(build / "shared"), QUICKSTART_OUTPUT)
        self.assertEqual(run(build / "static"), QUICKSTART_OUTPUT)
        self.assertEqual(run(build / "search"), SEARCH_OUTPUT)
        self.assertIn(SONAME, dynamic_entries(build / "shared", "NEEDED"))
        self.assertNotIn(SONAME, dynamic_entries(build / "static", "NEEDED"))
        self.assertIn("Total Tests: 0", run("ctest", "--show-only", cwd=build))
        return build
