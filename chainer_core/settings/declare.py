"""How a setting is declared and checked.

A setting is a field of a `Settings` class. Its flag, its config key, its check and its line in
the manual all come from that one declaration. Nothing here imports NumPy.
"""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Self

from chainer_core.errors import InputError, suggestion

LARGEST = 1 << 48  # Above any genome's size, and far from overflowing a kernel's sums.


@dataclass(frozen=True)
class Rule:
    """What values a setting takes. With `per_genome`, also a list of one for each genome."""

    kind: type
    help: str
    minimum: float = 0
    maximum: float = LARGEST
    choices: tuple[str, ...] = ()
    per_genome: bool = False

    def checked(self, name: str, value: Any) -> Any:
        if self.per_genome and isinstance(value, list | tuple) and value:
            values = tuple(self._checked_one(name, each) for each in value)
            return values if len(values) > 1 else values[0]
        return self._checked_one(name, value)

    def _checked_one(self, name: str, value: Any) -> Any:
        if self.choices:
            if value not in self.choices:
                hint = suggestion(str(value), self.choices)
                raise InputError(f"{name} cannot be {value!r}. {hint}")
        elif self.kind is bool or self.kind is str:
            if not isinstance(value, self.kind):
                wanted = "true or false" if self.kind is bool else "text"
                raise InputError(f"{name} must be {wanted}, not {value!r}.")
        else:
            family, wanted = (Integral, "whole number") if self.kind is int else (Real, "number")
            is_number = isinstance(value, family) and not isinstance(value, bool)
            if not is_number or not self.minimum <= value <= self.maximum or math.isnan(value):
                too_large = is_number and value > self.maximum
                bound = f"at most {self.maximum}" if too_large else f"at least {self.minimum}"
                raise InputError(f"{name} must be a {wanted} of {bound}, not {value!r}.")
        return self.kind(value)


def setting(default: Any, kind: type, help: str, **limits: Any) -> Any:
    """Declare a field. A default of None means that it is estimated, or that there is no limit."""
    return field(default=default, metadata={"rule": Rule(kind, help, **limits)})


def key_of(attribute: str) -> str:
    """A setting's name in a config: Python's `lambda_` is `lambda` there."""
    return attribute.rstrip("_")


def for_each_genome(name: str, value: Any, genomes: int) -> tuple[Any, ...]:
    """A `per_genome` setting's value for each genome."""
    if not isinstance(value, tuple):
        return (value,) * genomes
    if len(value) != genomes:
        raise InputError(
            f"{name} has {len(value)} values for {genomes} genomes. Give one, or one for each."
        )
    return value


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A group of settings, checked when it is made."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            value = getattr(self, entry.name)
            if value is None:
                value = entry.default
            else:
                value = entry.metadata["rule"].checked(key_of(entry.name), value)
            object.__setattr__(self, entry.name, value)

    @classmethod
    def keys(cls) -> frozenset[str]:
        return frozenset(key_of(entry.name) for entry in fields(cls))

    @classmethod
    def from_keys(cls, values: Mapping[str, Any]) -> Self:
        """Build from a config's keys. An unknown key is an error that names the nearest one."""
        attributes = {key_of(entry.name): entry.name for entry in fields(cls)}
        for key in values:
            if key_of(str(key)) not in attributes:
                raise InputError(f"Unknown parameter '{key}'. {suggestion(str(key), attributes)}")
        return cls(**{attributes[key_of(key)]: value for key, value in values.items()})

    def to_keys(self) -> dict[str, Any]:
        """The settings that differ from their defaults, under their config keys."""
        values = {entry: getattr(self, entry.name) for entry in fields(self)}
        return {key_of(e.name): value for e, value in values.items() if value != e.default}

    def explained(self, estimated: Container[str] = ()) -> dict[str, dict[str, Any]]:
        """Entries of parameters.yaml for the settings that are not estimated."""
        given = self.to_keys()
        return {
            key: {
                "value": getattr(self, entry.name),
                "why": "Set by the user." if key in given else "The default.",
            }
            for entry in fields(self)
            if (key := key_of(entry.name)) not in estimated
        }
