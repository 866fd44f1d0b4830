"""Cycle counts and predictions for the host and panel controllers, in plain Python."""

from ledsink.plan.plan import Plan, plan_panel
from ledsink.plan.search import plan_for_refresh, plan_for_scan_rate
from ledsink.plan.timing import HostTiming

__all__ = ["HostTiming", "Plan", "plan_for_refresh", "plan_for_scan_rate", "plan_panel"]
