import pytest
from jinja2 import DictLoader, Environment

from bet_routing.report import template_cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(template_cache, "user_cache_path", lambda _: tmp_path)
    return tmp_path / "templates"


def rendered(source="{{ 1 + 1 }}", settings=""):
    """The page, and whether it had to be compiled."""
    cache, compiled = template_cache.TemplateCache(settings), []
    environment = Environment(loader=DictLoader({"page": source}), bytecode_cache=cache)
    compile_ = environment.compile
    environment.compile = lambda *given: compiled.append(1) or compile_(*given)
    return environment.get_template("page").render(), bool(compiled)


def test_a_template_is_compiled_again_only_if_it_or_the_settings_change():
    assert [rendered(), rendered()] == [("2", True), ("2", False)]
    assert rendered("new") == ("new", True)
    assert rendered("new", settings="other") == ("new", True)


def test_a_damaged_file_is_replaced(folder):
    rendered()
    (file,) = folder.iterdir()
    file.write_bytes(file.read_bytes()[:-1] + b"?")
    assert [rendered(), rendered()] == [("2", True), ("2", False)]


def test_a_folder_that_cannot_be_written_does_not_cost_the_page(folder):
    folder.write_text("a file in its place")
    assert [rendered(), rendered()] == [("2", True), ("2", True)]
