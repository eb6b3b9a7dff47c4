"""What Streamlit runs. It puts this folder on the import path, so the file stands apart from the modules."""

from retakt.dashboard.page import show

show()
