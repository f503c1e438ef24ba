"""Build a release into dist/, one step or several: bundle, check, package.

    python -m resources.packaging.release bundle check package

`package` makes the portable zip and the installer from a Windows bundle, and needs NSIS.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import resources

ROOT = resources.FOLDER.parent
BUNDLE = ROOT / "dist" / "Depotwise"
MOST_UNPACKED_MB, MOST_INSTALLER_MB = 250, 80


def bundle() -> None:
    command = [
        sys.executable,
        "-m",
        "PyInstaller",
        "--noconfirm",
        "--log-level",
        "WARN",
        "build.spec",
    ]
    subprocess.run(command, cwd=ROOT, check=True)
    print(f"Bundle: {_megabytes(BUNDLE):.0f} MB")


def check() -> None:
    """Run the frozen programs from another folder, as a user would."""
    results = ROOT / "dist" / "self-check"
    shutil.rmtree(results, ignore_errors=True)
    results.mkdir()
    windowed = subprocess.run(
        [BUNDLE / "Depotwise", "--self-check", results],
        cwd=results,
        timeout=600,
        capture_output=True,
    )
    report = results / "self-check.txt"
    print(
        report.read_text(encoding="utf-8")
        if report.exists()
        else windowed.stderr.decode(errors="replace")
    )
    windowed.check_returncode()
    solve = ["solve", "--example", "paper-10", "--simulate", "100", "--excel", "console.xlsx"]
    subprocess.run(
        [BUNDLE / "depotwise-cli", *solve],
        cwd=results,
        env={**os.environ, "DEPOTWISE_HOME": str(results)},
        check=True,
        capture_output=True,
    )
    if not any(results.glob("fonts/fontlist*.json")):
        sys.exit("The console program did not keep its font list.")


def package() -> None:
    version = (ROOT / "engine" / "version.py").read_text(encoding="utf-8").split('"')[-2]
    stem = ROOT / "dist" / f"Depotwise-{version}"
    shutil.make_archive(f"{stem}-portable", "zip", BUNDLE.parent, BUNDLE.name)
    # Not "setup.exe": Windows would take that name as a request for administrator rights.
    installer = Path(f"{stem}-windows.exe")
    makensis = shutil.which("makensis") or r"C:\Program Files (x86)\NSIS\makensis.exe"
    # The official NSIS has 32-bit stubs only, and a 64-bit Wine runs only 64-bit ones.
    target = [] if sys.platform == "win32" else ["-XTarget amd64-unicode"]
    values = [f"-DVERSION={version}", f"-DBUNDLE={BUNDLE}", f"-DOUTPUT={installer}"]
    subprocess.run(
        [makensis, "-V2", *target, *values, resources.FOLDER / "packaging" / "installer.nsi"],
        check=True,
    )
    for path, most in ((BUNDLE, MOST_UNPACKED_MB), (installer, MOST_INSTALLER_MB)):
        print(f"{path.name}: {_megabytes(path):.0f} MB, of at most {most}")
        if _megabytes(path) > most:
            sys.exit(f"{path.name} is too large.")


def _megabytes(path: Path) -> float:
    files = (file for file in (path, *path.rglob("*")) if file.is_file() and not file.is_symlink())
    return sum(file.stat().st_size for file in files) / 1e6


if __name__ == "__main__":
    steps = {"bundle": bundle, "check": check, "package": package}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="+", choices=steps)
    for step in parser.parse_args().steps:
        steps[step]()
