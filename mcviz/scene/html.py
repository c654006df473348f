"""A scene as an HTML page that plays with no server and no network."""

import base64
from html import escape

from mcviz.scene.assets import font, player_script, plotly_script

# The page may run its own scripts and fetch nothing from anywhere else.
_POLICY = "default-src 'none'; script-src 'self' file: 'unsafe-inline'; style-src 'self' file: 'unsafe-inline'; img-src 'self' file: data: blob:; font-src data:"  # noqa: E501
_PAGE_STYLE = """
html { color-scheme: light dark; background: var(--mc-paper); }
body { margin: 0; }
main { box-sizing: border-box; height: 100vh; min-height: 420px; padding: 10px 14px; }
"""


def shared_files() -> dict[str, str]:
    """What every exported page needs, by file name."""
    face = font()
    source = f"url(data:font/woff2;base64,{base64.b64encode(face).decode()})" if face else "local(system-ui)"
    style = f'@font-face {{ font-family: "Source Sans"; font-weight: 200 900; src: {source}; }}{_PAGE_STYLE}'
    return {"page.css": style, "plotly.js": plotly_script(), "player.js": player_script()}


def document(title: str, head: str, body: str) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{escape(title)}</title>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def player_page(title: str, message: bytes, shared_from: str | None = None) -> str:
    """`message` is a cue and a scene. The page holds all it needs, unless it shares the files in a folder."""
    if shared_from is None:
        files = shared_files()
        head = f"<style>{files.pop('page.css')}</style>"
        scripts = "".join(f"<script>{_inline(source)}</script>\n" for source in files.values())
    else:
        head = f'<link rel="stylesheet" href="{shared_from}/page.css">'
        scripts = "".join(f'<script src="{shared_from}/{name}"></script>\n' for name in ("plotly.js", "player.js"))
    # Base64 keeps whatever a user typed from being read as markup. Labels are measured, so the font comes first.
    start = f'mcviz.playFile(document.querySelector("main"), "{base64.b64encode(message).decode()}", mcviz.palette)'
    ready = "document.fonts.load('600 14px \"Source Sans\"').catch(() => {})"
    return document(title, head, f"<main></main>\n{scripts}<script>{ready}.then(() => {start});</script>")


def _inline(source: str) -> str:
    return source.replace("</script", "<\\/script").replace("<!--", "\\x3C!--")
