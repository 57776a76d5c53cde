"""How the program starts."""
import os
import subprocess
from pathlib import Path

from harness import BUILD, EXAMPLES, HYBVP, TIMEOUT, FolderTest, succeed


class StartUp(FolderTest):
    def test_uninstalled_program_finds_its_plugins(self):
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("HYBVP", "LD_"))}
        for example in ("bratu.yaml", "paper/linear-linear.yaml"):
            summary = succeed(BUILD / "hybvp", "solve", EXAMPLES / example, env=environment)
            self.assertIn(": converged", summary)

    def test_no_idle_threads_and_no_lost_cores(self):
        pipe = self.folder / "problem.yaml"
        os.mkfifo(pipe)
        environment = {k: v for k, v in os.environ.items() if k != "OPENBLAS_NUM_THREADS"}
        with subprocess.Popen([HYBVP, "solve", pipe], env=environment,
                              stdout=subprocess.DEVNULL) as program:
            # Opening the pipe waits until the program, past its start-up, opens the other end.
            with pipe.open("w") as problem:
                threads = list(Path(f"/proc/{program.pid}/task").iterdir())
                cores = os.sched_getaffinity(program.pid)
                problem.write((EXAMPLES / "bratu.yaml").read_text())
            self.assertEqual(program.wait(TIMEOUT), 0)
        self.assertEqual(len(threads), 1)
        self.assertEqual(cores, os.sched_getaffinity(0))
