"""Run one unittest file as an Automake test: run_unittest.py FILE [TEST...]."""
import importlib
import sys
import unittest
from pathlib import Path

SKIPPED = 77


def main() -> int:
    path = Path(sys.argv[1]).resolve()
    sys.path.insert(0, str(path.parent))
    module = importlib.import_module(path.stem)
    result = unittest.main(module, argv=[path.name, "-v", *sys.argv[2:]], exit=False).result
    # A test fails once, however many of its subtests do.
    failed = len({getattr(test, "test_case", test) for test, _ in result.failures + result.errors})
    skipped = sum(isinstance(test, unittest.TestCase) and not hasattr(test, "test_case")
                  for test, _ in result.skipped)
    passed = max(0, result.testsRun - failed - skipped)
    print(f"{passed} passed, {failed} failed")
    if not result.wasSuccessful():
        return 1
    if passed:
        return 0
    return SKIPPED if result.skipped else 1


if __name__ == "__main__":
    sys.exit(main())
