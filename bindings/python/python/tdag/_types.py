"""The types of arguments and answers. This imports NumPy, so modules that need no array import it only for checking."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = int | np.integer[Any]
Many: TypeAlias = NDArray[np.integer[Any]] | Sequence[int]
Numbers: TypeAlias = NDArray[np.int64]
Truths: TypeAlias = NDArray[np.bool_]

Format: TypeAlias = Literal["xml", "json", "jsonl"]
Tuning: TypeAlias = Literal["small", "balanced", "fast"]
Variables: TypeAlias = Mapping[str, str | float | bool | Number | Many | None]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | bytes | bytearray | memoryview | Readable
Output: TypeAlias = Path | Writable
