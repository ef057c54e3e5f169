"""Loads the Go core, on first use."""

import ctypes
import os
from functools import cache
from pathlib import Path
from typing import Any

PATH = Path(__file__).parent / "lib" / "libriata.so"

# The RIATA_VERSION of cmd/libriata/riata.h, and those of its functions that are used here.
VERSION = 1
_CALL, _TEXT, _INT = ctypes.c_size_t, ctypes.c_char_p, ctypes.c_int
_ARRAY = [_TEXT, _TEXT, ctypes.c_void_p, ctypes.c_size_t]
_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "riata_open": (_CALL, [_TEXT]),
    "riata_lend": (None, [_CALL, *_ARRAY]),
    "riata_start": (None, [_CALL, _TEXT, _TEXT]),
    "riata_run": (None, [_CALL, _TEXT, _TEXT, _INT]),
    "riata_wait": (_INT, [_CALL, _INT]),
    "riata_progress": (ctypes.c_double, [_CALL]),
    "riata_cancel": (None, [_CALL]),
    "riata_reply": (_TEXT, [_CALL]),
    "riata_take": (_INT, [_CALL, *_ARRAY]),
    "riata_close": (None, [_CALL]),
}


def library() -> ctypes.CDLL:
    """Return the core. Its functions release the GIL."""
    core, owner = _load()
    if owner != os.getpid():
        # A fork keeps none of the Go runtime's threads, so any call could hang.
        raise RuntimeError(
            "riata cannot run in a process that was forked after riata had been used. Start "
            'workers with multiprocessing.get_context("spawn") or "forkserver", or with the '
            'default backend of joblib, "loky".'
        )
    return core


@cache
def _load() -> tuple[ctypes.CDLL, int]:
    if not PATH.exists():
        raise ImportError(f"{PATH} is missing: run `pip install .` or `make library` in the clone")
    core = ctypes.CDLL(str(PATH))
    if not all(hasattr(core, name) for name in _SIGNATURES) or core.riata_version() != VERSION:
        raise ImportError(f"{PATH} is of another version: run `make library` in the clone")
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(core, name)
        function.restype, function.argtypes = result, arguments
    return core, os.getpid()
