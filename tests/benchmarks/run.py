"""Builds zelnet for release in .venv, installs the packages it is timed against, and runs the benchmark."""

import runpy
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
environment = runpy.run_path(str(HERE.parents[1] / "scripts" / "environment.py"))
environment["install"]("benchmark")
environment["run"](environment["PYTHON"], HERE / "benchmark.py", *sys.argv[1:])
