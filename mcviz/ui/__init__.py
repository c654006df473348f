"""The app: navigation, widgets and the mounted player. With pages/, the only Streamlit code."""
