"""Data in, pydeck layers or Plotly figures out. Nothing here touches the session."""
