"""Redraw page.png, the README's picture of the page: `python docs/screenshot.py`. Needs Chromium."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import survinet as sn

QUIET = "headless disable-gpu no-first-run disable-background-networking disable-component-update hide-scrollbars"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "europe.html")
        sn.save(sn.solve(sn.DesignProblem(sn.read("example:europe"))), page)
        flags = [*QUIET.split(), f"user-data-dir={folder}", "window-size=1200,815", "virtual-time-budget=2000"]
        flags.append(f"screenshot={Path(__file__).with_name('page.png')}")
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("no-sandbox")  # Chromium will not start as root otherwise
        program = shutil.which("chromium") or "google-chrome"
        subprocess.run([program, *(f"--{flag}" for flag in flags), page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    main()
