"""The `innsat` command. Each subcommand has a module of its own, and a line in commands.py."""

from app.cli.commands import app, main

__all__ = ["app", "main"]
