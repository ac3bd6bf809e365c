"""Run the recipes of the docs as they are written, in order."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RECIPE = re.compile(r"```(sh|python)\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
NEXT = "=== next recipe ==="
# How to run a script, what it starts with, and how it prints the line between recipes.
LANGUAGES = {
    "sh": (["bash", "-ec"], 'curl() { command curl -sS --fail-with-body "$@"; }', f"echo {NEXT}"),
    "python": ([sys.executable, "-c"], "", f"print({NEXT!r})"),
}


@pytest.mark.parametrize(
    ("name", "language"), [("cookbook", "sh"), ("cookbook", "python"), ("questions", "python")]
)
def test_recipes(name, language, service, tmp_path):
    if language == "sh" and not shutil.which("curl"):
        pytest.skip("curl is not installed")
    page = (ROOT / f"docs/{name}.md").read_text()
    page = page.replace("localhost:8000", service.url.removeprefix("http://"))
    recipes = [each[1:] for each in RECIPE.findall(page) if each[0] == language]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")

    command, start, divider = LANGUAGES[language]
    script = f"{start}\n" + f"\n{divider}\n".join(code for code, _ in recipes)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.check_output(
        [*command, script], cwd=tmp_path, env=os.environ | {"PATH": path}, text=True
    )
    for (code, shown), output in zip(recipes, printed.split(NEXT), strict=True):
        assert [line for line in shown.splitlines() if line not in output] == [], code
