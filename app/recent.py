"""What this process keeps of stored problems, so that a question or a change need not load one."""

from solver.problems import Problem
from solver.questions.cache import Cache
from solver.questions.loaded import Loaded
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from worker.store import Store

MAX_BYTES = 2**26
MAX_PROBLEMS = 1000

# A problem's id is a hash of its content, so an entry is never out of date.
_vocabularies: Cache[Vocabulary] = Cache(MAX_BYTES, MAX_PROBLEMS)
_problems: Cache[Loaded] = Cache(MAX_BYTES, MAX_PROBLEMS)


def is_known(owner: str, problem_id: str) -> bool:
    return _vocabularies.get((owner, problem_id)) is not None


def find_vocabulary(store: Store, owner: str, problem_id: str) -> Vocabulary:
    key = owner, problem_id
    vocabulary = _vocabularies.get(key) or vocabulary_of(store.problems.load(owner, problem_id))
    _vocabularies.put(key, vocabulary)
    return vocabulary


def is_loaded(owner: str, problem_id: str) -> bool:
    return _problems.get((owner, problem_id)) is not None


def find_problem(store: Store, owner: str, problem_id: str) -> Problem:
    key = owner, problem_id
    loaded = _problems.get(key) or Loaded(store.problems.load(owner, problem_id))
    _problems.put(key, loaded)
    return loaded.problem
