"""The way in to the `innsat` command, and to the processes that it starts.

Other projects have an `app`, a `worker` or a `solver` too, and PYTHONPATH may put theirs first.
"""

import sys
from importlib import import_module
from pathlib import Path


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parent))
    for package in "app", "worker", "solver":
        import_module(package)  # Its modules are then looked for inside it.
    del sys.path[0]
    with import_module("solver.collector").collecting_rarely():
        command = import_module("app.cli")
    command.main()


if __name__ == "__main__":
    main()
