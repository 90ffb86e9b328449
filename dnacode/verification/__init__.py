"""The independent judge: it shares no acceptance test with any construction."""

from .judge import verify as verify
from .report import Report as Report
