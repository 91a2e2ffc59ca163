"""Each release's own tests of its interface still compile against today's, whatever has become of them since."""

import shlex
import subprocess
import unittest

from support import ROOT, SCRATCH, installed_environment, run

RELEASES = ("d7eb2d5",)


def has_commit(commit: str) -> bool:
    return subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True, check=False).returncode == 0


@unittest.skipUnless(all(map(has_commit, RELEASES)), "needs the project's history")
class Released(unittest.TestCase):
    def test_c_cpp_and_go(self):
        installed = installed_environment()
        flags = shlex.split(run("pkg-config", "--cflags", "--libs", "tdag", **installed))
        for release in RELEASES:
            old = SCRATCH / release
            old.mkdir()
            run("git", "archive", "--output", old / "source.tar", release, "c-tests", "bindings/go", cwd=ROOT)
            run("tar", "xf", "source.tar", cwd=old)

            tests = old / "c-tests"
            run("cc", "-std=c99", "-Werror", "-pthread", *tests.rglob("*.c"), "-o", "suites", *flags, cwd=old)
            run("./suites", "abi", cwd=old, **installed)
            run("c++", "-std=c++17", "-Werror", tests / "wrapper.cpp", "-o", "wrapper", *flags, cwd=old)
            run("./wrapper", cwd=old, **installed)

            module = old / "bindings/go"
            for source in (ROOT / "bindings/go").glob("*.go"):
                if not source.name.endswith("_test.go"):
                    (module / source.name).write_text(source.read_text())
            run("go", "vet", ".", cwd=module, **installed)
