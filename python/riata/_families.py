"""What the core says of its families, so that a new one needs no change here."""

from functools import cache

from ._bridge import call

# The numbers that some family takes.
FAMILY_PARAMETERS = "power", "theta", "delta", "quantile"


@cache
def targets() -> dict[str, str]:
    """Return each family's kind of target: number, numbers, survival, two-classes or classes."""
    return {family["name"]: family["target"] for family in call("families").result}


def family_for(target: str) -> str:
    """Return the first family for a kind of target."""
    return next(name for name, kind in targets().items() if kind == target)


def regression_target(family: str) -> str:
    """Return the kind of target of a family that is not for classes."""
    known = {name: kind for name, kind in targets().items() if not kind.endswith("classes")}
    if not isinstance(family, str) or family not in known:
        raise ValueError(
            f"family: {family!r} is not one of {', '.join(known)}; for classes, use Classifier"
        )
    return known[family]
