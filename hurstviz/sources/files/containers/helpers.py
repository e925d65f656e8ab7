"""Helpers for all file formats: choosing among a file's tables, and reporting a damaged file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

from hurstviz.errors import DataError
from hurstviz.sources.files.columns import Undecided
from hurstviz.text import first_few, shorten


def choose(
    names: Sequence[str], likely: Sequence[int], wanted: str | None, option: str, notes: list[str]
) -> int:
    """Return the position in `names` of the item to read, such as a file within a zip archive.

    `wanted` is the user's choice: a name, or a position counted from 1. Without it, the item is
    chosen automatically if `likely` holds just one position (an empty `likely` stands for all).
    Otherwise `ChoiceNeeded` asks the user to set `option`.
    """
    name_counts = Counter(map(str.strip, names))
    labels = [
        name if name and name_counts[name] == 1 else f"{name} ({option} {number})".strip()
        for number, name in enumerate(map(str.strip, names), 1)
    ]
    likely = likely or range(len(labels))
    if wanted is None and len(likely) == 1:
        if others := [label for position, label in enumerate(labels) if position != likely[0]]:
            notes.append(f"The other {option}s ({option}=) are {first_few(others)}.")
        return likely[0]
    problem = f"The file holds {len(likely):,} {option}s that could be the table."
    if wanted is not None:
        folded = [label.casefold() for label in labels]
        for spellings, sought in (
            (labels, wanted),
            (folded, wanted.casefold()),
            ([label.rpartition("/")[2] for label in folded], wanted.casefold()),
            ([str(number + 1) for number in range(len(labels))], wanted),
        ):
            if spellings.count(sought) == 1:
                return spellings.index(sought)
        problem = f'The file has no {option} "{shorten(wanted)}".'
    raise Undecided(problem, [labels[position] for position in likely]).error(option)


@contextmanager
def on_damage(message: str) -> Iterator[None]:
    """Within this context, turn any exception from a parsing library into `DataError(message)`.

    Libraries raise all kinds of exceptions on damaged files. A `DataError` passes through
    unchanged, and a `MemoryError` gets a message of its own.
    """
    try:
        yield
    except MemoryError:
        raise DataError("The file is too large for the memory, or its size is damaged.") from None
    except BaseException as error:
        # A panic in a Rust parser is no Exception, and its class cannot be imported.
        failed = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, DataError) or not failed:
            raise
        raise DataError(message) from error


def undamaged(kind: str) -> AbstractContextManager[None]:
    """Return a context manager that turns any parsing error into a "damaged file" `DataError`.

    `kind` names the format in the message, such as "NumPy".
    """
    return on_damage(
        f"The {kind} file cannot be read: it is damaged, cut short or encrypted. "
        "Download or save it again."
    )
