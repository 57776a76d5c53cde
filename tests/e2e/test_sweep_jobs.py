"""Ten thousand cases give the same bytes however they are shared out or interrupted."""
import functools
import math
import os
import shutil
import signal
import tempfile
import unittest
from pathlib import Path

import trouble
from harness import BUILD, CFLAGS, HYBVP, FolderTest, hybvp, run, succeed

N_CASES = 10000
CASES = ("--vary", f"k=0.1:3:{N_CASES}", "--at", 1)

# Shared memory and loopback only. Open MPI frees nothing on exit.
MPI_ENVIRONMENT = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_plm": "isolated",
                   "OMPI_MCA_oob_tcp_if_include": "lo", "HWLOC_COMPONENTS": "-gl",
                   "OMPI_MCA_odls_base_sigkill_timeout": "0", "ASAN_OPTIONS": "detect_leaks=0"}
HAS_MPI = (shutil.which("mpirun") and (BUILD / "hybvp-mpi.la").exists()
           and "-fsanitize=thread" not in CFLAGS)


@functools.cache
def own_network():
    """mpirun listens on every address, so where the system allows it gets a network of its own."""
    prefix = ("unshare", "-n", "sh", "-c", 'ip link set lo up && exec "$@"', "sh")
    return prefix if shutil.which("unshare") and run(*prefix, "true").returncode == 0 else ()


def on_two_ranks(*words, folder, environment=os.environ):
    return run(*own_network(), "mpirun", "--allow-run-as-root", "--oversubscribe", "-np", 2, HYBVP,
               "sweep", "--mpi", *words, cwd=folder, env=environment | MPI_ENVIRONMENT)


class Jobs(FolderTest):
    problem: Path
    whole: str

    @classmethod
    def setUpClass(cls):
        folder = Path(tempfile.mkdtemp(prefix="hybvp-"))
        cls.addClassCleanup(shutil.rmtree, folder)
        cls.problem = trouble.write_problem(folder)
        cls.whole = succeed(HYBVP, "sweep", cls.problem, *CASES)

    def setUp(self):
        super().setUp()
        self.results = self.folder / "results.csv"
        self.words = (self.problem, *CASES, "--csv", self.results)

    def assert_whole(self):
        self.assertTrue(self.results.read_text() == self.whole, "the results differ")

    def test_one_job(self):
        rows = [line.split(",") for line in self.whole.splitlines()[1:]]
        self.assertEqual(len(rows), N_CASES)
        errors = [abs(float(row[2]) - 1 / math.cosh(float(row[0]))) for row in rows]
        self.assertTrue(all(error < 1e-9 for error in errors))

    def test_two_jobs(self):
        succeed(HYBVP, "sweep", *self.words, "--jobs", 2)
        self.assert_whole()

    def test_lines_of_a_grid_continue_in_parallel(self):
        problem = self.write("formulas.yaml", trouble.FORMULAS)
        words = (HYBVP, "sweep", problem, "--vary", "length=1:2:20", "--vary", "k=1:9:10",
                 "--continue", "--at", 1)
        self.assertEqual(succeed(*words, "--jobs", 3), succeed(*words))

    def stop_and_resume(self, kind, status):
        stopped = hybvp("sweep", *self.words, "--jobs", 2, env=trouble.environment(kind, 2),
                        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.assertEqual(stopped.returncode, status)
        kept = self.results.read_text()
        self.assertTrue(self.whole.startswith(kept) and 1 < kept.count("\n") < N_CASES)
        summary = succeed(HYBVP, "sweep", *self.words, "--jobs", 2, "--resume")
        self.assertIn(f"({len(kept.split(chr(10))) - 2} kept", summary)
        self.assert_whole()

    def test_killed_and_resumed(self):
        self.stop_and_resume("kill", -signal.SIGKILL)

    def test_interrupted_and_resumed(self):
        self.stop_and_resume("interrupt", 1)

    @unittest.skipUnless(HAS_MPI, "MPI is not available")
    def test_two_ranks(self):
        done = on_two_ranks(*self.words, folder=self.folder)
        self.assertEqual((done.returncode, done.stdout),
                         (0, f"{N_CASES} of {N_CASES} cases converged\n"), done.stderr)
        self.assert_whole()

    @unittest.skipUnless(HAS_MPI, "MPI is not available")
    def test_both_ranks_work_on_a_resumed_sweep(self):
        self.results.write_text(self.whole[:len(self.whole) * 9 // 10])
        done = on_two_ranks(*self.words, "--resume", folder=self.folder,
                            environment=trouble.environment("meet", 2.8))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(len(list(self.folder.glob("rank-?"))), 2)
        self.assert_whole()

    @unittest.skipUnless(HAS_MPI, "MPI is not available")
    def test_ranks_refuse_bad_input_once(self):
        done = on_two_ranks(self.problem, "--vary", "q=1:2:3", folder=self.folder)
        self.assertEqual((done.returncode, done.stderr.count("unknown constant")), (2, 1))
