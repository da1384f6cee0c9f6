"""The learner's steps as stories to watch: the paper's Figure 2, and the same for a real depot."""

from invroute.teaching.depot import depot_story
from invroute.teaching.figure2 import scene_story
from invroute.teaching.scene import Scene
from invroute.teaching.story import Story

__all__ = ["Scene", "Story", "depot_story", "scene_story"]
