"""In: figures and tables. Out: Streamlit widgets, and receipts for what the planner sends through them."""
