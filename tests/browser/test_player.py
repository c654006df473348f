"""The transport, the keys, and the picture's agreement with the run."""

import numpy as np
import pytest
from playwright.sync_api import expect

import mcviz
from scripts.browser import ready_player
from tests.browser.driving import change_seed, drag, frame, narration, press

# Seed 1 puts its first point well inside the picture.
FIRST = "rejection?step=1"

CANVAS_POINT = """() => {
    const canvas = document.querySelector("[data-panel=envelope] .mc-under");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let [x, y, ink] = [0, 0, 0];
    for (let i = 0; i < data.length / 4; i++) {
        const alpha = data[4 * i + 3];
        x += alpha * (i % canvas.width + 0.5);
        y += alpha * (Math.floor(i / canvas.width) + 0.5);
        ink += alpha;
    }
    const box = canvas.getBoundingClientRect();
    return [box.left + x / ink * box.width / canvas.width, box.top + y / ink * box.height / canvas.height];
}"""
TICKS = """(axis) => [...document.querySelectorAll(`[data-panel=envelope] .${axis}tick text`)].map((text, i) => {
    const box = document.querySelectorAll(`[data-panel=envelope] path.${axis}tick`)[i].getBoundingClientRect();
    return [Number(text.textContent.replace("−", "-")), axis === "x" ? box.x + box.width / 2 : box.y + box.height / 2];
})"""


def assert_point_sits_on_the_axes(page):
    run = mcviz.run(FIRST)
    place = {"x": run.draws["x"][0], "y": run.draws["u"][0] * run.results["M"]}
    by_ticks = [np.polyval(np.polyfit(*np.transpose(page.evaluate(TICKS, axis)), 1), place[axis]) for axis in "xy"]
    drawn = page.evaluate(CANVAS_POINT)
    assert drawn == pytest.approx(by_ticks, abs=1.5)
    return drawn


@pytest.mark.parametrize("density", [1, 2])
def test_canvas_points_sit_on_the_axes_after_a_zoom_and_a_resize(new_page, address, density):
    page = new_page(device_scale_factor=density)
    page.goto(f"{address}/{FIRST}")
    ready_player(page)
    x, y = assert_point_sits_on_the_axes(page)
    ticks = page.evaluate(TICKS, "x")

    drag(page, (x - 120, y + 70), (x + 50, y - 15))
    expect(page.get_by_role("button", name="Reset zoom")).to_be_visible()
    assert page.evaluate(TICKS, "x") != ticks
    assert_point_sits_on_the_axes(page)

    zoomed = page.evaluate(TICKS, "x")
    page.set_viewport_size({"width": 1600, "height": 950})
    page.wait_for_function("document.querySelector('[data-panel=envelope] .mc-under').clientWidth > 700")
    ready_player(page)
    assert page.evaluate(TICKS, "x") != zoomed
    assert_point_sits_on_the_axes(page)


def test_the_player_waits_for_a_style_sheet_that_comes_late(page, address):
    held = []
    # The part of Streamlit that shows `st.html`, and so the app's styles.
    page.route("**/static/js/Html.*.js", lambda route: held.append(route))
    page.goto(f"{address}/{FIRST}")
    page.wait_for_function("window.mcvizLoading?.then(() => new Promise(requestAnimationFrame)).then(() => true)")
    assert page.get_by_test_id("mcviz-player").count() == 0
    (route,) = held
    route.continue_()
    ready_player(page)
    assert_point_sits_on_the_axes(page)


def test_buttons_and_keys_move_the_same_way(page, open_link):
    player = open_link("rejection?step=5")
    expect(player).to_have_attribute("data-playing", "false")
    for action, step in [("Step", 6), ("Step back", 5), ("Restart", 0)]:
        press(page, action)
        expect(player).to_have_attribute("data-step", str(step))
    for key, step in [("End", 3000), ("ArrowLeft", 2999), ("Home", 0), ("ArrowRight", 1), ("PageDown", 2)]:
        page.keyboard.press(key)
        expect(player).to_have_attribute("data-step", str(step))
    for playing in ("true", "false"):
        page.keyboard.press("Space")
        expect(player).to_have_attribute("data-playing", playing)
    page.get_by_role("slider", name="Position").fill("2000")
    expect(player).to_have_attribute("data-step", "3000")


def test_narration_and_readouts_give_the_runs_own_numbers(page, open_link):
    run = mcviz.run("rejection")
    player = open_link("rejection?step=40")
    x, accepted = run.draws["x"][39], run.draws["accepted"][:40]
    assert narration(page).startswith(f"x = {x:#.3g}")
    assert narration(page).endswith("accept." if accepted[-1] else "reject.")
    expect(player).to_contain_text(f"{accepted.sum()} of 40")
    press(page, "Propose")
    expect(player).to_contain_text(f"{accepted[:39].sum()} of 39")
    assert "accept" not in narration(page)


def test_stepping_back_gives_the_frame_that_a_link_gives(page, open_link):
    open_link("rejection?n=100000&step=90000")
    direct = frame(page)
    open_link("rejection?n=100000&step=90002")
    press(page, "Step back")
    press(page, "Step back")
    assert frame(page) == direct


def test_playing_to_the_end_never_calls_the_server(page, open_link):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    player = open_link("rejection?step=0&n=100000")
    page.wait_for_selector('[data-test-script-state="notRunning"]', state="attached")
    page.wait_for_load_state("networkidle")
    page.on("request", sent.append)
    sent.clear()
    page.get_by_role("combobox", name="Speed").select_option("8")
    press(page, "Play")
    expect(player).to_have_attribute("data-step", "100000")
    expect(player).to_have_attribute("data-playing", "false")
    assert not sent


def test_it_waits_under_reduced_motion(new_page, address):
    page = new_page(reduced_motion="reduce")
    page.goto(f"{address}/rejection")
    expect(ready_player(page)).to_have_attribute("data-playing", "false")


def test_a_change_keeps_the_zoom(page, open_link):
    open_link("rejection?step=50&zoom=envelope:0.2,0.4,0,1")
    ticks = page.evaluate(TICKS, "x")
    assert (ticks[0][0], ticks[-1][0]) == (0.2, 0.4)
    change_seed(page, 5)
    assert page.evaluate(TICKS, "x") == ticks


def test_the_cube_turns_by_hand_swings_edge_on_and_keeps_its_camera(page, open_link):
    open_link("lattice?example=randu&step=999999")
    cube = page.locator(".mc-cube").first
    home, box = cube.get_attribute("data-camera"), cube.bounding_box()
    drag(page, (box["x"] + 100, box["y"] + 100), (box["x"] + 160, box["y"] + 120))
    assert cube.get_attribute("data-camera") != home

    page.emulate_media(reduced_motion="reduce")
    page.get_by_role("button", name="Turn edge-on").first.click()
    camera = cube.get_attribute("data-camera")
    yaw, pitch = map(float, camera.split(","))
    line_of_sight = np.array([np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch)])
    assert line_of_sight @ [9, -6, 1] == pytest.approx(0, abs=1e-4)
    change_seed(page, 5)
    expect(cube).to_have_attribute("data-camera", camera)
