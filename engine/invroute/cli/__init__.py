"""The `invroute` command: thin wrappers over the engine."""

from invroute.cli.app import main

__all__ = ["main"]
