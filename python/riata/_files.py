"""Reads model files."""

import os

from ._bridge import call
from ._completion import Completion
from ._inputs import FilePath
from ._model import Model


def load(path: FilePath) -> Model | Completion:
    """Read a model file that the program, the Go library or this package wrote."""
    reply = call("load", path=os.fspath(path))
    return Completion(reply) if "completion" in reply.result else Model(reply)
