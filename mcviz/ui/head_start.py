"""Has the browser load the player while Streamlit is still starting, rather than after."""

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from mcviz.explorers import CATALOGUE
from mcviz.ui.assets import script_addresses

# Without these, the page comes back whole and as plain text.
_DROPPED = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")
# mount.js reads `data-state`.
_TAG = """<script async src="{}" onload="this.dataset.state='ran'" onerror="this.remove()"></script>"""


class HeadStart:
    """Middleware that adds the player's scripts to the HTML of an explorer's page. The page works without it."""

    def __init__(self, app: ASGIApp):
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET" or scope["path"].rpartition("/")[2] not in CATALOGUE:
            return await self.app(scope, receive, send)
        messages: list[Message] = []

        async def hold(message: Message) -> None:
            messages.append(message)

        headers = [header for header in scope["headers"] if header[0] not in _DROPPED]
        await self.app({**scope, "headers": headers, "extensions": {}}, receive, hold)
        tags = "".join(map(_TAG.format, script_addresses()))
        start, *parts = messages
        body = b"".join(part.get("body", b"") for part in parts).replace(b"</head>", f"{tags}</head>".encode(), 1)
        outgoing = MutableHeaders(scope=start)
        outgoing["content-length"] = str(len(body))
        del outgoing["etag"], outgoing["last-modified"]
        await send(start)
        return await send({"type": "http.response.body", "body": body})
