"""The `innsat-client` command: `innsat solve --url` and more, with nothing of the server."""

from innsat_client.command.commands import main

__all__ = ["main"]
