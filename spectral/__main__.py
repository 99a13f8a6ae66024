"""`python -m spectral` is the command."""

from spectral.cli import main

if __name__ == "__main__":
    main()
