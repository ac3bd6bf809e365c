"""Find the variables that were meant as settings, but that nothing reads."""

import os
from difflib import get_close_matches

from solver.errors import excerpt
from worker.settings import Settings

PREFIX = "INNSAT_"
READ_ELSEWHERE = ("INNSAT_CACHE_DIR", "INNSAT_URL")
CLIENT_KEY = "INNSAT_API_KEY"  # One letter from the setting that guards a service.


def unknown_variables(*, serving: bool) -> dict[str, str]:
    """A warning for each name. It never holds the value, which may be a secret."""
    settings = [f"{PREFIX}{name.upper()}" for name in Settings.model_fields]
    known = [*settings, *READ_ELSEWHERE]
    warnings = {}
    for name in sorted(os.environ):
        spelt = name.upper()
        if spelt in settings or name in READ_ELSEWHERE:
            continue
        if spelt == CLIENT_KEY and (not serving or os.environ.get(f"{CLIENT_KEY}S")):
            continue
        meant = _nearest(spelt.replace("-", "_"), known)
        if meant or spelt.startswith(PREFIX):
            advice = f" Did you mean {meant}?" if meant else ""
            warnings[name] = f"{excerpt(name, 100)} is not a setting, and is ignored.{advice}"
    return warnings


def _nearest(name: str, known: list[str]) -> str | None:
    """With the prefix, any two names would look alike. Without it, only a near copy counts."""
    if name.startswith(PREFIX):
        endings = [each.removeprefix(PREFIX) for each in known]
        found = get_close_matches(name.removeprefix(PREFIX), endings, 1, cutoff=0.5)
        return PREFIX + found[0] if found else None
    return next(iter(get_close_matches(name, known, 1, cutoff=0.9)), None)
