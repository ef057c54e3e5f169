"""The HTML report, for notebooks."""

import html
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Report:
    """A self-contained page. A notebook shows it when it is the value of a cell."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe title="Riata report" srcdoc="{html.escape(self.html)}" '
            'sandbox="allow-scripts allow-downloads" '
            'style="width: 100%; height: 48rem; border: 0"></iframe>'
        )
