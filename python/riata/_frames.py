"""Hands a DataFrame to the core's reader."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any


def write_frame(frame: Any, path: str, levels: Mapping[str, list[str]]) -> dict[str, str]:
    """Write CSV for a model with these categories, and return the options that read it."""
    frame = frame.copy(deep=False) if hasattr(frame, "to_csv") else frame.to_pandas()
    for name in levels.keys() & set(frame.select_dtypes("number").columns):
        frame[name] = _respelled(frame[name], levels[name])
    named = any(isinstance(name, str) for name in frame.columns)
    frame.to_csv(path, index=False, header=named, na_rep="NA")
    return {
        "charset": "utf-8",
        "delimiter": ",",
        "decimal": ".",
        "header": "yes" if named else "no",
    }


def _respelled(column: Any, levels: list[str]) -> Any:
    """Restore levels such as 007 and 0.50, which pandas has read as numbers."""
    spellings: dict[float, list[str]] = {}
    for level in levels:
        with suppress(ValueError):
            spellings.setdefault(float(level), []).append(level)

    def spell(number: float) -> str:
        first, *others = spellings.get(number, [str(number)])
        if others:
            raise ValueError(f"{column.name!r} must be text, to tell {first} from {others[0]}")
        return first

    return column.map(spell, na_action="ignore")
