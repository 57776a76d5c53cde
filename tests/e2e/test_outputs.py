"""Outputs are whole or untouched, and a plugin's misbehaviour is named."""
import json
import os
import resource
import signal
import stat
import unittest

import trouble
from harness import HYBVP, FolderTest, hybvp, succeed


class Outputs(FolderTest):
    def setUp(self):
        super().setUp()
        self.problem = self.write("decay.yaml", trouble.FORMULAS)

    def assert_refused(self, message, *words, **options):
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        done = hybvp(*words, cwd=self.folder, **options)
        self.assertEqual(done.returncode, 2)
        self.assertIn(message, done.stderr)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
        return done

    def test_an_input_is_never_overwritten(self):
        trouble.write_problem(self.folder)
        succeed(HYBVP, "solve", self.problem, "--json", self.folder / "saved.json")
        self.write("cases.csv", "k\n1\n")
        (self.folder / "link.png").symlink_to("decay.yaml")
        (self.folder / "twin").hardlink_to(self.problem)
        for words in ("solve decay.yaml --json ./decay.yaml", "solve decay.yaml --csv twin",
                      "compare decay.yaml --plot link.png", "solve decay.yaml --json decay.so",
                      "solve decay.yaml --guess saved.json --json saved.json",
                      "eval saved.json --csv saved.json",
                      "sweep decay.yaml --table cases.csv --csv cases.csv"):
            with self.subTest(words):
                self.assert_refused("would overwrite the input", *words.split())

    def test_two_outputs_never_share_a_place(self):
        for first, second in (("new", "./new"), ("-", "-"), ("-", "/dev/stdout")):
            self.assert_refused("the same output", "solve", self.problem, "--json", first, "--csv",
                                second)

    def test_bad_path_is_found_before_the_solve(self):
        for path, cause in (("absent/out", "No such file"), (".", "Is a directory")):
            done = self.assert_refused(cause, "solve", self.problem, "--verbose", "--json", path)
            self.assertNotIn("mesh", done.stderr)

    def test_failed_write_leaves_the_old_file(self):
        self.write("result.json", "old")
        self.assert_refused(
            "cannot write result.json", "solve", self.problem, "--json", "result.json",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000,) * 2))

    @unittest.skipUnless(os.path.exists("/dev/full"), "there is no /dev/full")
    def test_full_disk(self):
        with open("/dev/full", "w") as full:
            for words in (["solve"], ["solve", "--csv", "-"], ["sweep", "--vary", "k=1:2:3"]):
                self.assert_refused("No space left", *words, self.problem, stdout=full)

    def test_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for words in (["solve"], ["solve", "--json", "-"], ["sweep", "--vary", "k=1:2:3"]):
            self.assert_refused("Broken pipe", *words, self.problem, stdout=writer)

    def test_messages_stay_out_of_a_file_when_standard_error_is_closed(self):
        rows = self.folder / "rows.csv"
        hybvp("sweep", self.problem, "--vary", "length=-1:-1:1", "--csv", rows,
              preexec_fn=lambda: os.close(2))
        self.assertEqual(rows.read_text(), "length,status\n-1,bad_input\n")

    def test_links_and_permissions_survive(self):
        target = self.write("target", "old")
        target.chmod(0o640)
        (self.folder / "link").symlink_to("target")
        (self.folder / "dangling").symlink_to("later")
        succeed(HYBVP, "solve", self.problem, "--json", "link", "--csv", "dangling",
                cwd=self.folder, umask=0o022)
        self.assertEqual(json.loads(target.read_text())["status"], "converged")
        modes = [stat.S_IMODE((self.folder / name).stat().st_mode) for name in ("target", "later")]
        self.assertEqual(modes, [0o640, 0o644])

    def test_devices_and_fifos_are_written_in_place(self):
        table = succeed(HYBVP, "solve", self.problem, "--csv", "-")
        self.assertEqual(succeed(HYBVP, "solve", self.problem, "--csv", "/dev/stdout"), table)
        fifo = self.folder / "fifo"
        os.mkfifo(fifo)
        with open(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)) as reader:
            succeed(HYBVP, "solve", self.problem, "--csv", fifo)
            self.assertEqual(reader.read(), table)
        log = self.write("log", "before\n")
        with log.open("a") as stream:
            hybvp("solve", self.problem, "--csv", "/dev/stderr", stderr=stream)
        self.assertEqual(log.read_text(), "before\n" + table)

    def test_title_cannot_command_the_terminal(self):
        problem = self.write("title.yaml", 'title: "a\\e[2Jb\\x9bc\\nd é"\n' + trouble.FORMULAS)
        self.assertIn("a?[2Jb??c d é: converged\n", succeed(HYBVP, "solve", problem))


class Plugins(FolderTest):
    def setUp(self):
        super().setUp()
        self.problem = trouble.write_problem(self.folder)

    def provoke(self, kind, *words):
        return hybvp(*words, self.problem, env=trouble.environment(kind), cwd=self.folder)

    def test_crash_is_named(self):
        for kind, number, words in (
                ("null", signal.SIGSEGV, ["solve"]), ("overflow", signal.SIGSEGV, ["solve"]),
                ("load", signal.SIGABRT, ["check"]),
                ("overflow in a job", signal.SIGSEGV, ["sweep", "--vary=k=1:2:9999", "--jobs=2"])):
            with self.subTest(kind):
                done = self.provoke(kind, *words)
                self.assertEqual(done.returncode, -number)
                self.assertRegex(done.stderr, r"plugin .*decay\.so crashed")

    def test_crash_while_listing_is_named(self):
        environment = trouble.environment("load") | {"HYBVP_PLUGIN_PATH": str(self.folder)}
        done = hybvp("plugins", env=environment, cwd=self.folder)
        self.assertRegex(done.stderr, r"plugin .*decay\.so crashed")

    def test_exit_is_not_success(self):
        done = self.provoke("exit", "solve")
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, r"plugin .*decay\.so called exit")

    def test_reported_failure_suggests_check(self):
        done = self.provoke("fatal", "solve")
        self.assertEqual(done.returncode, 1)
        self.assertIn("out of ?[2J range", done.stderr)
        self.assertIn(f"hybvp check {self.problem}", done.stderr)

    def test_printing_does_not_spoil_the_result(self):
        done = self.provoke("print", "solve", "--json", "-")
        self.assertEqual(json.loads(done.stdout)["status"], "converged")
        self.assertIn("debugging", done.stderr)

    def test_interrupt_cancels_and_writes(self):
        done = hybvp("solve", self.problem, "--json", "-", env=trouble.environment("interrupt"),
                     preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.assertEqual((done.returncode, json.loads(done.stdout)["status"]), (1, "cancelled"))

    def test_no_plugins_runs_none_of_their_code(self):
        for words in (["solve"], ["compare"], ["check"], ["sweep", "--vary", "k=1:2:2"]):
            done = self.provoke("load", *words, "--no-plugins")
            self.assertEqual(done.returncode, 2)
            self.assertIn("decay.so", done.stderr)
