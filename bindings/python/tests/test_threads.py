import signal
import subprocess
import sys
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from support import RULES, rules
from tl_tables import RunError

# A crash would end the tests, so this runs in a process of its own.
ON_A_SMALL_STACK = """
import sys, threading, tl_tables

def outcome(body, **inputs):
    try:
        text = f"table T(n: int) -> (a: int)\\n  a = {body}\\nend\\n"
        rules = tl_tables.loads(text)
        rules.check()
        return rules["T"](**inputs)["a"]
    except tl_tables.LoadError as error:
        return error.findings[0].code
    except tl_tables.RunError as error:
        return error.code

def work():
    print(outcome("T(n + 1)", n=1))
    print(outcome('feel("{f: function(x) 1 + f(x + 1), r: f(n)}.r", n)', n=1))
    print(outcome("(" * 100_000 + "n" + ")" * 100_000, n=1))
    print(outcome("(" * 200 + "n" + ")" * 200, n=1))
    print(outcome(" + ".join(["n"] * 4_000), n=1))

threading.stack_size(256 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""

ENDLESS = f"""
import signal, tl_tables
# A shell's background job starts with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
count = tl_tables.load({str(RULES)!r}).table("Count", max_steps=None)
print("running", flush=True)
count.many([{{"n": 2**62}}])
"""


class Threads(unittest.TestCase):
    def test_depth_never_overflows_a_small_stack(self) -> None:
        command = [sys.executable, "-c", ON_A_SMALL_STACK]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        expected = ["limit-exceeded"] * 3 + ["1", "4000"]
        self.assertEqual((run.stdout.split(), run.stderr, run.returncode), (expected, "", 0))

    def test_threads_share_a_table(self) -> None:
        with ThreadPoolExecutor(8) as pool:
            depths = list(pool.map(lambda n: rules["Depth"](n=n)["depth"], range(500)))
        self.assertEqual(depths, list(range(500)))

    def test_a_call_releases_the_lock(self) -> None:
        # Without switches on a timer, this thread can only go on if the other lets go.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1_000)
        count, events = rules["Count"], []

        def call() -> None:
            with self.assertRaises(RunError):
                count(n=2**62)
            events.append("the call ended")

        thread = threading.Thread(target=call)
        thread.start()
        events.append("this thread ran")
        thread.join()
        self.assertEqual(events, ["this thread ran", "the call ended"])

    def test_ctrl_c_ends_an_endless_run(self) -> None:
        command, pipe = [sys.executable, "-c", ENDLESS], subprocess.PIPE

        with subprocess.Popen(command, stdout=pipe, stderr=pipe) as child:
            try:
                assert child.stdout is not None
                child.stdout.readline()
                time.sleep(0.3)
                child.send_signal(signal.SIGINT)
                self.assertIn(b"KeyboardInterrupt", child.communicate(timeout=60)[1])
            finally:
                child.kill()
