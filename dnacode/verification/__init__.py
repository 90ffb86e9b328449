"""The judge. Of listed words it shares no test with any construction. ``proofs`` judges recipes.

This folder is internal, and may change in any release. Import public names from ``dnacode`` itself.
"""

from typing import TYPE_CHECKING

from dnacode._runtime.late_names import late_names

if TYPE_CHECKING:
    from .judge import verify as verify
    from .report import Report as Report
else:
    __getattr__ = late_names(__name__, {"verify": "judge", "Report": "report"})
