import os

import pytest

pytest.register_assert_rewrite("support", "layouts", "instruments")
# Tests run side by side, where a spinning thread would hold up the others.
os.environ["OMP_WAIT_POLICY"] = "passive"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
