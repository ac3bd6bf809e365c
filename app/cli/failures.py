"""An error as one line for the terminal."""


def explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory for this problem."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error)
