"""Runs every Rust and Python test, building zelnet first if need be. Arguments go to pytest."""

import sys

from environment import PYTHON, ROOT, install, run

install("test")
# The bindings have no Rust tests: the Python tests cover them.
run("cargo", "test", "--locked", "--workspace", "--exclude", "zelnet-bindings", cwd=ROOT)
run(PYTHON, "-m", "pytest", *sys.argv[1:], cwd=ROOT)
