"""A plan as a picture: each link is coloured by how full it is."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._placement.failures import network_of
from .._placement.plan import Plan, percent
from .scene import Shading


def shading_of(net: Any, plan: Plan) -> tuple[Shading, str]:
    """The colours, in which an unused link stays grey, and a title."""
    network_of(net, plan)
    shares = np.where(plan.load > 0, plan.utilization, np.nan)
    title = f"{int(plan.placed.sum()):,} of {len(plan):,} demands placed"
    if plan.rejected:
        share = plan.rejected / plan.total
        title += f", {percent(share) if share >= 0.001 else 'under 0.1%'} of the volume rejected"
    return Shading(shares, "utilization", (0, 1), percent=True), title
