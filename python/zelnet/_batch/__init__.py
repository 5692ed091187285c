"""The parts of `solve_many`: its columns, their checks, solving a block of them, and the outcome."""
