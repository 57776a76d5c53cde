"""The benchmark. Run it as `make bench`, with arguments in BENCH="..."; see docs/performance.md."""
import argparse
import importlib.util
from pathlib import Path

import commands
import peers
import variants
from courses import SET, Course
from racing import Stopwatch

USUAL = (peers.peers, commands.paper, variants.formulas, variants.kernels, commands.cascade,
         commands.segments, commands.threads, commands.sweep)
SECTIONS = {section.__name__: section for section in (*USUAL, peers.quick, variants.loop)}


class Bench:
    def __init__(self, options, names):
        self.options, self.folder = options, options.build / "tests" / "bench"
        self.work = self.folder / "work"
        self.work.mkdir(exist_ok=True)
        self.courses = [Course(name, self.work) for name in names]
        self.watch = Stopwatch(self.folder)
        self.has_colnew = self.watch.race(self.courses[0], 0, "colnew")[0].status != "missing"


def parse_arguments():
    sections = "".join(f"\n  {name:10}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog="sections:" + sections,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", help="sections, and parts of problems' names")
    parser.add_argument("--build", type=lambda text: Path(text).resolve(), default=".")
    parser.add_argument("--error", type=float, default=1e-10,
                        help="for quick, formulas, kernels and loop")
    parser.add_argument("--as-asked", action="store_true",
                        help="for quick: hybvp's tolerance is the error, with no search")
    parser.add_argument("--option", action="append", default=[], metavar="KEY=VALUE",
                        help="a solver option for hybvp")
    options = parser.parse_intermixed_args()
    parts = [word for word in options.words if word not in SECTIONS]
    for part in parts:
        if not any(part in name for name in SET):
            parser.error(f"{part!r} is no section and no part of: {', '.join(SET)}")
    return options, [name for name in SET if not parts or any(part in name for part in parts)]


def main():
    options, names = parse_arguments()
    bench = Bench(options, names)
    if not bench.has_colnew:
        print("COLNEW is missing: install Debian's scilab-minimal-bin, or set SCILAB_LIBDIR.")
    if not importlib.util.find_spec("scipy"):
        print("SciPy is missing: install Debian's python3-scipy.")
    for section in [SECTIONS[word] for word in options.words if word in SECTIONS] or USUAL:
        section(bench)
    bench.watch.process.communicate()


if __name__ == "__main__":
    main()
