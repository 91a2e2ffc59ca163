"""What `cmake --install` and CPack lay down, used from C and C++."""

import re
import shlex
import shutil
import unittest

from support import (
    BUILD,
    QUICKSTART_OUTPUT,
    ROOT,
    SCRATCH,
    SONAME,
    VERSION,
    ConsumerTest,
    dynamic_entries,
    installed_environment,
    library_dir,
    prefix,
    run,
)


def pkg_config(*options: str) -> list[str]:
    return shlex.split(run("pkg-config", *options, "tdag", **installed_environment()))


class Installed(ConsumerTest):
    def test_find_package(self):
        self.build_consumer("find", f"-DCMAKE_PREFIX_PATH={prefix()}", f"-DWANTED_VERSION={VERSION}")

    def test_find_package_refuses_a_later_version(self):
        with self.assertRaisesRegex(AssertionError, 'requested version "99"'):
            self.build_consumer("later", f"-DCMAKE_PREFIX_PATH={prefix()}", "-DWANTED_VERSION=99")

    def test_pkg_config(self):
        self.assertEqual(pkg_config("--modversion"), [VERSION])
        source = shutil.copy(ROOT / "examples/quickstart.c", SCRATCH)
        run("cc", source, "-o", "by-pkg-config", *pkg_config("--cflags", "--libs"))
        self.assertEqual(run("./by-pkg-config", **installed_environment()), QUICKSTART_OUTPUT)
        run("cc", "-static", source, "-o", "by-pkg-config", *pkg_config("--static", "--cflags", "--libs"))
        self.assertEqual(run("./by-pkg-config"), QUICKSTART_OUTPUT)

    def test_the_command_runs(self):
        self.assertIn(VERSION, run(prefix() / "bin/tdag", "--version"))
        self.assertNotIn(SONAME, dynamic_entries(prefix() / "bin/tdag", "SONAME"))

    def test_the_command_has_manual_pages_and_completions(self):
        share = prefix() / "share"
        self.assertIn(r"tdag\-pack(1)", (share / "man/man1/tdag.1").read_text())
        self.assertIn(r"\-\-encoding", (share / "man/man1/tdag-pack.1").read_text())
        complete = 'source "$0"; COMP_WORDS=(tdag pa); COMP_CWORD=1; _tdag tdag pa tdag; echo "${COMPREPLY[@]}"'
        self.assertEqual(run("bash", "-c", complete, share / "bash-completion/completions/tdag"), "pack\n")
        for other in ("zsh/site-functions/_tdag", "fish/vendor_completions.d/tdag.fish"):
            self.assertIn("encoding", (share / other).read_text())

    def test_stripping(self):
        run("cmake", "--install", BUILD, "--prefix", "/with space", "--strip", DESTDIR=SCRATCH / "staged")
        stripped = SCRATCH / "staged/with space"
        for name in ("bin/tdag", (library_dir() / SONAME).relative_to(prefix())):
            self.assertEqual([b".symtab" in (root / name).read_bytes() for root in (prefix(), stripped)], [True, False])
        self.build_consumer("stripped", f"-DCMAKE_PREFIX_PATH={stripped}")

    def test_no_file_points_back_at_the_build(self):
        for path in [*prefix().rglob("*.cmake"), *prefix().rglob("*.pc")]:
            for place in (ROOT, BUILD, SCRATCH):
                self.assertNotIn(f"{place}/", path.read_text(), path)

    def test_the_library_is_versioned_and_exports_exactly_the_header(self):
        library = library_dir() / "libtdag.so"
        self.assertEqual(dynamic_entries(library, "SONAME"), [SONAME])
        exported = {line.split()[-1] for line in run("nm", "--dynamic", "--defined-only", library).splitlines()}
        header = (prefix() / "include/tdag.h").read_text()
        self.assertEqual(exported, set(re.findall(r"\b(tdag_\w+)\(", header)))

    def test_the_headers_compile_alone_without_warnings(self):
        strict = ("-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror")
        for compiler, standard, header in (
            ("cc", "c99", "tdag.h"),
            ("c++", "c++17", "tdag.h"),
            ("c++", "c++17", "tdag.hpp"),
            ("c++", "c++20", "tdag.hpp"),
        ):
            (SCRATCH / "alone.c").write_text(f"#include <{header}>\n#include <{header}>\n")
            run(compiler, f"-std={standard}", *strict, *pkg_config("--cflags"), "alone.c")

    def test_the_licences_come_along(self):
        documents = prefix() / "share/doc/tdag"
        self.assertTrue((documents / "LICENSE-MIT").is_file() and (documents / "LICENSE-APACHE").is_file())
        self.assertIn("== hashbrown v", (documents / "THIRD-PARTY-LICENSES").read_text())


class Packages(ConsumerTest):
    def package(self, generator: str, pattern: str):
        run("cpack", "-G", generator, "-B", SCRATCH / "packages", cwd=BUILD)
        (package,) = (SCRATCH / "packages").glob(pattern)
        return package

    def test_tarball(self):
        tarball = self.package("TGZ", f"tdag-{VERSION}-*.tar.gz")
        run("tar", "xf", tarball)
        self.build_consumer("tarball", f"-DCMAKE_PREFIX_PATH={SCRATCH / tarball.name.removesuffix('.tar.gz')}")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's dpkg-dev")
    def test_debian_package(self):
        package = self.package("DEB", f"tdag_{VERSION}_*.deb")
        self.assertIn("libc6", run("dpkg-deb", "--field", package, "Depends"))
        self.assertIn("ldconfig", run("dpkg-deb", "--info", package, "postinst"))
        run("dpkg-deb", "--extract", package, "debian-root")
        self.assertIn(VERSION, run("debian-root/usr/bin/tdag", "--version"))
        self.build_consumer("debian", f"-DCMAKE_PREFIX_PATH={SCRATCH / 'debian-root/usr'}")
