"""Where the end-to-end tests find things, and how they run the program.

`make check` sets the environment. By hand, HYBVP_BUILD names the build tree (default: build/).
"""
import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HYBVP_BUILD", SOURCE / "build")).resolve()
HYBVP = BUILD / "tests" / "support" / "hybvp"
PLUGINS = BUILD / "plugins" / ".libs"
EXAMPLES = SOURCE / "docs" / "examples"
CASES = SOURCE / "tests" / "cases"

CC = shlex.split(os.environ.get("CC", "cc"))
CFLAGS = shlex.split(os.environ.get("HYBVP_CFLAGS", ""))
SANITIZED = any(flag.startswith("-fsanitize=") for flag in CFLAGS)

# Guards against a hang; no test measures speed.
TIMEOUT = 600


def run(*command: object, **options: Any) -> "subprocess.CompletedProcess[str]":
    """Run any command and capture its text. The options are those of subprocess.run."""
    defaults: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                                "encoding": "utf-8", "timeout": TIMEOUT}
    return subprocess.run([str(word) for word in command], **(defaults | options))


def succeed(*command: object, **options: Any) -> str:
    """The output of a command that must exit with 0."""
    done = run(*command, **options)
    if done.returncode != 0:
        raise AssertionError(f"{shlex.join(done.args)} exited with {done.returncode}:\n"
                             f"{(done.stdout or '')[-2000:]}{done.stderr}")
    return done.stdout


def hybvp(*arguments: object, **options: Any) -> "subprocess.CompletedProcess[str]":
    return run(HYBVP, *arguments, **options)


def solve(problem: object, *arguments: object, **options: Any) -> Any:
    """The JSON result of a solve that must converge."""
    return json.loads(succeed(HYBVP, "solve", problem, "--json", "-", *arguments, **options))


def build_plugin(source: Path, library: Path, *flags: object) -> Path:
    succeed(*CC, "-shared", "-fPIC", *flags, f"-I{SOURCE / 'include'}", source, "-o", library,
            "-lm")
    return library


class FolderTest(unittest.TestCase):
    """Each test gets an empty self.folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="hybvp-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path
