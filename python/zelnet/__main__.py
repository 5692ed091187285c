"""`python -m zelnet`."""

from zelnet._cli import main

if __name__ == "__main__":
    main(prog_name="zelnet")
