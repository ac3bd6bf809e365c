"""Everything that has kernels to compile. `python -m solver.compiling` compiles it all."""

from collections.abc import Sequence

from solver import formats
from solver.algorithms import ENGINES, find_engine
from solver.check import rotations
from solver.engines.exact import scatter
from solver.engines.exact.cubes import lookahead
from solver.engines.local import model, repair
from solver.kernels.precompile import Hook, compile_in_background, compile_now, load_cached
from solver.proofs import compiling as proofs
from solver.questions import fewest, starts

# Kernels that no engine reaches need a line here. So does a slow part of a portfolio's hook,
# which can then be compiled beside the rest. The slowest come first, so that no core is left idle.
OTHER_HOOKS = (
    Hook("models", model.precompile),
    Hook("the readers of models", formats.precompile_models),
    Hook("the readers", formats.precompile),
    Hook("questions", repair.precompile),
    Hook("starts", starts.precompile),
    Hook("changes", fewest.precompile, rare=True),
    Hook("samples", scatter.precompile, rare=True),
    Hook("conflicts", rotations.precompile, rare=True),
    Hook("cubes", lookahead.precompile, rare=True),
    Hook("proofs", proofs.precompile, rare=True),
)


def all_hooks() -> list[Hook]:
    """Portfolios come last, since they share their kernels with the engines that they run."""
    hooks = [Hook(engine.name, engine.precompile, engine.rare) for engine in ENGINES]
    return sorted([*OTHER_HOOKS, *hooks], key=lambda hook: hook.name == "auto")


def compile_all() -> None:
    _compile_aloud(load_cached(all_hooks()))


def compile_for_service() -> None:
    """Have the usual kernels ready on return, and leave the rare ones to other processes."""
    missing = load_cached(all_hooks())
    _compile_aloud([hook for hook in missing if not hook.rare])
    compile_in_background([hook for hook in missing if hook.rare])


def compile_for_models() -> None:
    hooks = [hook for hook in OTHER_HOOKS if not hook.rare]
    _compile_aloud(load_cached([*hooks, Hook("auto", find_engine("auto", "csp").precompile)]))


def _compile_aloud(hooks: Sequence[Hook]) -> None:
    if hooks:
        names = ", ".join(dict.fromkeys(hook.name for hook in hooks))
        print(f"Compiling the kernels of {names}. Later starts skip this.", flush=True)
        compile_now(hooks)


if __name__ == "__main__":
    compile_all()
