"""Wrap a function that the user passes in place of a built-in estimator or simulator."""

import functools
import uuid
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from hurstviz.errors import UserFunctionError


@dataclass(frozen=True)
class UsersFunction:
    """A function supplied by the user, together with the name that labels it in results.

    Two instances never compare equal, even if they wrap the same function. Simulations are cached
    by equality, and the variables that the function reads may have changed since it was last
    wrapped, so earlier simulations must not be reused.
    """

    name: str
    function: Callable[..., Any] = field(compare=False)
    identity: uuid.UUID = field(default_factory=uuid.uuid4, repr=False)

    @classmethod
    def of(cls, function: Callable[..., Any], taken: Collection[str]) -> "UsersFunction":
        """Wrap a function under its own name, or a variant of it if that name is `taken`.

        The variants of "dfa", for example, are "your dfa", "dfa 2", "dfa 3" and so on.
        """
        unwrapped: Any = function
        while isinstance(unwrapped, functools.partial):
            unwrapped = unwrapped.func
        base_name = str(getattr(unwrapped, "__name__", type(unwrapped).__name__)).strip("<>")
        numbered = (f"{base_name} {number}" for number in range(2, len(taken) + 3))
        names = [base_name, *([f"your {base_name}"] if base_name != "lambda" else []), *numbered]
        return cls(next(name for name in names if name not in taken), function)

    def call(self, given: str, *arguments: Any) -> Any:
        """Call the user's function, and turn any exception into a `UserFunctionError`.

        `given` describes the arguments in words, for the error message.
        """
        try:
            return self.function(*arguments)
        except (Exception, SystemExit) as error:
            raise self.error(f"raised {type(error).__name__} on {given}: {error}") from error

    def error(self, fault: str) -> UserFunctionError:
        """Return a `UserFunctionError` whose message is the function's name and then `fault`."""
        return UserFunctionError(f'Your function "{self.name}" {fault}')
