"""The manual's Python examples run as written: each page's in order, as one script."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLES = {
    page.name: examples
    for page in sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")])
    if (examples := re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
}


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    Path("script.py").write_text("\n".join(EXAMPLES[page]), "utf-8")
    subprocess.run([sys.executable, "script.py"], check=True)
