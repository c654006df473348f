"""The yardstick: one number field and one chart of 100 points."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

seed = st.number_input("Seed", value=1)
figure = go.Figure(go.Scatter(y=np.random.default_rng(seed).random(100)), layout={"title": f"seed={seed}"})
st.plotly_chart(figure, key="chart")
