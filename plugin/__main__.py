"""`python -m cq_reflector`, for where the `cq-reflector` command is not on the path."""

from cq_reflector.cli.app import main

if __name__ == "__main__":
    main()
