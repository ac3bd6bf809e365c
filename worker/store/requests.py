"""Shrink a job's request, which is most of what an ended job leaves in Redis's memory."""

import zlib

from worker.store.checksums import seal, unseal

# What most requests have in common. Stored requests are read against these very bytes.
DICTIONARY = (
    b'"kind":"wcnf""kind":"graph""kind":"csp""colors":null,"priority":"high""priority":"low"'
    b'"algorithm":"walk""algorithm":"gsat""algorithm":"inn""tries":1,"cooling":0.99,'
    b'"max_sweeps":10,"tolerance":0.01,"stop_when_saturated":false,"neurons":0,"t_start":3.0,'
    b'"t_end":0.5,{"name":null,"warnings":[],"problem":{"id":"","kind":"cnf","variables":,'
    b'"clauses":,"warnings":[]},"parameters":{"algorithm":"auto","seed":,"time_limit":60.0,'
    b'"threads":1,"trace":true,"assume":null,"explain":false,"solutions":null,"forced":false,'
    b'"over":null,"names":false,"proof":false,"initial":null},"priority":"normal","webhook":null}'
)
MARK = b"z"  # Format 1 stored the JSON itself, which starts with a brace.
WINDOW = -11  # Raw deflate over 2 kB, which is quick to set up.


def compress_request(request: bytes) -> bytes:
    deflate = zlib.compressobj(wbits=WINDOW, memLevel=3, zdict=DICTIONARY)
    return seal(MARK + deflate.compress(request) + deflate.flush())


def expand_request(sealed: bytes) -> bytes:
    stored = unseal(sealed)
    if not stored.startswith(MARK):
        return stored
    return zlib.decompressobj(WINDOW, DICTIONARY).decompress(stored[1:])
