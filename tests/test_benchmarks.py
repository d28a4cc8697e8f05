"""The benchmarks run with no folder of instances."""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "benchmarks"


def run(script, *arguments):
    return subprocess.run([sys.executable, FOLDER / script, *arguments], capture_output=True, text=True, check=True)


def test_a_generated_instance_stands_in_and_the_source_of_the_real_one_is_named():
    done = run("reference.py", "capacity", "--match", "polska")
    assert "1 right" in done.stdout
    assert "polska.txt was not found, so a generated instance stands in; it is in SNDlib" in done.stderr


def test_an_instance_is_found_anywhere_in_the_folder(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "berlin52.tsp").write_text(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0\n"
    )
    assert "was not found" not in run("reference.py", "--match", "berlin52", "--instances", tmp_path).stderr
    assert run("folder.py", tmp_path / "deep", "design").stdout.splitlines()[1].split()[:2] == ["optimal", "12"]
