"""Calls an operation of cmd/libriata: JSON and arrays in, JSON and arrays out."""

import ctypes
import json
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from ._library import library

Array = NDArray[Any]

_DTYPES = {
    "float64": np.float64,
    "int": np.intp,
    "int32": np.int32,
    "bool": bool,
    "uint8": np.uint8,
}
_KINDS = {np.dtype(dtype): kind for kind, dtype in _DTYPES.items()}
_ERRORS = {"value": ValueError, "file": OSError, "no file": FileNotFoundError}
_ROW_MAJOR, _COLUMN_MAJOR, _SPARSE_ROWS, _SPARSE_COLUMNS = range(4)


class Reply(NamedTuple):
    """What an operation returns."""

    result: Any
    arrays: dict[str, Array]


class OptionError(ValueError):
    """A setting that the core refuses, under its name in Go."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(option, reason)
        self.option, self.reason = option, reason

    def __str__(self) -> str:
        return f"{self.option}: {self.reason}"


def call(operation: str, request: Mapping[str, Any] | None = None, /, **inputs: Any) -> Reply:
    """Run an operation.

    An input is None, bytes, a one-dimensional array of a type in _DTYPES, or a dense or sparse
    matrix. Contiguous float64 data is lent to the core rather than copied.
    """
    core = library()
    text = json.dumps(request or {}, allow_nan=False, default=_plain).encode()
    lent = dict(part for name, value in inputs.items() for part in _flatten(name, value))
    handle = core.riataOpen()

    # This owns the arrays and the handle, since a second Ctrl-C leaves it running alone.
    def run() -> Reply:
        try:
            for name, array in lent.items():
                kind = _KINDS[array.dtype].encode()
                core.riataLend(handle, name.encode(), kind, array.ctypes.data, array.size)
            return _collect(core, handle, core.riataRun(handle, operation.encode(), text))
        finally:
            core.riataClose(handle)

    return _interruptibly(run, lambda: core.riataCancel(handle))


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


def _interruptibly(run: Callable[[], Reply], cancel: Callable[[], None]) -> Reply:
    """Keep the main thread in Python, the only place where Ctrl-C is noticed."""
    if threading.current_thread() is not threading.main_thread():
        return run()
    with ThreadPoolExecutor(1, "riata") as worker:
        try:
            future = worker.submit(run)
            # A signal that lands on another thread does not end a wait.
            while not wait([future], timeout=0.05).done:
                pass
        except BaseException:
            cancel()
            raise
    return future.result()


def _collect(core: ctypes.CDLL, handle: int, size: int) -> Reply:
    def take(shape: list[int], kind: str) -> Array:
        array: Array = np.empty(shape, _DTYPES[kind])
        core.riataTake(handle, array.ctypes.data, array.nbytes)
        return array

    reply = json.loads(take([size], "uint8").tobytes())
    if error := reply.get("error"):
        if "option" in error:
            raise OptionError(error["option"], error["message"])
        raise _ERRORS.get(error["kind"], RuntimeError)(error["message"])
    arrays = {a["name"]: take(a["shape"], a["kind"]) for a in reversed(reply.get("arrays", []))}
    return Reply(reply["result"], arrays)


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    """Yield the flat arrays that stand for an input."""
    if value is None:
        return
    if isinstance(value, bytes):
        yield name, np.frombuffer(value, np.uint8)
    elif sparse.issparse(value):
        value = value if value.format == "csr" else value.tocsc()
        layout = _SPARSE_ROWS if value.format == "csr" else _SPARSE_COLUMNS
        yield name + ".form", np.array([layout, *value.shape], np.intp)
        yield name + ".start", _packed(value.indptr, np.intp)
        yield name + ".index", _packed(value.indices[: value.nnz], np.int32)
        yield name, _packed(value.data[: value.nnz], np.float64)
    elif value.ndim == 2:
        by_column = value.flags.f_contiguous or abs(value.strides[0]) < abs(value.strides[1])
        layout = _COLUMN_MAJOR if by_column and not value.flags.c_contiguous else _ROW_MAJOR
        yield name + ".form", np.array([layout, *value.shape], np.intp)
        yield name, _packed(value.T if layout == _COLUMN_MAJOR else value, np.float64)
    else:
        yield name, _packed(value, value.dtype)


def _packed(array: Array, dtype: DTypeLike) -> Array:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{value!r} is not a number, a string or a list of them")
