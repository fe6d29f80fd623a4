"""Work in chunks, on a pool of threads or processes or on a cluster. The executor does all the scheduling."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

from ._messages import warn

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough to keep a large machine evenly busy, and few enough that sending the model with each costs little.
_USUAL_CHUNKS = 128


class Executor(Protocol):
    """A concurrent.futures.Executor, or anything that submits like one, such as Dask's Client."""

    def submit(self, function: Callable[[], Any], /) -> Any: ...


def require_count(value: int | None, name: str) -> None:
    if value is not None and value < 1:
        raise ValueError(f"{name} is {value}, but must be 1 or more")


def in_chunks(
    executor: Executor,
    work: Callable[[Sequence[Item]], Result],
    items: Sequence[Item],
    chunksize: int | None,
) -> list[tuple[Sequence[Item], Result | Exception]]:
    """Each chunk in order, with its result or with what the executor raised for it. If all are lost, it raises that."""
    size = chunksize or -(-len(items) // _USUAL_CHUNKS)
    chunks = [items[first : first + size] for first in range(0, len(items), size)]
    futures: list[Any] = []
    results: list[Result | Exception] = []
    try:
        # Dask would search plain arguments for its own keys and tasks.
        futures.extend(executor.submit(functools.partial(work, chunk)) for chunk in chunks)
        for future in futures:
            try:
                results.append(future.result())
            except Exception as error:
                results.append(error)
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    errors = [result for result in results if isinstance(result, Exception)]
    if len(errors) == len(results):
        raise errors[0]
    if errors:
        warn([f"the executor lost {len(errors)} of {len(chunks)} chunks: {errors[0]!r}"], RuntimeWarning)
    return list(zip(chunks, results, strict=True))
