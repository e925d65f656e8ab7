"""A function that a user passes in place of a method or a process, and how it is called."""

import functools
import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from hurstviz.errors import UserFunctionError


@dataclass(frozen=True)
class UsersFunction:
    """A user's function under the name that results give it.

    No two are equal, even for one function: the variables that it reads may have changed between
    two calls, so it must never be given the simulations of an earlier one.
    """

    name: str
    function: Callable[..., Any] = field(compare=False)
    identity: uuid.UUID = field(default_factory=uuid.uuid4, repr=False)

    @classmethod
    def of(cls, function: Callable[..., Any], taken: Collection[str]) -> "UsersFunction":
        """Name the function. The name is changed if it is among those already `taken`."""
        named: Any = function
        while isinstance(named, functools.partial):
            named = named.func
        own_name = str(getattr(named, "__name__", type(named).__name__)).strip("<>")
        candidates = (f"{own_name} {number}" for number in range(2, len(taken) + 3))
        names = [own_name, *([f"your {own_name}"] if own_name != "lambda" else []), *candidates]
        return cls(next(name for name in names if name not in taken), function)

    def call(self, given: str, *arguments: Any) -> Any:
        """The function's result. `given` describes the arguments, for the message of an error."""
        try:
            return self.function(*arguments)
        except (Exception, SystemExit) as error:
            raise self.error(f"raised {type(error).__name__} on {given}: {error}") from error

    def error(self, fault: str) -> UserFunctionError:
        return UserFunctionError(f'Your function "{self.name}" {fault}')
