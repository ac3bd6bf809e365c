"""The program that holds CaDiCaL. Payloads are arrays of 32-bit integers."""

from array import array
from itertools import pairwise
from typing import Any, TypeAlias

from pysat.formula import IDPool
from pysat.solvers import Cadical300

from solver.engines.exact.children.channel import Channel, Message
from solver.engines.exact.children.proof_stream import ProofStream

Reply: TypeAlias = tuple[dict[str, Any], bytes]
DONE: Reply = {}, b""


class Program:
    def __init__(self, channel: Channel) -> None:
        self.solver: Any = None
        self._extends = False
        self._proof: ProofStream | None = None

    def start(self, request: Message) -> Reply:
        # python-sat lets CaDiCaL add variables of its own only where it is told ours.
        self._extends = request.fields["extend"]
        pool = IDPool(start_from=request.fields["variables"] + 1) if self._extends else None
        self.solver = Cadical300()
        self.solver.configure({"factor": int(self._extends), **request.fields["options"]})
        if request.descriptors:
            self._proof = ProofStream(self.solver, *request.descriptors)
        self.solver.attach_vpool(pool)
        return DONE

    def add(self, request: Message) -> Reply:
        numbers, end = _numbers(request), request.fields["clauses"] + 1
        starts, literals = numbers[:end], numbers[end:]
        for first, last in pairwise(starts):
            self.solver.add_clause(literals[first:last].tolist())
        return DONE

    def prefer(self, request: Message) -> Reply:
        self.solver.set_phases(_numbers(request).tolist())
        return DONE

    def solve(self, request: Message) -> Reply:
        solver = self.solver
        solver.configure(request.fields["options"])
        solver.conf_budget(request.fields["conflicts"])
        numbers, units = _numbers(request).tolist(), request.fields["units"]
        for unit in numbers[:units]:
            solver.add_clause([unit])
        satisfiable = solver.solve_limited(numbers[units:])
        if self._proof:
            self._proof.flush()
        literals = None
        # python-sat would read the added variables too, and CaDiCaL aborts at that.
        if not self._extends:
            literals = solver.get_model() if satisfiable else solver.get_core()
        reply = {"satisfiable": satisfiable, **solver.accum_stats()}
        return reply, array("i", literals or ()).tobytes()

    def enumerate(self, request: Message) -> Reply:
        solver, fields = self.solver, request.fields
        places = [variable - 1 for variable in _numbers(request)]
        last_conflict = solver.accum_stats()["conflicts"] + fields["conflicts"]
        models, count, satisfiable = array("i"), 0, True
        while satisfiable and count < fields["most"]:
            solver.conf_budget(max(1, last_conflict - solver.accum_stats()["conflicts"]))
            if satisfiable := solver.solve_limited():
                model = solver.get_model()
                clause = [-model[place] for place in places]
                solver.add_clause([x for x in clause if x < 0] if fields["one_hot"] else clause)
                models.fromlist(model)
                count += 1
        reply = {"satisfiable": satisfiable, "models": count, **solver.accum_stats()}
        return reply, models.tobytes()


def _numbers(request: Message) -> memoryview:
    return memoryview(request.payload).cast("i")
