"""A visitor with no browser, who speaks Streamlit's own protocol over loopback."""

import asyncio
import time
from contextlib import asynccontextmanager
from urllib.parse import quote

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

PATIENCE_SECONDS = 120


class Visitor:
    def __init__(self, socket, link):
        self.socket = socket
        self.page, _, self.query = link.partition("?")
        self.page_hash = ""
        self.fields = {}
        self.opening = {}
        self.faults = []

    async def run(self, label=None, text=""):
        """Opens the link, or types in a field. Gives the seconds until the script has finished."""
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash, state.query_string = self.page, self.page_hash, self.query
        if label:
            kind, identity, state.fragment_id = self.fields[label]
            value = {"string_value": text} if kind == "text_input" else {"double_value": int(text)}
            state.widget_states.widgets.add(id=identity, **value)
        start = time.perf_counter()
        await self.socket.send(message.SerializeToString())
        picture = await asyncio.wait_for(self._listen(), PATIENCE_SECONDS)
        # A link leaves out a value that is the example's own.
        is_in_link = label and text != self.opening[label]
        if picture is None or (is_in_link and f"={quote(text, safe=',')}".encode() not in picture):
            self.faults.append(f"no picture for {label} {text}")
        return time.perf_counter() - start

    async def _listen(self):
        picture = None
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            match message.WhichOneof("type"):
                case "script_finished" if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return picture
                case "page_info_changed":
                    self.query = message.page_info_changed.query_string
                case "navigation":
                    self.page_hash = message.navigation.page_script_hash
                case "delta":
                    picture = self._take(message.delta.new_element, message.delta.fragment_id) or picture

    def _take(self, element, fragment):
        kind = element.WhichOneof("type")
        if kind in ("text_input", "number_input"):
            self.fields[getattr(element, kind).label] = kind, getattr(element, kind).id, fragment
            self.opening.setdefault(getattr(element, kind).label, getattr(element, kind).default)
        elif kind == "exception" or (kind == "html" and 'role="alert"' in element.html.body):
            self.faults.append(str(element)[:200])
        elif kind == "plotly_chart":
            return element.plotly_chart.spec.encode()
        return element.bidi_component.bytes[:1000] if kind == "bidi_component" else None


@asynccontextmanager
async def visitor(address, link):
    stream = f"{address.replace('http', 'ws', 1)}/_stcore/stream"
    options = {"max_size": None, "proxy": None, "open_timeout": PATIENCE_SECONDS, "ping_interval": None}
    async with connect(stream, subprotocols=["streamlit"], origin=address, **options) as socket:
        yield Visitor(socket, link)
