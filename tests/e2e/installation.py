"""An installed hybvp works with its source and build trees gone. Run by `make check-install`."""
import json
import math
import os
import shutil
import tempfile
import unittest
from pathlib import Path

import newcomer
from harness import CC, SOURCE, succeed

PLUGIN = """
#include <hybvp/plugin.h>
static const hybvp_plugin_state states[] = {{"y", 2}};
static int32_t residual(const hybvp_batch *batch, double *out)
{
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = hybvp_slot(batch, 2)[i] + hybvp_slot(batch, 0)[i];
    return HYBVP_DONE;
}
const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER, .name = "sine", .n_states = 1, .states = states, .residual = residual};
"""
PROBLEM = """
states: {y: 2}
segments: [{from: 0, to: pi/2, plugin: %s}]
conditions: [y(0) = 0, y(pi/2) = 1]
"""


def pendulum_rise_time(speed, g=9.81, n=2000):
    """The integral of d(angle) / angle' up to the horizontal, by energy and Simpson's rule."""
    h = math.pi / 2 / n
    f = [(speed**2 - 2 * g * (1 - math.cos(i * h))) ** -0.5 for i in range(n + 1)]
    return h / 3 * (f[0] + 4 * sum(f[1::2]) + 2 * sum(f[2:-1:2]) + f[n])


class FromTarball(unittest.TestCase):
    folder: Path
    prefix: Path
    environment: dict[str, str]

    @classmethod
    def fetch(cls, source):
        source.mkdir()
        succeed("tar", "-xf", os.environ["HYBVP_TARBALL"], "--strip-components=1", cwd=source)

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp(prefix="hybvp-"))
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        cls.prefix, source = cls.folder / "prefix", cls.folder / "source"
        cls.environment = {name: value for name, value in os.environ.items()
                           if not name.startswith(("HYBVP", "LD_", "TEST"))}
        cls.environment["PKG_CONFIG_PATH"] = str(cls.prefix / "lib" / "pkgconfig")
        cls.fetch(source)
        succeed("./configure", f"--prefix={cls.prefix}", "--disable-dependency-tracking",
                "CFLAGS=-O0", cwd=source, env=cls.environment)
        succeed("make", f"-j{os.cpu_count()}", "install", cwd=source, env=cls.environment)
        shutil.rmtree(source)

    def shell(self, *command):
        return succeed(*command, cwd=self.folder, env=self.environment)

    def pkg_config(self, *options):
        return self.shell("pkg-config", *options, "hybvp").split()

    def solve(self, problem, *options):
        return json.loads(self.shell(self.prefix / "bin" / "hybvp", "solve", problem, *options,
                                     "--json", "-"))

    def example(self, name):
        return self.prefix / "share" / "doc" / "hybvp" / "examples" / name

    def test_example_with_an_installed_plugin(self):
        result = self.solve(self.example("paper/nonlinear-nonlinear.yaml"), "--at", 1)
        self.assertAlmostEqual(result["samples"]["y"][0], 2 - math.log(2), delta=1e-13)

    def test_example_with_formulas(self):
        result = self.solve(self.example("eigenvalue.yaml"), "--no-plugins")
        self.assertAlmostEqual(result["parameters"]["omega"], math.pi / 2, delta=1e-9)

    def test_plugin_built_outside_the_tree(self):
        (self.folder / "sine.c").write_text(PLUGIN)
        self.shell(*CC, "-shared", "-fPIC", *self.pkg_config("--cflags"), "sine.c", "-o", "sine.so")
        shutil.copy(self.folder / "sine.so", *self.pkg_config("--variable=plugindir"))
        for plugin in ("./sine.so", "sine"):
            with self.subTest(plugin):
                (self.folder / "sine.yaml").write_text(PROBLEM % plugin)
                result = self.solve("sine.yaml", "--at", 1)
                self.assertAlmostEqual(result["samples"]["y"][0], math.sin(1), delta=1e-10)

    def test_first_plugin_in_an_empty_folder(self):
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        newcomer.first_plugin(self, self.prefix / "bin" / "hybvp", folder)

    def assert_pendulum_builds(self, *libraries):
        self.shell(*CC, self.example("pendulum.c"), *self.pkg_config("--cflags"), *libraries, "-lm",
                   "-o", "pendulum")
        speed = float(self.shell("./pendulum").split()[0])
        self.assertAlmostEqual(pendulum_rise_time(speed), 0.5, delta=1e-9)
        return self.shell("readelf", "--dynamic", "pendulum")

    def test_program_with_the_shared_library(self):
        libraries = [*self.pkg_config("--libs"), f"-Wl,-rpath,{self.prefix / 'lib'}"]
        self.assertIn("[libhybvp.so.1]", self.assert_pendulum_builds(*libraries))

    def test_program_with_the_static_library(self):
        libraries = [word.replace("-lhybvp", "-l:libhybvp.a")
                     for word in self.pkg_config("--libs", "--static")]
        self.assertNotIn("libhybvp", self.assert_pendulum_builds(*libraries))


@unittest.skipUnless((SOURCE / ".git").exists(), "the source is not a git checkout")
class FromClone(FromTarball):
    @classmethod
    def fetch(cls, source):
        succeed("git", "clone", SOURCE, source)
        succeed("autoreconf", "--install", cwd=source)
