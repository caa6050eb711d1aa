"""Runs Markdown pages' Python, and notebooks, in the current folder. A notebook must also pass flake8 and store no output."""
import re
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

SETTINGS = Path(__file__).resolve().parents[1] / "setup.cfg"


def run_page(page: Path) -> None:
    """A page's examples are one script: each may use the names of those before it."""
    examples = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    if not examples:
        sys.exit(f"{page} has no Python example.")
    script = Path(f"examples_of_{page.stem}.py")
    script.write_text("\n".join(examples), encoding="utf-8")
    subprocess.run([sys.executable, script], check=True, timeout=600)


def run_notebook(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if any(cell.outputs for cell in cells):
        sys.exit(f"{path} stores outputs. Clear them.")
    code = "\n".join(cell.source + "\n" for cell in cells)
    flake8 = [sys.executable, "-m", "flake8", "--config", str(SETTINGS), "--stdin-display-name", path.name, "-"]
    subprocess.run(flake8, input=code.encode(), check=True)
    NotebookClient(notebook, timeout=600).execute()


if __name__ == "__main__":
    for document in map(Path, sys.argv[1:]):
        run = run_notebook if document.suffix == ".ipynb" else run_page
        run(document)
        print(f"The examples of {document.name} ran.", flush=True)
