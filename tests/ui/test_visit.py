from mcviz import InputError
from mcviz.explorers import explorer_for
from mcviz.settings import Link
from mcviz.ui import visit as visits


def test_a_refused_number_is_run_once_for_its_change_and_afresh_after_that(monkeypatch):
    visit = visits.Visit(explorer_for("rejection"), Link.read("rejection?example=two-humps"))
    visit.attempt()
    visit.is_settled, tries = True, []

    def refuse(_explorer, link, _data, _last):
        tries.append(link.given["n"])
        raise InputError("This run was stopped.")

    monkeypatch.setattr(visits, "build", refuse)
    visit.nudge("n", "77")
    visit.attempt()
    assert tries == ["77"]
    assert visit.error.message == "This run was stopped."
    assert visit.built
    assert visit.sound is None
    visit.attempt()
    assert tries == ["77", "77"]
