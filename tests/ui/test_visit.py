from mcviz import InputError
from mcviz.explorers import explorer_for
from mcviz.settings import Link
from mcviz.ui import visit as visits


def test_a_refusal_stands_until_the_settings_change(monkeypatch):
    visit = visits.Visit(explorer_for("rejection"), Link.read("rejection?example=two-humps"))
    visit.attempt()
    tries = []

    def refuse(_explorer, link, _data, _last):
        tries.append(link.given["n"])
        raise InputError("This run was stopped.")

    monkeypatch.setattr(visits, "build", refuse)
    for n in ("77", "78", "77"):
        visit.change({"n": n})
        visit.attempt()
        visit.attempt()
    assert tries == ["77", "78", "77"]
    assert visit.error.message == "This run was stopped."
    assert visit.built
    assert visit.sound is None
