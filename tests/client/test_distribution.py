import subprocess
import sys
import zipfile
from importlib.metadata import PathDistribution, distribution
from pathlib import Path

import innsat_client
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

SOURCE = Path(__file__).parents[2] / "client"


def link_requirements(package, site):
    """Link what a package declares, and no more, from this environment: no network is needed."""
    for requirement in map(Requirement, package.requires or ()):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            needed = distribution(requirement.name)
            for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
                if not (site / top).exists():
                    (site / top).symlink_to(needed.locate_file(top))
            link_requirements(needed, site)


def test_the_wheel_works_alone(service, tmp_path):
    [wheel] = WheelBuilder(str(SOURCE)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    installed = PathDistribution(next(site.glob("*.dist-info")))
    assert [each.name for each in map(Requirement, installed.requires) if not each.marker] == [
        "httpx"
    ]
    assert (site / "innsat_client/py.typed").exists()
    link_requirements(installed, site)

    script = (
        f"from innsat_client import Client; print(Client({service.url!r}).solve([[-1]]).assignment)"
    )
    without_other_packages = [sys.executable, "-E", "-S", "-c", script]
    assert subprocess.check_output(without_other_packages, cwd=site, text=True) == "[-1]\n"

    [entry] = installed.entry_points.select(name="innsat-client")
    script = f"from {entry.module} import {entry.attr}; {entry.attr}()"
    words = [sys.executable, "-E", "-S", "-c", script, "solve", "-", "--url", service.url]
    ended = subprocess.run(words, input=b"p cnf 1 1\n-1 0\n", cwd=site, capture_output=True)
    assert (ended.returncode, ended.stdout.splitlines()[-1]) == (10, b"v -1 0")


def test_both_clients_have_the_same_methods():
    def methods(client):
        return {name for name in dir(client) if not name.startswith("_")}

    assert methods(innsat_client.Client) ^ methods(innsat_client.AsyncClient) == {"close", "aclose"}
