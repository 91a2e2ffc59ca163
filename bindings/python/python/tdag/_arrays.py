"""Makes the arrays that the extension reads and fills. NumPy is not imported until one is needed."""

import numpy as np

from ._types import Many, Number, Numbers


def _integers(numbers: Number | Many) -> Numbers:
    array = np.asarray(numbers)
    if array.dtype.kind not in "iu" and array.size > 0:
        raise TypeError(f"an array of integers is needed, not one of {array.dtype}")
    # An unsigned array marks "no node" with the bits of -1, and keeps them.
    return array.astype(np.int64, copy=False)


def _flat(array: Numbers) -> Numbers:
    flat: Numbers = np.require(array, requirements=["C_CONTIGUOUS", "ALIGNED"])
    return flat.reshape(-1).view(np.int64)


def row(numbers: Many) -> Numbers:
    array = _integers(numbers)
    if array.ndim != 1:
        raise TypeError(f"an array of one dimension is needed, not one of {array.ndim}")
    return _flat(array)


def broadcast(*arguments: Number | Many) -> tuple[tuple[int, ...], list[Numbers]]:
    arrays = [_integers(argument) for argument in arguments]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    return shape, [_flat(np.broadcast_to(array, shape)) for array in arrays]


def empty(length: int) -> Numbers:
    return np.empty(length, np.int64)
