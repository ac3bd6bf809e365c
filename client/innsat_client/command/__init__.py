"""The `innsat-client` command, which `innsat solve --url` runs too."""

from innsat_client.command.commands import main

__all__ = ["main"]
