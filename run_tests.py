"""Run the tests, with nothing but Python: ``python3 run_tests.py [pytest's arguments]``.

What they need is installed into ``.venv`` beside this file.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
PYTHON = HERE / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

if __name__ == "__main__":
    if not PYTHON.exists():
        venv.create(HERE / ".venv", with_pip=True, symlinks=os.name != "nt")
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]"], cwd=HERE, check=True)
    sys.exit(subprocess.run([PYTHON, "-m", "pytest", "-q", "-n", "auto", *sys.argv[1:]], cwd=HERE).returncode)
