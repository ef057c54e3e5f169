"""Reports, as a notebook asks for them."""

import html
import re

import numpy as np
import pandas as pd

import riata


def shown(value):
    """Return the page inside the frame that a notebook would display."""
    return html.unescape(re.search(r'srcdoc="([^"]*)"', value._repr_html_())[1])


def test_a_model_shows_its_report(tall):
    frame = pd.DataFrame(tall[0], columns=['<b>"dose"', *"bcdefgh"])
    fitted = riata.LassoCV(alphas=10).fit(frame, tall[1])
    page = fitted.report().html
    assert shown(fitted.report()) == shown(fitted.model_) == page
    assert "<svg" in page and "dose" in page and '<b>"dose"' not in page


def test_pursuit_and_completion_show_theirs(tall):
    X, y = tall
    assert "<svg" in shown(riata.pursue(X[:5], y[:5]))
    assert "<svg" in shown(riata.complete(np.where(X > -1, X, np.nan), alpha=5))
