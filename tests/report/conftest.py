import pytest

from tests.report import cases
from tests.report.drivers import DRIVERS
from tests.support import tool


@pytest.fixture(scope="module", params=DRIVERS)
def browser(request, tmp_path_factory):
    program, folder = tool(request.param), tmp_path_factory.mktemp("browser")
    with DRIVERS[request.param].started(program, folder) as driver:
        yield driver


@pytest.fixture(scope="session")
def result_of(tmp_path_factory):
    """The folder of a command on one of the cases. Tests share it, and must not change it."""
    made = {}

    def result_of(command, case, *words):
        if (key := (command, case, words)) not in made:
            folder = tmp_path_factory.mktemp(case.__name__)
            made[key] = cases.run(command, *case(folder), *words, folder=folder / "out")
        return made[key]

    return result_of
