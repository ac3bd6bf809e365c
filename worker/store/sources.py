"""The Lua files in lua/, put together as Redis runs them, since a script cannot import."""

import re
from importlib.resources import files

LIBRARIES = (  # Each uses only those before it.
    "keys",
    "records",
    "room",
    "blobs",
    "inputs",
    "streams",
    "messages",
    "turns",
    "transitions",
    "removal",
)
FOLDER = files(__package__) / "lua"


class Source:
    """The libraries and then a script. The linter gives all the scripts at once."""

    def __init__(self, *scripts: str) -> None:
        lines = _lines(scripts[0])[:1]  # Its flags, which must come first.
        for library in LIBRARIES:
            lines += _lines(f"library/{library}")
        for name in scripts:
            (place, _), *body = _lines(name)
            opening = "return run(" if name == scripts[0] else ", "
            lines += [(place, f"{opening}function()"), *body, (place, "end")]
        self._places = [place for place, _ in lines]
        self.text = "\n".join(line for _, line in lines) + ")"

    def locate(self, message: str, chunk: str = "@?user_script") -> str:
        """Put the true file and line wherever a message names a line of the whole."""
        return re.sub(rf"{chunk}:(\d+)", lambda found: self._places[int(found[1]) - 1], message)


def _lines(name: str) -> list[tuple[str, str]]:
    lines = (FOLDER / f"{name}.lua").read_text("utf-8").splitlines()
    return [(f"lua/{name}.lua:{number}", line) for number, line in enumerate(lines, 1)]
