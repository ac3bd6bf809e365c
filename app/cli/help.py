"""Plain help, which wraps at the terminal's width and never cuts a flag or a sentence short."""

from collections import defaultdict
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup


def new_command() -> typer.Typer:
    return typer.Typer(
        cls=Group, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )


class Group(TyperGroup):
    """Lists each subcommand with the whole of its first paragraph."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        summaries = [
            (name, (each.help or "").partition("\n\n")[0]) for name, each in self.commands.items()
        ]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)


class SectionedCommand(TyperCommand):
    """Takes files, and lists its flags under their headings."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", "FILE..."]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict(list)
        for parameter in self.get_params(ctx):
            if parameter.param_type_name == "option" and (record := parameter.get_help_record(ctx)):
                sections[getattr(parameter, "rich_help_panel", None) or "Options"].append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=20)
