import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import webipm
from numpy.testing import assert_allclose
from webipm import _process

NAV = Path(__file__).parents[2] / "public" / "examples" / "nav.mod"
LONG_BATCH = f"""
import signal, webipm
signal.signal(signal.SIGINT, signal.default_int_handler)
solver = webipm.load({str(NAV)!r}, set={{"horizon": 5}}, workers=1, progress=True)
solver(instances=1)
print(webipm._process._shared._child.pid, flush=True)
try:
    solver(instances=300_000)
except (KeyboardInterrupt, webipm.WebipmError) as error:
    print(type(error).__name__, error)
print(solver(instances=1).status[0], webipm._process._shared._child.pid)
"""


def has_ended(pid):
    for _ in range(300):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.1)
    return False


class Endings(unittest.TestCase):
    def setUp(self):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.python = subprocess.Popen([sys.executable, "-c", LONG_BATCH], **pipes)
        self.addCleanup(self.python.communicate)
        self.addCleanup(self.python.kill)
        self.pid = int(self.python.stdout.readline())
        shown = ""
        while not shown.endswith("/300000") or shown.endswith(" 0/300000"):
            shown += self.python.stderr.read(1) or self.fail(shown)

    def assert_goes_on(self, message):
        said, after = self.python.communicate(timeout=60)[0].splitlines()
        self.assertRegex(said, message)
        status, next_pid = after.split()
        self.assertEqual(status, "optimal")
        self.assertTrue(has_ended(self.pid) and has_ended(next_pid))

    def test_ctrl_c(self):
        self.python.send_signal(signal.SIGINT)
        self.assert_goes_on(r"KeyboardInterrupt webipm was stopped after [\d,]+ of 300,000 instances")

    def test_the_command_dies(self):
        os.kill(self.pid, signal.SIGKILL)
        self.assert_goes_on("WebipmError the webipm process was ended by SIGKILL")

    def test_python_dies(self):
        self.python.kill()
        self.assertTrue(has_ended(self.pid))


class Sharing(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name, "a.mod")
        self.path.write_text("param a; var x; minimize f: (x - a)^2;")
        self.solver = webipm.load(self.path)

    def test_a_missing_command(self):
        webipm.close()
        with mock.patch.dict(os.environ, {"PATH": "", "WEBIPM": ""}):
            with self.assertRaisesRegex(webipm.CommandNotFound, "(?s)not found.*npm install"):
                self.solver(a=1)
        with mock.patch.dict(os.environ, {"WEBIPM": "false"}):
            with self.assertRaisesRegex(webipm.CommandNotFound, "(?s)too old or cannot start.*npm install"):
                self.solver(a=1)

    def test_threads_copies_and_a_fork(self):
        with ThreadPoolExecutor(4) as pool:
            assert_allclose(list(pool.map(lambda a: self.solver(a=a).x[0, 0], range(8))), range(8), atol=1e-8)
        process = _process._shared
        copy = pickle.loads(pickle.dumps(self.solver))
        assert_allclose(copy(a=3).x, [[3]])
        identity = copy._held[1]
        del copy
        self.assertIn(identity, process.released)
        if (child := os.fork()) == 0:
            try:
                os._exit(round(self.solver(a=7).x[0, 0]))
            finally:
                os._exit(1)
        self.assertEqual(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), 7)
        assert_allclose(self.solver(a=2).x, [[2]])
        self.assertIs(_process._shared, process)
