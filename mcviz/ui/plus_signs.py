"""Keeps the plus signs of a link written by hand, which Streamlit would read as spaces."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from mcviz.explorers import CATALOGUE
from mcviz.settings.link import with_plus_signs_kept


class KeepPlusSigns:
    def __init__(self, app: ASGIApp):
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] == "http" and scope["path"].rpartition("/")[2] in CATALOGUE:
            query = scope["query_string"].decode("latin-1")
            if (kept := with_plus_signs_kept(query)) != query:
                answer = RedirectResponse(f"?{kept}")
        await answer(scope, receive, send)
