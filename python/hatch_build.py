"""Compiles the Go core into the wheel."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARY = "riata/lib/libriata.so"


class GoBuildHook(BuildHookInterface):  # type: ignore[type-arg]
    """Builds cmd/libriata: in place for an editable install, and otherwise aside."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Build the library, and tag the wheel for any Python on this platform."""
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            compile_core(self.root, Path(self.root, "python", LIBRARY))
        else:
            built = Path(self.scratch.name, LIBRARY)
            compile_core(self.root, built)
            build_data["force_include"][str(built)] = LIBRARY
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove the library that was built aside."""
        self.scratch.cleanup()


def compile_core(root: str, target: Path) -> None:
    """Run the Go compiler."""
    go = shutil.which("go")
    if go is None:
        raise RuntimeError("building riata needs Go (https://go.dev/dl) and a C compiler on PATH")
    flags = ["-buildmode=c-shared", "-buildvcs=false", "-ldflags=-s -w"]
    command = [go, "build", *flags, "-o", str(target), "./cmd/libriata"]
    subprocess.run(command, cwd=root, env={**os.environ, "CGO_ENABLED": "1"}, check=True)


def platform_tag() -> str:
    """Name the platform that Go builds for, which a universal macOS Python would overstate."""
    if sys.platform == "darwin":
        return f"macosx_12_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")
