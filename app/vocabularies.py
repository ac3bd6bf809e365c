"""The names and domains of stored problems, kept so that a question need not load its problem."""

from solver.questions.cache import Cache
from solver.questions.vocabulary import Vocabulary, vocabulary_of
from worker.store import Store

MAX_BYTES = 2**26
MAX_PROBLEMS = 1000

# A problem's id is a hash of its content, so an entry is never out of date.
_recent: Cache[Vocabulary] = Cache(MAX_BYTES, MAX_PROBLEMS)


def is_known(owner: str, problem_id: str) -> bool:
    return _recent.get((owner, problem_id)) is not None


def find_vocabulary(store: Store, owner: str, problem_id: str) -> Vocabulary:
    key = owner, problem_id
    vocabulary = _recent.get(key) or vocabulary_of(store.problems.load(owner, problem_id))
    _recent.put(key, vocabulary)
    return vocabulary
