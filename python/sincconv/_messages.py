"""The libraries' options and messages, in Python's terms."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

Pairs = list[tuple[str, str]]


class InputWarning(UserWarning):
    """Input that is accepted, but is probably not meant."""


class Options(TypedDict, total=False):
    """The solver's options. What is left out, or None, comes from the model's `solver` section or the defaults."""

    tolerance: float | None
    absolute_tolerance: float | None
    error_control: Literal["global", "local"] | None
    max_panels: int | None
    method: Literal["auto", "sinc-de", "sinc-se", "cvode", "ida"] | None
    weights: Literal["product", "stenger"] | None
    n: int | None
    d: float | None


def option_pairs(options: Mapping[str, object]) -> Pairs:
    return [(name, str(value)) for name, value in options.items() if value is not None]


def with_keywords(message: str) -> str:
    """Keywords in place of the C++ names that a message suggests."""
    return message.replace("Options::max_panels", "max_panels").replace("ErrorControl::local", 'error_control="local"')


def warn(messages: Iterable[str], category: type[Warning] = InputWarning) -> None:
    """Warns at the line that called the package."""
    for message in messages:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, category, stacklevel=level)


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(names if len(names) <= most else [*names[:most], f"... ({len(names)} in all)"])
