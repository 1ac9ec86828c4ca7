"""How to say which values of a key are tried."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Trial:
    """The results of all `values` are compared. A single value is compared with the project as it is."""

    values: tuple
    also: dict = field(default_factory=dict)  # keys to set with it; None removes one
    only: str = ""  # the one sample to try it in


def trial(*values, also=None, only=""):
    return Trial(values, also or {}, only)


def instead_of(other, *values, also=None):
    return Trial(values, {other: None} | (also or {}))


def table(name, /, **trials):
    return {f"{name}.{key}": value for key, value in trials.items()}
