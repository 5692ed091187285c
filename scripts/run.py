"""Runs the zelnet command from a checkout, building it first if need be."""

import sys

from environment import PYTHON, install, run

install("calibrate", "files", "plot")
run(PYTHON, "-m", "zelnet", *sys.argv[1:])
