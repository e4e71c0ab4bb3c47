import pytest

from bet_routing.formats.settings import read_settings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_are_read_as_editors_save_them(tmp_path, encoding):
    path = tmp_path / "settings.toml"
    path.write_text("# Réglages\n[alns]\ndecay = 0.9\n", encoding)
    assert read_settings(path) == {"decay": 0.9}
