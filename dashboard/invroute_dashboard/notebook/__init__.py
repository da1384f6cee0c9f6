"""Figures for notebooks and scripts, which need no running dashboard."""

from invroute_dashboard.notebook.maps import route_map

__all__ = ["route_map"]
