import pytest

from wattwert.data import BUNDLED, loader


@pytest.mark.parametrize("name", loader.LONG)
def test_the_first_rows_of_a_long_table_show_every_type(name, monkeypatch):
    quickly = BUNDLED[name].schema
    monkeypatch.setattr(loader, "LONG", ())
    assert loader._bundled.__wrapped__(name).schema == quickly
