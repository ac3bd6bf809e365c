"""Receive a request's body as files and form fields, within the limits and in bounded memory."""

import asyncio
import re
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO, NamedTuple, TypeVar, cast
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from starlette.datastructures import FormData, Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.unpacking.unpacker import Unpacker
from solver.limits import Limits
from worker.settings import Settings

IN_MEMORY_BYTES = 2**20  # A longer file waits on disk, in a file that has no name.
PIECE_BYTES = 2**18
MAX_FIELDS = 100
MAX_FIELD_BYTES = 2**24  # Room for an `initial` of two million literals.
ENCODINGS = ("gzip", "x-gzip", "zstd")  # The readers know these by their content.
URL_ENCODED = re.compile(rb"(\w+=[!-~]*)?")


T = TypeVar("T")


class Envelope(NamedTuple):
    """What the API knows of a body, which it passes to a reader unopened."""

    content_type: str
    is_encoded: bool
    query: list[tuple[str, str]]
    size: int


class Upload(NamedTuple):
    name: str | None
    file: IO[bytes]
    size: int


class LargerThanItLooks(Exception):
    """Raised, before anything is stored, by the reader of a body that `must_be_small`."""


class Body(NamedTuple):
    uploads: list[Upload]
    fields: list[tuple[str, str]]  # From the query, then from the form.
    is_form: bool
    must_be_small: bool = False


@asynccontextmanager
async def receive(request: Request, limits: Limits) -> AsyncIterator[tuple[Envelope, IO[bytes]]]:
    is_encoded, check_size = _is_encoded(request), Unpacker(limits).check_sent
    check_size(int(request.headers.get("content-length", 0)))
    with SpooledTemporaryFile(IN_MEMORY_BYTES) as file:
        spool, size = UploadFile(cast(BinaryIO, file)), 0  # It writes to the disk on a thread.
        async for piece in request.stream():
            check_size(size := size + len(piece))
            await spool.write(piece)
        content_type = request.headers.get("content-type", "")
        yield Envelope(content_type, is_encoded, request.query_params.multi_items(), size), file


@contextmanager
def open_body(
    envelope: Envelope, file: IO[bytes], settings: Settings, *, must_be_small: bool
) -> Iterator[Body]:
    """Only the label of a multipart form is believed, because curl calls a raw file a form."""
    query = list(envelope.query)
    with ExitStack() as cleanup:
        if envelope.content_type.lower().startswith("multipart/form-data"):
            if envelope.is_encoded:
                decoded = unpacked(lambda tool: tool.decompressed(file), settings, must_be_small)
                file = cleanup.enter_context(decoded)
            form = asyncio.run(_parse_form(envelope.content_type, file, settings.max_batch_files))
            for _, part in form.multi_items():
                if isinstance(part, UploadFile):
                    cleanup.enter_context(part.file)
            body = _sort_form(form, query)
        else:
            body = _sort_raw(Upload(None, file, envelope.size), query)
        yield body._replace(must_be_small=must_be_small)


@contextmanager
def unpacked(unpack: Callable[[Unpacker], T], limits: Limits, must_be_small: bool) -> Iterator[T]:
    is_on_trial = must_be_small and limits.max_unpacked_bytes > IN_MEMORY_BYTES
    with Unpacker(Limits(max_unpacked_bytes=IN_MEMORY_BYTES) if is_on_trial else limits) as tool:
        try:
            content = unpack(tool)
        except TooLarge:
            if is_on_trial:
                raise LargerThanItLooks from None
            raise
        yield content


def _is_encoded(request: Request) -> bool:
    encoding = request.headers.get("content-encoding", "").lower()
    if encoding not in ("", "identity", *ENCODINGS):
        raise HTTPException(
            415,
            f"Content-Encoding {excerpt(encoding)} is not supported. Use gzip or zstd, or leave "
            "the header out: a compressed file is recognised by its content.",
            {"Accept-Encoding": "gzip, zstd"},
        )
    return encoding in ENCODINGS


class _WholeFormParser(MultiPartParser):
    """Starlette's own takes a form that was cut off, and drops its last part in silence."""

    async def parse(self) -> FormData:
        self._is_whole = False
        form = await super().parse()
        if not self._is_whole:
            for file in self._files_to_close_on_error:
                file.close()
            raise MultiPartException("It is cut off before its last boundary.")
        return form

    def on_end(self) -> None:
        self._is_whole = True


async def _parse_form(content_type: str, file: IO[bytes], max_files: int) -> FormData:
    async def pieces() -> AsyncGenerator[bytes]:
        file.seek(0)
        while piece := file.read(PIECE_BYTES):
            yield piece

    parser = _WholeFormParser(
        Headers({"content-type": content_type}),
        pieces(),
        max_files=max_files,
        max_fields=MAX_FIELDS,
        max_part_size=MAX_FIELD_BYTES,
    )
    try:
        return await parser.parse()
    except MultiPartException as error:
        refusal = TooLarge if "maximum" in error.message.lower() else InputError
        raise refusal(
            f"The form cannot be read. {error.message} Send it as `curl -F file=@f.cnf` does."
        ) from None


def _sort_raw(upload: Upload, query: list[tuple[str, str]]) -> Body:
    """A body can also be empty, or be fields alone, as from `curl -d problem_id=...`."""
    upload.file.seek(0)
    if upload.size <= IN_MEMORY_BYTES and URL_ENCODED.fullmatch(sent := upload.file.read()):
        return Body([], query + parse_qsl(sent.decode(), keep_blank_values=True), is_form=True)
    return Body([upload], query, is_form=False)


def _sort_form(form: FormData, query: list[tuple[str, str]]) -> Body:
    body = Body([], query, is_form=True)
    for field, part in form.multi_items():
        if isinstance(part, UploadFile):
            if field != "file":
                raise InputError(f"A file is in the form field {excerpt(field)}: call it `file`.")
            body.uploads.append(Upload(part.filename or None, part.file, part.size or 0))
        elif field == "file":  # Sent as text, or with its @ forgotten: the reader tells which.
            text = part.encode()
            body.uploads.append(Upload(None, BytesIO(text), len(text)))
        else:
            body.fields.append((field, part))
    return body
