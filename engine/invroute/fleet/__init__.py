"""Whole days: who serves which orders, and in which order, as a depot's planner would have it."""

from invroute.fleet.day_plan import DayPlan
from invroute.fleet.evaluation import PlanEvaluation, evaluate_plans
from invroute.fleet.planning import plan
from invroute.fleet.results.exports import costs_csv, plan_frame, vroom_problem
from invroute.fleet.settings import PlanSettings

__all__ = [
    "DayPlan",
    "PlanEvaluation",
    "PlanSettings",
    "costs_csv",
    "evaluate_plans",
    "plan",
    "plan_frame",
    "vroom_problem",
]
