"""From nothing to a solved plugin of one's own, with the help and the manual."""
import os
import re
import shutil
import unittest

import newcomer
import trouble
from harness import HYBVP, SOURCE, FolderTest, hybvp, solve, succeed

COMMANDS = ("solve", "compare", "check", "new", "plugins", "eval", "sweep")


class FirstSteps(FolderTest):
    def test_first_plugin(self):
        newcomer.first_plugin(self, HYBVP, self.folder)

    @unittest.skipUnless(shutil.which("gnuplot"), "gnuplot is not installed")
    def test_tutorial(self):
        newcomer.follow_tutorial(self, HYBVP, self.folder)

    def test_new_never_overwrites(self):
        (self.folder / "spring").mkdir()
        mine = self.write("spring/Makefile", "mine")
        done = hybvp("new", self.folder / "spring")
        self.assertEqual(done.returncode, 2)
        self.assertIn("Makefile already exists", done.stderr)
        self.assertEqual(list(mine.parent.iterdir()), [mine])
        self.assertEqual(mine.read_text(), "mine")

    def test_new_takes_any_name(self):
        project = self.folder / '-my "spring" $(HOME): ü#'
        succeed(HYBVP, "new", project)
        succeed("make", **newcomer.surroundings(HYBVP, project))
        (problem,) = project.glob("*.yaml")
        self.assertEqual(solve(problem)["title"], problem.stem)

    def test_plugins_lists_what_is_found_and_where(self):
        trouble.write_problem(self.folder)
        self.write("notes.so", "not a library")
        environment = os.environ | {"HYBVP_PLUGIN_PATH": str(self.folder)}
        listing = succeed(HYBVP, "plugins", env=environment)
        for fact in (self.folder / "decay.so", "y'' = k^2 y", "k = 2.5: rate of decay", "{y: 2}",
                     "\nforced_oscillator\n"):
            self.assertIn(str(fact), listing)
        self.assertRegex(listing, r"notes\.so\n +unusable")


class Help(unittest.TestCase):
    def test_version(self):
        self.assertRegex(succeed(HYBVP, "--version"), r"^hybvp \d+\.\d+\.\d+\n$")

    def test_each_command_has_help_with_an_example(self):
        overview = succeed(HYBVP, "--help")
        for command in COMMANDS:
            self.assertIn(f"\n  {command} ", overview)
            self.assertRegex(succeed(HYBVP, command, "--help"), rf"Example:\n.*hybvp {command}")

    def test_manuals_have_exactly_the_options_of_the_help(self):
        helps = "".join(succeed(HYBVP, command, "--help") for command in COMMANDS)
        options = set(re.findall(r"^  (--[a-z-]+)", helps, re.M)) | {"--help", "--version"}
        docs = SOURCE / "docs"
        page = (docs / "hybvp.1").read_text().replace("\\-", "-")
        manual = (docs / "command-line.md").read_text() + (docs / "sweeps.md").read_text()
        self.assertEqual(set(re.findall(r"(?<!-)--[a-z][a-z-]+", page)), options)
        self.assertEqual(set(re.findall(r"`(--[a-z][a-z-]+)", manual)), options)
