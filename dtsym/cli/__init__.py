"""The `dtsym` command: arguments in, a rendered result out."""

from dtsym.cli.entry import main

__all__ = ["main"]
