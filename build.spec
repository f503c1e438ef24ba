# PyInstaller recipe: one folder with a windowed program and a console one for scripts.
# Run it through `python -m resources.packaging.release bundle`.
import re
import shutil
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
from engine.version import VERSION
from resources.licences import BUNDLED, licence_text

root = Path(SPECPATH)
licences = Path(workpath) / BUNDLED
python_licence = next(
    file for folder in (Path(sys.base_prefix), Path(re.__file__).parents[1]) for file in folder.glob("LICENSE*")
)
licences.write_text(f"{licence_text()}\n\nPython\n\n{python_licence.read_text('utf-8')}", encoding="utf-8")

data = [
    *((str(file), "resources") for kind in ("npz", "qss", "md") for file in root.glob(f"resources/*.{kind}")),
    *((str(root / "resources" / folder), f"resources/{folder}") for folder in ("examples", "icons")),
    (str(root / "docs"), "resources/docs"),
    (str(licences), "resources"),
]

analysis = Analysis(
    [str(root / "main.py")],
    datas=data,
    # SciPy's parts are loaded on first use, and matplotlib's writers by name.
    hiddenimports=["scipy.special", "scipy.optimize", "matplotlib.backends.backend_pdf", "matplotlib.backends.backend_svg"],
    hooksconfig={"matplotlib": {"backends": ["QtAgg"]}},
    excludes=[
        *("tkinter", "pytest", "hypothesis", "mypy", "openpyxl", "setuptools", "rich", "pygments", "ssl", "_ssl"),
        *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "OpenGL", "Sql", "Test", "DBus")),
        *(f"scipy.{name}" for name in ("stats", "signal", "ndimage", "io", "integrate", "interpolate", "cluster", "odr")),
        *("PIL.AvifImagePlugin", "PIL._avif", "PIL.WebPImagePlugin", "PIL._webp", "PIL.ImageTk", "PIL._imagingtk"),
    ],
)

UNUSED = re.compile(
    r"opengl32sw|Qt6(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs|Wl|Wayland)|/translations/|/sample_data/"
    r"|/plugins/(?!platforms/|imageformats/|iconengines/|platforminputcontexts/libcompose)"
    r"|/imageformats/(?!(lib)?q(svg|ico)\.)|/platforms/(?!(lib)?q(windows|xcb|offscreen)\.)"
)
binaries, datas = (
    [entry for entry in entries if not UNUSED.search("/" + entry[0].replace("\\", "/"))]
    for entries in (analysis.binaries, analysis.datas)
)


def version_details(name):
    """Antivirus programs distrust an executable that does not say what it is."""
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    facts = {
        "ProductName": "Depotwise",
        "FileDescription": "Depotwise",
        "CompanyName": "Depotwise",
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
    }
    strings = info.StringTable("040904B0", [info.StringStruct(*fact) for fact in facts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([strings]), language])


modules = PYZ(analysis.pure)
programs = [
    EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        icon=str(root / "resources/packaging/depotwise.ico") if sys.platform == "win32" else None,
        version=version_details(name),
    )
    for name, console in (("Depotwise", False), ("depotwise-cli", True))
]
folder = Path(COLLECT(*programs, binaries, datas, upx=False, name="Depotwise").name)
if sys.platform == "win32":
    # Windows ignores case, but tries .com before .exe: so `depotwise solve` at a prompt prints and waits.
    shutil.copy(folder / "depotwise-cli.exe", folder / "depotwise.com")
