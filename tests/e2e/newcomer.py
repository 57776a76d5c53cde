"""A new user's first steps, for any copy of the program: built or installed."""
import csv
import json
import os
import re
import shlex
import shutil
import unittest
from pathlib import Path

from harness import CC, SOURCE, run, succeed


def spring_position(speed: float, steps: int = 1000) -> list[float]:
    """y(1) and y(2) of the new plugin's problem, by Runge-Kutta from y(0) = 0."""
    def slope(z: complex, damping: float) -> complex:
        return complex(z.imag, -damping * z.imag - z.real - 0.5 * z.real**3)

    z, h, positions = complex(0, speed), 1 / steps, []
    for damping in (0, 2):
        for _ in range(steps):
            a = slope(z, damping)
            b = slope(z + h / 2 * a, damping)
            c = slope(z + h / 2 * b, damping)
            z += h / 6 * (a + 2 * b + 2 * c + slope(z + h * c, damping))
        positions.append(z.real)
    return positions


def surroundings(program: Path, folder: Path) -> dict:
    """Options of `run` for a shell that has the program on its PATH, and nothing else of it."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(("HYBVP", "PKG_CONFIG", "CFLAGS", "LDFLAGS", "MAKE"))}
    environment |= {"PATH": f"{program.parent}:{os.environ['PATH']}", "CC": shlex.join(CC)}
    return {"cwd": folder, "env": environment}


def first_plugin(test: unittest.TestCase, program: Path, folder: Path) -> None:
    there = surroundings(program, folder)
    succeed("hybvp", "new", "spring", **there)
    succeed("make", "-C", "spring", "CFLAGS=-Wall -Wextra -Werror", **there)
    test.assertIn("agree", succeed("hybvp", "check", "spring/spring.yaml", **there))
    plot = ["--plot", "spring.png"] if shutil.which("gnuplot") else []
    succeed("hybvp", "solve", "spring/spring.yaml", "--json", "spring.json", *plot, **there)
    if plot:
        test.assertEqual((folder / "spring.png").read_bytes()[:4], b"\x89PNG")
    speed = json.loads((folder / "spring.json").read_text())["samples"]["y'"][0]

    (folder / "spring" / "spring.so").unlink()
    rows = csv.DictReader(succeed("hybvp", "eval", "spring.json", "--at", "1,2", **there).split())
    for row, position in zip(rows, spring_position(speed), strict=True):
        test.assertAlmostEqual(float(row["y"]), position, delta=1e-9)

    source = folder / "spring" / "spring.c"
    source.write_text(source.read_text().replace("[i] = c[DAMPING];", "[i] = -c[DAMPING];"))
    succeed("make", "-C", "spring", **there)
    checked = run("hybvp", "check", "spring/spring.yaml", **there)
    test.assertEqual(checked.returncode, 2)
    for name in ("segment 2", "equation 1", "spring"):
        test.assertIn(name, checked.stderr)
    test.assertRegex(checked.stderr, r"y'(?!')")


def follow_tutorial(test: unittest.TestCase, program: Path, folder: Path) -> None:
    """Run each `sh` block. A `text` block after it is part of what it prints, with `...` for
    figures that vary; a command that is to fail says with which status."""
    tutorial = (SOURCE / "docs" / "tutorial.md").read_text(encoding="utf-8")
    printed, n_compared = "", 0
    for kind, block in re.findall(r"^```(sh|text)\n(.*?)^```", tutorial, re.M | re.S):
        if kind == "sh":
            done = run("sh", "-ec", block, **surroundings(program, folder))
            printed = done.stdout + done.stderr
            status = re.search(r"# exit status (\d)", block)
            test.assertEqual(done.returncode, int(status[1]) if status else 0, block + printed)
            continue
        for line in block.splitlines():
            test.assertRegex(printed, ".*".join(map(re.escape, line.split("..."))))
            n_compared += 1
    test.assertGreater(n_compared, 10)
