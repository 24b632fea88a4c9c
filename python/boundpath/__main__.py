"""`python -m boundpath` is the `boundpath` command."""

from ._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
