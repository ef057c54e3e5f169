"""Calls an operation of the C interface, which docs/c-interface.md describes."""

import ctypes
import json
import mmap
import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._library import library
from ._progress import ProgressBar

Array = NDArray[Any]

_TYPES = {
    np.dtype(t): t.encode() for t in ("float64", "float32", "int64", "int32", "bool", "uint8")
}


class _CanceledError(RuntimeError):
    """The call was stopped."""


# Any other kind is a fault of this package or of the core, and not of the input.
_ERRORS = {
    **dict.fromkeys(["option", "data", "classes", "input"], ValueError),
    "file": OSError,
    "no file": FileNotFoundError,
    "canceled": _CanceledError,
}
_PLAIN = {type(None), bool, int, float, str}
# Python notices Ctrl-C only between waits, and after a brief call.
_WAIT_MILLISECONDS, _BRIEF_MILLISECONDS = 50, 500

# The arrays of each call, by its handle. They stay here while the core may read them, which is
# for good if a second Ctrl-C gives up on a call that is slow to stop.
_lent: dict[int, dict[str, Array]] = {}


class Reply(NamedTuple):
    """What an operation returns."""

    result: Any
    arrays: dict[str, Array]


def call(operation: str, verbose: int = False, /, **request: Any) -> Reply:
    """Run an operation, and show its progress if `verbose`.

    The request is JSON, but that it may hold arrays and dense or sparse matrices at any depth.
    Contiguous ones of the core's types are lent to it rather than copied.
    """
    return _call(operation, request, _watch if verbose else _wait)


def call_briefly(operation: str, /, **request: Any) -> Reply:
    """Run an operation that should end at once, and that may be repeated if it does not.

    It runs on this thread, since on a busy machine a change of thread outlasts a small fit.
    """
    try:
        return _call(operation, request, None)
    except _CanceledError:  # Ctrl-C must be able to stop the rest
        return call(operation, **request)


def call_while(operation: str, check: Callable[[], None], /, **request: Any) -> Reply:
    """Run an operation, and stop it if `check`, which is called every so often, raises."""

    def wait(core: ctypes.CDLL, handle: int) -> None:
        while not core.riata_wait(handle, _WAIT_MILLISECONDS):
            check()

    return _call(operation, request, wait)


def call_served(
    operation: str, serve: Callable[[Reply, float], dict[str, Any]], /, **request: Any
) -> Reply:
    """Run an operation that asks questions. `serve` takes each with the progress, and answers."""

    def wait(core: ctypes.CDLL, handle: int) -> None:
        asked = call("serve", handle=handle)
        while asked.result is not None:
            asked = call("serve", handle=handle, **serve(asked, core.riata_progress(handle)))

    return _call(operation, request, wait)


def _call(
    operation: str, request: dict[str, Any], wait: Callable[[ctypes.CDLL, int], None] | None
) -> Reply:
    core = library()
    arrays: dict[str, Array] = {}
    text = json.dumps(_set_aside(request, "", arrays), allow_nan=False).encode()
    handle = core.riata_open(b"python")
    _lent[handle] = arrays
    try:
        for path, array in arrays.items():
            core.riata_lend(handle, path.encode(), *_memory(array))
        if wait:
            core.riata_start(handle, operation.encode(), text)
            wait(core, handle)
        else:
            core.riata_run(handle, operation.encode(), text, _BRIEF_MILLISECONDS)
        return _collect(core, handle)
    finally:
        if not core.riata_wait(handle, 0):
            core.riata_cancel(handle)
            core.riata_start(handle, b"", b"")  # ends a call that was interrupted before its start
            _wait(core, handle)
        core.riata_close(handle)
        del _lent[handle]


def threads(n_jobs: int | None = None) -> int:
    """Return the core's thread limit, 0 for none, from joblib's `n_jobs` or OMP_NUM_THREADS."""
    if n_jobs is None:
        limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
        return int(limit) if limit.isdecimal() else 0
    if n_jobs == 0:
        raise ValueError("n_jobs cannot be 0")
    if n_jobs == -1:
        return 0
    return n_jobs if n_jobs > 0 else max(1, (os.cpu_count() or 1) + 1 + n_jobs)


def _wait(core: ctypes.CDLL, handle: int) -> None:
    while not core.riata_wait(handle, _WAIT_MILLISECONDS):
        pass


def _watch(core: ctypes.CDLL, handle: int) -> None:
    bar = ProgressBar()
    try:
        while not core.riata_wait(handle, _WAIT_MILLISECONDS):
            bar.update(core.riata_progress(handle))
    finally:
        bar.close(core.riata_progress(handle))


def _collect(core: ctypes.CDLL, handle: int) -> Reply:
    reply = json.loads(core.riata_reply(handle))
    if error := reply.get("error"):
        raise _ERRORS.get(error["kind"], RuntimeError)(error["message"])
    arrays = {a["name"]: np.empty(a["shape"], a["type"]) for a in reply.get("arrays", [])}
    for name, array in arrays.items():
        if core.riata_take(handle, name.encode(), *_memory(array)):
            raise RuntimeError(f"internal error, please report it: there is no array {name}")
    return Reply(reply["result"], arrays)


def _memory(array: Array) -> tuple[bytes, int, int]:
    return _TYPES[array.dtype], array.ctypes.data, array.size


def _set_aside(value: Any, path: str, arrays: dict[str, Array]) -> Any:
    """Return a value as plain JSON, with its arrays of numbers moved to `arrays`."""
    if type(value) in _PLAIN:
        return value
    if (isinstance(value, np.ndarray) and value.ndim == 2) or sparse.issparse(value):
        value = _matrix(value)
    if isinstance(value, dict | Mapping):
        return {k: _set_aside(v, f"{path}{k}.", arrays) for k, v in value.items() if v is not None}
    if isinstance(value, list | tuple):
        return [_set_aside(v, f"{path}{k}.", arrays) for k, v in enumerate(value)]
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "biuf":
        dtype = value.dtype if value.dtype in _TYPES else np.float64
        value = np.ascontiguousarray(value, dtype)
        arrays[path[:-1]] = value if value.flags.aligned else value.copy()
        return None
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _is_mapped(x: Any) -> bool:
    """Tell a view of a mapped file. Validation leaves its class behind, but not its base."""
    while isinstance(x, np.ndarray):
        x = x.base
    return isinstance(x, mmap.mmap)


def _matrix(x: Any) -> dict[str, Any]:
    shape = {"rows": x.shape[0], "columns": x.shape[1]}
    if sparse.issparse(x):
        x = x if x.format == "csr" else x.tocsc()
        entries = {"start": x.indptr, "index": x.indices[: x.nnz], "values": x.data[: x.nnz]}
        return {"layout": x.format, **shape, **entries}
    shape["mapped"] = _is_mapped(x)
    by_column = x.flags.f_contiguous or abs(x.strides[0]) < abs(x.strides[1])
    if by_column and not x.flags.c_contiguous:
        return {"layout": "column-major", **shape, "values": x.ravel("F")}
    return {"layout": "row-major", **shape, "values": x.ravel()}
