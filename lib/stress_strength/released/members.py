"""In version 1, `Family` and `Sample` had the members that their fast paths now have."""

from typing import Any


class WithFastPathMembers(type):
    """Lets a program still name such a member on the class, as in `Sample.fitted`."""

    def __getattr__(cls, name: str) -> Any:
        subclasses: list[type] = [] if name.startswith("_") else cls.__subclasses__()
        for subclass in subclasses:
            if subclass.__name__ in ("LocationScale", "FramedSample") and name in vars(subclass):
                return getattr(subclass, name)
        raise AttributeError(f"type object {cls.__name__!r} has no attribute {name!r}")
