"""Screenshots of the running app, to look at.

python -m scripts.screenshots rejection                     every example of a page, at its last step
python -m scripts.screenshots "mean?step=1" --dark --size 1920x1080
python -m scripts.screenshots rejection --sheet             the same, four to a picture
"""

import argparse
import io
import re
from pathlib import Path

from PIL import Image

from mcviz.explorers import CATALOGUE, explorer_for
from mcviz.settings import Link
from scripts.browser import app_server, chromium, ready_player

LAST_STEP = "999999999"


def links_of(words: list[str]) -> list[Link]:
    """A bare page name stands for all its examples. Links open at their last step unless they name one."""
    links: list[Link] = []
    for word in words or CATALOGUE:
        if word in CATALOGUE:
            links += [Link(word, {"example": example.name}) for example in explorer_for(word).examples]
        else:
            links.append(Link.read(word))
    return [link if "step" in link.given or not link.page else link.changed({"step": LAST_STEP}) for link in links]


def save_sheets(shots: list[Image.Image], folder: Path) -> None:
    width, height = shots[0].size
    for start in range(0, len(shots), 4):
        sheet = Image.new("RGB", (2 * width + 8, (height + 8) * (1 + (len(shots) - start > 2))), "grey")
        for place, shot in enumerate(shots[start : start + 4]):
            sheet.paste(shot, (place % 2 * (width + 8), place // 2 * (height + 8)))
        sheet.save(path := folder / f"sheet-{start // 4 + 1}.png")
        print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("links", nargs="*", help="pages or links; / is the home page (default: every example)")
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--sheet", action="store_true", help="four screenshots to a picture")
    parser.add_argument("--out", type=Path, default=Path("screenshots"))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    width, height = map(int, options.size.split("x"))
    shots: list[Image.Image] = []
    with app_server() as address, chromium() as browser:
        page = browser.new_page(
            viewport={"width": width, "height": height}, color_scheme="dark" if options.dark else "light"
        )
        page.on("pageerror", lambda error: print("script error:", error.stack))
        for link in links_of(options.links):
            page.goto(f"{address}/{link}")
            page.wait_for_selector(
                '[data-testid="mcviz-player"], .mc-error, .mc-hero, [data-testid="stException"]', timeout=90_000
            )
            if page.get_by_test_id("mcviz-player").count():
                ready_player(page)
            page.wait_for_selector('[data-test-script-state="notRunning"]', state="attached")
            page.wait_for_timeout(700)
            shots.append(Image.open(io.BytesIO(page.screenshot())))
            if not options.sheet:
                name = re.sub(r"[^\w.]+", "-", str(link).replace(f"step={LAST_STEP}", "").replace("example=", ""))
                shots[-1].save(path := options.out / f"{name.strip('-')[:80] or 'home'}.png")
                print(path)
    if options.sheet:
        save_sheets(shots, options.out)


if __name__ == "__main__":
    main()
