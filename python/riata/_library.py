"""Loads the Go core, on first use."""

import ctypes
import os
from functools import cache
from pathlib import Path

PATH = Path(__file__).parent / "lib" / "libriata.so"

_HANDLE, _TEXT, _DATA, _SIZE = ctypes.c_size_t, ctypes.c_char_p, ctypes.c_void_p, ctypes.c_size_t
_SIGNATURES = {
    "riataOpen": (_HANDLE, []),
    "riataLend": (None, [_HANDLE, _TEXT, _TEXT, _DATA, _SIZE]),
    "riataRun": (_SIZE, [_HANDLE, _TEXT, _TEXT]),
    "riataTake": (None, [_HANDLE, _DATA, _SIZE]),
    "riataCancel": (None, [_HANDLE]),
    "riataClose": (None, [_HANDLE]),
}


def library() -> ctypes.CDLL:
    """Return the core. Its functions release the GIL."""
    core, owner = _load()
    if owner != os.getpid():
        # A fork keeps none of the Go runtime's threads, so any call could hang.
        raise RuntimeError(
            "riata cannot run in a process that was forked after riata had been used. Start "
            'workers with multiprocessing.get_context("spawn") or "forkserver", or with joblib.'
        )
    return core


@cache
def _load() -> tuple[ctypes.CDLL, int]:
    if not PATH.exists():
        raise ImportError(f"{PATH} is missing: run `pip install .` or `make library` in the clone")
    core = ctypes.CDLL(str(PATH))
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(core, name)
        function.restype, function.argtypes = result, arguments
    return core, os.getpid()
