"""`streamlit run app.py` starts mcviz."""

import streamlit as st

from mcviz.ui import server

app = st.App(server.SHELL, routes=server.ROUTES, middleware=server.MIDDLEWARE, lifespan=server.lifespan)
