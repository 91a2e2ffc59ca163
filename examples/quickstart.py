"""tdag from Python, by ctypes. Usage: python3 quickstart.py [PATH_TO_LIBRARY]"""

import ctypes
import sys
from ctypes import POINTER, byref, c_char, c_char_p, c_int32, c_size_t, c_uint32, c_uint64, c_void_p

NO_NODE = 2**64 - 1


class Error(ctypes.Structure):
    _fields_ = (("status", c_int32), ("os_error", c_int32), ("position", c_uint64), ("message", c_char * 240))


lib = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libtdag.so.0")
Numbers, Labels = POINTER(c_uint64), POINTER(c_uint32)
# Without argtypes, ctypes would cut 64-bit nodes to a C int.
lib.tdag_build_from_parent_array.argtypes = [
    Numbers, Labels, c_size_t, c_void_p, Numbers, POINTER(c_void_p), POINTER(Error),
]  # fmt: skip
lib.tdag_nca.argtypes = [c_void_p, c_uint64, c_uint64, Numbers]
lib.tdag_depth_batch.argtypes = [c_void_p, Numbers, c_size_t, Numbers]
lib.tdag_status_message.argtypes = [c_int32]
lib.tdag_status_message.restype = c_char_p
lib.tdag_free.argtypes = [c_void_p]
lib.tdag_free.restype = None


def check(status: int) -> None:
    if status != 0:
        raise ValueError(lib.tdag_status_message(status).decode())


def build(parents: list[int]) -> c_void_p:
    tree, error = c_void_p(), Error()
    array = (c_uint64 * len(parents))(*parents)
    if lib.tdag_build_from_parent_array(array, None, len(array), None, None, byref(tree), byref(error)) != 0:
        raise ValueError(error.message.decode())
    return tree


def nca(tree: c_void_p, x: int, y: int) -> int:
    node = c_uint64()
    check(lib.tdag_nca(tree, x, y, byref(node)))
    return node.value


def depths(tree: c_void_p, nodes: list[int]) -> list[int]:
    array = c_uint64 * len(nodes)
    out = array()
    check(lib.tdag_depth_batch(tree, array(*nodes), len(nodes), out))
    return list(out)


def main() -> None:
    tree = build([NO_NODE, 0, 1, 1, 0])
    try:
        print("2 and 3 meet at node", nca(tree, 2, 3))
        print("depths:", depths(tree, [0, 1, 2, 3, 4]))
    finally:
        lib.tdag_free(tree)

    try:
        build([NO_NODE, 0, NO_NODE])
    except ValueError as error:
        print("refused:", error)


if __name__ == "__main__":
    main()
