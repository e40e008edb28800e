"""The array type of the numerical modules."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
