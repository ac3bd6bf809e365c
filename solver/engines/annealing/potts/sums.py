"""The mean field of a flat model: u_ia is minus the energy, given that variable i has value a.

A hard row's energy is -log P(it holds) in INN, and P(it is broken) in ANN. Both add the expected
cost. `moments` has the chance that a sum is within its limits.
"""

import numpy as np

from solver.arrays import Float64s, Int32s
from solver.engines.annealing.potts.annealing import PottsParameters
from solver.engines.annealing.potts.beliefs import (
    Beliefs,
    energy_of,
    enqueue,
    set_column,
    set_variable,
    update_operations,
)
from solver.engines.annealing.potts.moments import of_constant, write
from solver.engines.annealing.potts.neurons import Neurons, settle
from solver.errors import InputError, excerpt
from solver.kernels.jit import inline, kernel, signed
from solver.layouts.tables import tables_of
from solver.model.flat import Flat
from solver.problems import Csp
from solver.problems.nodes import INDICATOR, NONE
from solver.problems.score import Score

# The energy of a typical term of the cost. ANN's broken row has an energy of only 1.
INN_PRICE, ANN_PRICE = 1.0, 0.6
PER_VALUE, PER_USE = 100, 120  # Ticks.
T_START = 2.0  # Variables that must differ begin to choose a little below this.
T_END = 0.001  # Many variables that are alike share their chance until late.
T_KEEPING = 0.1  # The start temperature with `initial`.
MAX_VALUES, MAX_SLOTS = 1_000, 10_000_000  # Of one range, and of all the domains.


class SumField:
    coupling = 0.25

    def __init__(self, flat: Flat, informed: bool) -> None:
        self.flat, self.sizes, self.minimised = flat, flat.sizes, flat.minimised
        price = (INN_PRICE if informed else ANN_PRICE) * flat.units()[-1]
        self.beliefs = Beliefs.empty(flat, informed, price)
        self._energies = np.zeros(flat.sizes.max(initial=1))
        uses = _reach(flat)
        indicators = flat.operations == INDICATOR
        by_value = np.bincount(flat.variable_of[indicators], uses[indicators], flat.variables)
        by_index = uses[: flat.variables] * (flat.sizes - 1)
        self.ticks = PER_VALUE * flat.sizes + PER_USE * (by_value + by_index).astype(float)

    def update(self, neurons: Neurons, first: int, last: int, temperature: float) -> float:
        if first == 0:  # This takes in a new start, and keeps rounding errors from piling up.
            self.follow(neurons)
        return _update(self.flat, self.beliefs, neurons, self._energies, first, last, temperature)

    def follow(self, neurons: Neurons) -> None:
        self.beliefs = self.beliefs._replace(chances=neurons.chances, starts=neurons.starts)
        for records in self.beliefs.of_columns, self.beliefs.of_groups:
            records.view(float)[:] = 0
        _follow(self.flat, self.beliefs, neurons)

    def score(self, values: Int32s) -> Score:
        return self.flat.score(values)

    def energy(self, neurons: Neurons) -> float:
        return _energy(self.flat, self.beliefs)


def check_domains(problem: Csp) -> None:
    """Raise InputError where a model has more values than the neurons can hold."""
    if tables_of(problem) is not None:
        return
    reason = "`inn` and `ann` keep a probability for each value"
    for name, domain in zip(problem.names, problem.domains, strict=True):
        if isinstance(domain, range) and len(domain) > MAX_VALUES:
            raise InputError(
                f"{reason}, so they take ranges of up to {MAX_VALUES:,} values, and "
                f"{excerpt(name)} has {len(domain):,}. Use `auto` or `cpsat`."
            )
    if (slots := sum(map(len, problem.domains))) > MAX_SLOTS:
        raise InputError(
            f"{reason}, so they take up to {MAX_SLOTS:,} values in all, and this model has "
            f"{slots:,}. Use `auto` or `cpsat`."
        )


def with_temperatures(parameters: PottsParameters) -> PottsParameters:
    """Rows and costs are scaled to energies of about 1, so one schedule suits every model."""
    t_start = parameters.t_start or max(
        T_KEEPING if parameters.initial else T_START, parameters.t_end or 0
    )
    t_end = parameters.t_end or min(T_END, t_start)
    return parameters.model_copy(update={"t_start": t_start, "t_end": t_end})


def _reach(flat: Flat) -> Float64s:
    """About how many sums a change of each column reaches, through the operations."""
    uses = flat.uses.lengths.astype(float)
    operands = flat.uses.items < flat.operands[-1]
    further = 1 + uses[flat.owners[flat.uses.items[operands]]]
    reach: Float64s = uses + np.bincount(flat.uses.owners()[operands], further, len(uses))
    return reach


@kernel
def _follow(flat: Flat, beliefs: Beliefs, neurons: Neurons) -> None:
    for each, constant in enumerate(flat.constants):
        write(beliefs.of_sums[each], of_constant(float(constant)))
        if each < flat.operands[-1]:
            enqueue(beliefs, flat.owners[each])
    for variable in range(len(flat.sizes)):
        chances = neurons.chances[neurons.starts[variable] : neurons.starts[variable + 1]]
        set_variable(flat, beliefs, variable, chances)


@kernel
def _update(
    flat: Flat,
    beliefs: Beliefs,
    neurons: Neurons,
    energies: Float64s,
    first: int,
    last: int,
    temperature: float,
) -> float:
    moved = 0.0
    for variable in range(first, last):
        chances = neurons.chances[neurons.starts[variable] : neurons.starts[variable + 1]]
        set_variable(flat, beliefs, variable, chances[:0])
        least = np.inf
        for index in range(len(chances)):
            energies[index] = _suppose(flat, beliefs, variable, index, np.bool_(True))
            _suppose(flat, beliefs, variable, index, np.bool_(False))
            least = min(least, energies[index])
        for index in range(len(chances)):
            neurons.fields[index] = least - energies[index]
        moved = max(moved, settle(neurons, variable, temperature))
        set_variable(flat, beliefs, variable, chances)
    return moved


@inline
def _suppose(flat: Flat, beliefs: Beliefs, variable: int, index: int, on: np.bool_) -> float:
    """Give a value to a variable that is out of its sums, and weigh that; or take it back."""
    change = 0.0
    if index:
        change += set_column(flat, beliefs, variable, of_constant(float(on * index)), on)
    if flat.indicators[variable] != NONE:
        indicator = flat.indicators[variable] + index
        change += set_column(flat, beliefs, indicator, of_constant(1.0 if on else 0.0), on)
    return change + update_operations(flat, beliefs, on)


@kernel
def _energy(flat: Flat, beliefs: Beliefs) -> float:
    energy = 0.0
    for each in range(signed(flat.operands[-1]), len(flat.weights)):
        energy += energy_of(flat, beliefs, each)
    return energy
