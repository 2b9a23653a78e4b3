import doctest
import subprocess
import sys

import wspan


def test_the_docstrings_hold():
    failed, tried = doctest.testmod(wspan)
    assert (failed, tried > 0) == (0, True)


def test_the_stubs_match_the_module(tmp_path):
    # Reading the types of these libraries would take most of the time.
    (tmp_path / "mypy.ini").write_text(
        "[mypy]\n[mypy-pyarrow.*,pyspark.*]\nfollow_imports = skip\nfollow_imports_for_stubs = True\n"
        "ignore_missing_imports = True\n"
    )
    command = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini", "wspan._native"]
    subprocess.run(command, cwd=tmp_path, check=True)


def test_the_core_needs_no_other_package():
    code = """
import sys
sys.modules.update(pyarrow=None, pyspark=None, pandas=None, typing_extensions=None)
import wspan
query = wspan.compile("a")
print(query.count("aa"))
query.extract_table(None)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "2\n"
    assert "ImportError: tables need pyarrow" in done.stderr
