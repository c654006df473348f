from mcviz.ui.drawn import Drawn, Watched


def test_only_what_was_read_can_make_a_page_untrue():
    drawn, source = Drawn(), {"method": "gibbs", "seed": "1"}
    assert Watched(drawn, lambda: source)["method"] == "gibbs"
    assert drawn.stale_parts() is None

    drawn.is_watched = True
    source["seed"] = "2"
    assert drawn.stale_parts() == set()
    source["method"] = "metropolis"
    assert drawn.stale_parts() is None


def test_an_entry_that_comes_or_goes_makes_a_page_untrue():
    for before, after in [({}, {"formula": "x"}), ({"formula": "x"}, {})]:
        drawn, states = Drawn(), [before]
        drawn.is_watched = True
        assert dict(Watched(drawn, lambda states=states: states[-1])) == before
        states.append(after)
        assert drawn.stale_parts() is None
