"""The learner and its baselines. They know edges and weights, but no zones and no files."""

from invroute.learning.cutting_plane import CuttingPlane
from invroute.learning.example import Example, Problem
from invroute.learning.learner import Learner, Step, learn
from invroute.learning.settings import LearningSettings

__all__ = ["CuttingPlane", "Example", "Learner", "LearningSettings", "Problem", "Step", "learn"]
