"""The fit that Regressor and Classifier share, from cross-products or by passes."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import dask.array as da
import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from .._base import Estimator
from .._bridge import Array, Reply, call
from .._frames import is_frame
from .._inputs import target_names
from .._model import Model
from ._folds import add_contiguous, add_random, contiguous_count, count_labels
from ._frames import DaskFrame
from ._partitions import Partition, Rows, check_collection, check_columns, reduce
from ._passes import Passes, Traffic
from ._reading import Reading
from ._scheduler import Scheduler, call_in_task


class OnPartitions(Estimator):
    """An estimator whose rows stay on the workers."""

    # Whether a DataFrame may have text and gaps.
    _reads_frames = True

    def _check(self, X: Any, family: dict[str, Any], fold_of: Any, **by_row: Any) -> dict[str, Any]:
        """Refuse what can be before any rows are read, and return the selection."""
        self._check_reading(X)
        check_collection(X)
        if self._reads_frames and is_frame(X):
            validate_data(self, X._meta, skip_check_array=True)
        else:
            check_columns(self, X)
        # The core refuses these whatever they hold.
        selection = self._selection() | {k: [0] for k, v in by_row.items() if v is not None}
        if fold_of is not None and self.cv is not None:
            raise ValueError("give either cv or fold_of")
        if self._contiguous_folds() or fold_of is not None:
            if self.select not in ("min", "1se"):
                raise ValueError(f"select: {self.select} does not cross-validate on folds")
            selection["rule"] = self.select  # which validates even a single alpha
        options = {"options": self._options() | family, "selection": dict(selection)}
        call("choose_route", **self._tuned(options))
        return selection

    def _contiguous_folds(self) -> int:
        is_random = self.cv is None or isinstance(self.cv, Integral) or self._leaves_one_out()
        return 0 if is_random else contiguous_count(self.cv)

    def _fit_rows(
        self, X: Any, y: Any, rows: Rows, reading: Reading, selection: dict[str, Any], **more: Any
    ) -> None:
        """Fit, and set the attributes. `more` is for the core's fit."""
        if self.offset_column is not None and "offset" in rows.columns:
            raise ValueError("give either offset or offset_column")
        is_encoded = self._reads_frames and is_frame(X)
        frame = DaskFrame(X, rows, self.offset_column) if is_encoded else None
        features = None if frame and frame.columns else self._features()
        request = self._request(reading.family, selection, frame)
        request["exposure"], request["rows"] = "exposure" in rows.columns, rows.count
        shape = {"columns": X.shape[1], "sparse": sparse.issparse(X._meta)}
        if frame:
            more["frame"] = {"columns": frame.columns, "named": self._per_feature(frame)[1]}
            shape, arrays = frame.learn(self._frame_options(), features)
            more["recipe"] = arrays["recipe"]
        recipe = more["recipe"] if frame and frame.columns else None
        reading = replace(reading, features=features, recipe=recipe)
        labels = count_labels(rows) if "fold_of" in rows.columns else self._contiguous_folds()
        shape |= {"responses": rows.targets, "labels": labels}
        route = call("choose_route", **request, **shape).result
        if self._contiguous_folds():
            add_contiguous(rows, labels)
        request |= more | {"features": features}
        request["targets"] = None if isinstance(y, da.Array) else target_names(y)
        with Scheduler() as scheduler:
            if dealt := route["folds"] > 0 and not labels:
                add_random(scheduler, rows, reading, route, request["options"]["seed"])
            if route["summary"]:
                reply = self._fit_summary(rows, reading, request)
            else:
                passes = Passes(scheduler, rows, reading, shape["columns"])
                self._traffic = passes.traffic
                reply = passes.fit(self.verbose, dealt=dealt, **request)
        self.n_passes_: int = self._traffic.passes
        self._adopt(self._warned_of(Model(reply, features)), features, frame)

    def _fit_summary(self, rows: Rows, reading: Reading, request: dict[str, Any]) -> Reply:
        sums = reduce(rows.map(_summarize, reading), "merge_summaries")
        self._traffic = Traffic(passes=1, returned=len(rows.spans) * sums.nbytes)
        return call("fit_summary", self.verbose, sums=sums, **request)


def _summarize(part: Partition, reading: Reading) -> Array:
    request = reading.partition(part)
    if request["fold_of"] is None:  # or the core would deal folds that no one wants
        request["fold_of"] = np.zeros(part.x.shape[0], np.int64)
    return call_in_task("summarize", **request).arrays["sums"]
