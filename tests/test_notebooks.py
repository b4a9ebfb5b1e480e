"""Each notebook runs from top to bottom, and is saved as its readers should find it."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
each_notebook = pytest.mark.parametrize(
    "file", sorted(FOLDER.glob("*.ipynb")), ids=lambda f: f.stem
)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


@each_notebook
def test_it_runs_and_draws_what_was_saved(file, tmp_path, monkeypatch):
    here = tmp_path / "here"
    here.mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(file, as_version=4)
    saved = pictures(notebook)
    NotebookClient(notebook, resources={"metadata": {"path": here}}).execute()
    assert pictures(notebook) == saved > 0
    assert not list(here.iterdir())


@each_notebook
def test_it_is_saved_small_and_clean(file):
    assert file.stat().st_size < 300_000
    for output in outputs(nbformat.read(file, as_version=4)):
        assert output.output_type != "error"
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"(?<![\w.])/\w+/", text), "a path of someone's machine"
