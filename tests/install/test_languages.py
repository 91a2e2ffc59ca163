"""Go, Python and Julia, against the installed library."""

import re
import shutil
import sys
import unittest

from support import ROOT, SCRATCH, SONAME, clone, installed_environment, library_dir, run

HEADER = re.sub(r"//.*", "", (ROOT / "include/tdag.h").read_text())


class Go(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.module = clone("go") / "bindings/go"

    def test_vet_and_race(self):
        run("go", "vet", "./...", cwd=self.module, **installed_environment())
        # The strictest check of cgo's pointer rules became a build setting in Go 1.21.
        minor = int(re.search(r"go1\.(\d+)", run("go", "version"))[1])
        strict = {"GODEBUG": "cgocheck=2"} if minor < 21 else {"GOEXPERIMENT": "cgocheck2"}
        output = run("go", "test", "-race", "-count=1", "./...", cwd=self.module, **installed_environment(), **strict)
        self.assertRegex(output, r"^ok\s+tdag\s+[\d.]+s\n$")

    def test_a_program_in_another_module(self):
        program = SCRATCH / "go-program"
        program.mkdir()
        shutil.copy(ROOT / "examples/quickstart.go", program)
        run("go", "mod", "init", "program", cwd=program)
        run("go", "mod", "edit", "-require=tdag@v0.0.0", f"-replace=tdag={self.module}", cwd=program)
        run("go", "vet", ".", cwd=program, **installed_environment())
        self.assertEqual(run("go", "run", ".", cwd=program, **installed_environment()), "[0 2 1] true\n")

    def test_every_status_has_a_name(self):
        statuses = r"TDAG_ERR_\w+"
        self.assertEqual(re.findall(statuses, (self.module / "errors.go").read_text()), re.findall(statuses, HEADER))


class Python(unittest.TestCase):
    def test_example(self):
        script = shutil.copy(ROOT / "examples/quickstart.py", SCRATCH)
        expected = "2 and 3 meet at node 1\ndepths: [0, 1, 2, 2, 1]\nrefused: a second root at position 2\n"
        self.assertEqual(run(sys.executable, script, **installed_environment()), expected)


JULIA_TYPES = {
    "void": "Cvoid",
    "char": "UInt8",
    "size_t": "Csize_t",
    "int32_t": "Int32",
    "uint32_t": "UInt32",
    "uint64_t": "UInt64",
    "tdag_error": "TdagError",
    "tdag_tree": "Cvoid",
    "tdag_options": "Cvoid",
    "tdag_reader": "Cvoid",
    "tdag_result": "Cvoid",
}
TYPEDEFS = {name: plain for plain, name in re.findall(r"typedef (\w+_t) (\w+);", HEADER)}


def julia_type(declaration: str) -> str:
    """The Julia type for a C declaration such as `const tdag_node *xs`."""
    if declaration.startswith("const char *"):
        return "Ptr{Cstring}" if declaration.count("*") == 2 else "Cstring"
    base = declaration.removeprefix("const ").split()[0]
    pointers = declaration.count("*")
    return "Ptr{" * pointers + JULIA_TYPES[TYPEDEFS.get(base, base)] + "}" * pointers


class Julia(unittest.TestCase):
    SOURCE = (ROOT / "examples/quickstart.jl").read_text()

    def test_ccall_signatures_match_the_header(self):
        calls = re.findall(r"ccall\(\(:(\w+), libtdag\),\s*(\w+),\s*\(([^)]*)\)", self.SOURCE)
        self.assertEqual(len(calls), self.SOURCE.count("ccall("))
        self.assertGreaterEqual(len(calls), 5)
        for name, result, parameters in calls:
            declared = re.search(rf"^([\w *]+[ *]){name}\(([^)]*)\);", HEADER, re.MULTILINE)
            expected = [julia_type(part.strip()) for part in (declared[1], *declared[2].split(","))]
            written = [result, *parameters.replace("Ref{", "Ptr{").replace(",", " ").split()]
            self.assertEqual(written, expected, name)

    def test_constants_match_the_header(self):
        constants = re.findall(r"const (TDAG_\w+) = (\d+)", self.SOURCE)
        self.assertTrue(constants)
        for name, number in constants:
            self.assertIn(f"#define {name} {number}\n", HEADER)

    def test_the_error_struct_matches_the_header(self):
        expected = []
        body = re.search(r"struct tdag_error \{(.*?)\}", HEADER, re.DOTALL)[1]
        for base, name, count in re.findall(r"(\w+) (\w+)(?:\[(\d+)\])?;", body):
            expected.append(f"{name}::NTuple{{{count},{julia_type(base)}}}" if count else f"{name}::{julia_type(base)}")
        self.assertEqual(re.search(r"struct TdagError(.*?)\nend", self.SOURCE, re.DOTALL)[1].split(), expected)

    @unittest.skipUnless(shutil.which("julia"), "julia is not on the PATH")
    def test_example(self):
        script = shutil.copy(ROOT / "examples/quickstart.jl", SCRATCH)
        self.assertEqual(
            run("julia", script, library_dir() / SONAME),
            "3 and 4 meet at node 2\ndepths: [0, 1, 2, 2, 1]\nrefused: a second root at position 2 (Julia index 3)\n"
            "above 5: book\n",
        )
