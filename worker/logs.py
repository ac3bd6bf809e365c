"""Logs are lines of JSON on stderr, in which a user's text can only be text."""

import json
import logging
from datetime import UTC, datetime

_NOT_EXTRA = {*vars(logging.makeLogRecord({})), "message", "color_message", "data"}


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _NOT_EXTRA},
        }
        if record.exc_info and record.levelno >= logging.ERROR:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def configure(level_name: str = "info") -> None:
    """Libraries are heard only from warnings up, unless the level is `debug`."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    level = logging.getLevelNamesMapping()[level_name.upper()]
    libraries = logging.INFO if level == logging.DEBUG else max(level, logging.WARNING)
    logging.basicConfig(level=libraries, handlers=[handler], force=True)
    logging.getLogger("innsat").setLevel(level)
    logging.captureWarnings(True)
