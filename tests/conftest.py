import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("DEPOTWISE_TEST_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PYTEST_QT_API"] = "pyside6"
if os.name == "nt":  # the offscreen platform does not look for fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

collect_ignore = ["benchmarks"]

# A bare Linux machine lacks Qt's system libraries. The engine's tests must still run there.
try:
    import PySide6.QtWidgets  # noqa: F401
except ImportError as error:
    QT_TROUBLE = f"the window's tests are left out, because Qt cannot load: {error}"
    collect_ignore.append("window")
else:
    QT_TROUBLE = ""


def pytest_addoption(pluginmanager):
    if not QT_TROUBLE:
        pluginmanager.import_plugin("pytestqt.plugin")


DESELECTED = []


def pytest_deselected(items):
    DESELECTED.extend(items)


def pytest_collection_finish():
    gc.freeze()  # the modules and tests last, so collections need not walk through them


def pytest_terminal_summary(terminalreporter):
    if QT_TROUBLE:
        terminalreporter.write_line(QT_TROUBLE, yellow=True)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("DEPOTWISE_HOME", str(tmp_path / "home"))


@pytest.fixture
def cli(capsys):
    """Runs the command line, and returns its exit code, output and messages."""
    from main import main

    def run(*words):
        code = main([str(word) for word in words])
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def needed(request):
    """Drops a module's slow cases from a dict of cases by name, unless a slow test is to run.

    It is for fixtures that prepare all cases at once, as those that start LibreOffice do. A slow
    test names its cases in its parameters, or else in its mark: `pytest.mark.slow("sorted")`.
    """

    def slow(items):
        ours = (item for item in items if item.path == request.path)
        return [item for item in ours if item.get_closest_marker("slow")]

    left_out = [] if slow(request.session.items) else slow(DESELECTED)
    names = [name for item in left_out for name in item.get_closest_marker("slow").args]
    for item in left_out:
        names += item.callspec.params.values() if hasattr(item, "callspec") else ()
    return lambda cases: {name: case for name, case in cases.items() if name not in names}
