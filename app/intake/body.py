"""Receive a request's body as files and form fields, within the limits and in bounded memory."""

import re
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, BinaryIO, NamedTuple, cast
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from solver.errors import InputError, TooLarge, excerpt
from solver.formats.unpacking.unpacker import Unpacker
from worker.settings import Settings

IN_MEMORY_BYTES = 2**20  # A longer file waits on disk, in a file that has no name.
PIECE_BYTES = 2**18
MAX_FIELDS = 100
MAX_FIELD_BYTES = 2**24  # Room for an `initial` of two million literals.
ENCODINGS = ("gzip", "x-gzip", "zstd")  # The readers know these by their content.
URL_ENCODED = re.compile(rb"(\w+=[!-~]*)?")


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

    @property
    def is_large(self) -> bool:
        fields = sum(len(value) for _, value in self.fields)
        return fields + sum(upload.size for upload in self.uploads) > IN_MEMORY_BYTES


@asynccontextmanager
async def receive(request: Request, settings: Settings) -> AsyncIterator[Body]:
    """Only the label of a multipart form is believed, because curl calls a raw file a form."""
    is_encoded = _is_encoded(request)
    query = request.query_params.multi_items()
    pieces = _as_sent(request, settings)
    async with AsyncExitStack() as cleanup:
        if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
            yield _sort_raw(await _spool(pieces, cleanup), query)
            return
        if is_encoded:
            unpacker = cleanup.enter_context(Unpacker(settings))
            pieces = _decoded(await _spool(pieces, cleanup), unpacker)
        form = await _parse_form(request, pieces, settings.max_batch_files)
        cleanup.push_async_callback(form.close)
        yield _sort_form(form, query)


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


async def _as_sent(request: Request, settings: Settings) -> AsyncGenerator[bytes]:
    check_size = Unpacker(settings).check_sent
    check_size(int(request.headers.get("content-length", 0)))
    received = 0
    async for piece in request.stream():
        received += len(piece)
        check_size(received)
        yield piece


async def _decoded(upload: Upload, unpacker: Unpacker) -> AsyncGenerator[bytes]:
    file = await run_in_threadpool(unpacker.decompressed, upload.file)
    file.seek(0)
    while piece := await run_in_threadpool(file.read, PIECE_BYTES):
        yield piece


async def _spool(pieces: AsyncIterator[bytes], cleanup: AsyncExitStack) -> Upload:
    spool = UploadFile(cast(BinaryIO, SpooledTemporaryFile(IN_MEMORY_BYTES)), size=0)  # noqa: SIM115
    cleanup.push_async_callback(spool.close)
    async for piece in pieces:
        await spool.write(piece)
    await spool.seek(0)
    return Upload(None, spool.file, spool.size or 0)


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


async def _parse_form(request: Request, pieces: AsyncGenerator[bytes], max_files: int) -> FormData:
    parser = _WholeFormParser(
        request.headers,
        pieces,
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
