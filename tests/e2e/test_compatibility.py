"""What was built or saved with an earlier release keeps working."""
import json
import math
import os
import re
import shutil
import unittest

from harness import BUILD, CC, HYBVP, PLUGINS, SOURCE, FolderTest, hybvp, solve, succeed

COMPAT = SOURCE / "tests" / "compat"
RELEASE = COMPAT / "1.0"
INCLUDE = SOURCE / "include"
STRICT = ["-fsyntax-only", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror",
          f"-I{INCLUDE}"]


def exported(library):
    """Sanitizers add symbols of their own, all reserved names."""
    names = succeed("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()
    return {name for name in names if not name.startswith("__")}


class Headers(FolderTest):
    def test_numbers_and_layouts(self):
        succeed(*CC, "-std=c11", *STRICT, COMPAT / "layout.c")

    def test_functions_keep_their_types(self):
        """C rejects two declarations of one function that disagree."""
        frozen = re.sub(r"/\*.*?\*/", "", (RELEASE / "hybvp" / "hybvp.h").read_text(), flags=re.S)
        declarations = re.findall(r"^(?!typedef)\w[\w *]+\([^;{]*\);", frozen, flags=re.M)
        self.assertGreater(len(declarations), 70)
        source = self.write("both.c", "\n".join(["#include <hybvp/hybvp.h>", *declarations, ""]))
        succeed(*CC, "-std=c11", *STRICT, source)

    def test_valid_as_c99(self):
        for header in ("plugin.h", "hybvp.h"):
            succeed(*CC, "-std=c99", *STRICT, self.write("use.c", f"#include <hybvp/{header}>\n"))

    @unittest.skipUnless(shutil.which("c++"), "no C++ compiler")
    def test_valid_as_cpp(self):
        for header in ("plugin.h", "hybvp.h"):
            source = self.write("use.cpp", f"#include <hybvp/{header}>\n")
            succeed("c++", "-std=c++11", *STRICT, source)


class Symbols(unittest.TestCase):
    def test_the_library_exports_the_listed_symbols_and_no_others(self):
        listed = set((COMPAT / "symbols.txt").read_text().split())
        self.assertEqual(exported(BUILD / ".libs" / "libhybvp.so.1"), listed)

    def test_a_plugin_exports_its_descriptor_alone(self):
        plugins = list(PLUGINS.glob("*.so"))
        self.assertIn(PLUGINS / "formula.so", plugins)
        for plugin in plugins:
            self.assertEqual(exported(plugin), {"hybvp_plugin_descriptor"}, plugin)


class Release1(FolderTest):
    def setUp(self):
        super().setUp()
        succeed(*CC, "-shared", "-fPIC", RELEASE / "spring.c", "-o", self.folder / "spring.so")
        self.environment = os.environ | {"HYBVP_PLUGIN_PATH": str(self.folder)}

    def assert_is_the_mode(self, samples):
        self.assertEqual(samples["x"], [0.5, 1.25])
        for got, want in zip(samples["y"] + samples["y'"], [1, 1, math.pi / 2, -math.pi]):
            self.assertAlmostEqual(got, want / math.sqrt(2), delta=1e-9)

    def test_plugin_solves(self):
        result = solve(RELEASE / "spring.yaml", "--at", "0.5,1.25", env=self.environment)
        self.assertAlmostEqual(result["parameters"]["omega"], math.pi / 2, delta=1e-10)
        self.assert_is_the_mode(result["samples"])
        succeed(HYBVP, "check", RELEASE / "spring.yaml", env=self.environment)

    def test_plugin_reports_a_failure(self):
        done = hybvp("solve", RELEASE / "spring.yaml", "--set", "second=0", env=self.environment)
        self.assertEqual(done.returncode, 2)
        self.assertIn("the spring is slack", done.stderr)

    def test_saved_result_is_sampled(self):
        text = succeed(HYBVP, "eval", RELEASE / "spring.json", "--at", "0.5,1.25", "--json", "-")
        self.assert_is_the_mode(json.loads(text)["samples"])

    def test_saved_result_is_a_guess_and_its_keys_remain(self):
        saved = json.loads((RELEASE / "spring.json").read_text())
        self.assertEqual(saved["format"], 1)
        result = solve(RELEASE / "spring.yaml", "--guess", RELEASE / "spring.json", "--at",
                       "0.5,1.25", env=self.environment)
        self.assert_is_the_mode(result["samples"])
        self.assertLessEqual(saved.keys(), result.keys())
