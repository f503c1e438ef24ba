"""Keeps an error in a Qt override from taking the whole program down."""

import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def overrides(cls: type) -> list[str]:
    """List the methods of a class that Qt may call."""
    qt_base = next((base for base in cls.__mro__ if base.__module__.startswith("PySide6")), object)
    methods = (name for name, value in vars(cls).items() if isinstance(value, FunctionType))
    return [name for name in methods if not name.startswith("_") and hasattr(qt_base, name)]


def guarded(cls: Class) -> Class:
    """Decorate a class that overrides Qt methods, so that an error in one cannot crash PySide.

    Python 3.11 builds the object for an error such as IndexError only once something catches it,
    and PySide (6.9 to 6.12 at least) crashes on one that is not built yet. Catching it and raising
    it again lets it reach the usual report instead.
    """
    for name in overrides(cls):
        setattr(cls, name, _reraising(vars(cls)[name]))
    return cls


def _reraising(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except Exception:
            raise

    return call
