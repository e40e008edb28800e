"""`python -m stress_strength` is the `stress-strength` command."""

from stress_strength.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
