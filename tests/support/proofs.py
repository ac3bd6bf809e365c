"""Proofs as lists of steps, and a plain checker to hold the real one against.

A step is (id, literals, hints), or (None, [], ids) for a deletion.
"""

import tempfile

import pysolvers
from pysat.formula import IDPool
from pysat.solvers import Cadical300


def cadical_steps(formula, extend=False):
    """CaDiCaL's own proof. It fits only a formula without units or repeated literals."""
    pool = IDPool(start_from=formula.variables + 1) if extend else None
    with tempfile.TemporaryFile() as file, Cadical300() as cadical:
        cadical.configure({"lrat": 1, "binary": 0, "factor": int(extend), "factordelay": 0})
        stream = pysolvers.cadical300_tracepr(cadical.cadical, file)
        cadical.attach_vpool(pool)
        cadical.append_formula(list(formula))
        assert cadical.solve() is False
        pysolvers.flushpr(stream)
        file.seek(0)
        return parse(file.read())


def parse(text):
    steps = []
    for id, *words in map(bytes.split, text.splitlines()):
        if words[0] == b"d":
            steps.append((None, [], [int(word) for word in words[1:-1]]))
        else:
            numbers = [int(word) for word in words[:-1]]
            steps.append((int(id), numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]))
    return steps


def as_text(steps):
    rows = ([id, *lits, 0, *hints] if id else [1, "d", *hints] for id, lits, hints in steps)
    return "".join(" ".join(map(str, row)) + " 0\n" for row in rows).encode()


def as_binary(steps):
    data = bytearray()
    for id, literals, hints in steps:
        data += b"a" if id else b"d"
        for number in [id, *literals, 0, *hints, 0] if id else [*hints, 0]:
            code = 2 * abs(number) + (number < 0)
            while code > 127:
                data.append(code & 127 | 128)
                code >>= 7
            data.append(code)
    return bytes(data)


def first_fault(formula, steps):
    """The first step that fails, counted from 1; None if all is well; 0 if it stops short."""
    live = dict(enumerate(map(set, formula), 1))
    for place, (id, literals, hints) in enumerate(steps, 1):
        if id is None:
            for each in hints:
                live.pop(each, None)
        elif id in live or not _follows(live, literals, hints):
            return place
        elif not literals:
            return None
        else:
            live[id] = set(literals)
    return 0


def _follows(live, literals, hints):
    groups = [(None, [])]
    for hint in hints:
        groups.append((-hint, [])) if hint < 0 else groups[-1][1].append(hint)
    false = set(literals)
    conflict = _propagate(live, false, groups[0][1])
    if conflict is not False or not literals:
        return bool(conflict)
    opposite = -literals[0]
    candidates = {id: clause - {opposite} for id, clause in live.items() if opposite in clause}
    for id, own in groups[1:]:
        if id not in candidates or not _propagate(live, false | candidates[id], own):
            return False
    unnamed = candidates.keys() - dict(groups).keys()
    return all(any(-literal in false for literal in candidates[id]) for id in unnamed)


def _propagate(live, false, hints):
    """True at a conflict, False without one, and None at a hint that is of no use."""
    if any(-literal in false for literal in false):
        return True
    for hint in hints:
        if hint not in live or len(left := live[hint] - false) > 1:
            return None
        if not left:
            return True
        false.add(-left.pop())
    return False
