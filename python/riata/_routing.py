"""Gets a splitter's metadata, such as the groups of GroupKFold, from `fit` to the splitter."""

from typing import Any

from sklearn import get_config
from sklearn.utils.metadata_routing import process_routing


def splitter_params(estimator: Any, params: dict[str, Any], **own: Any) -> dict[str, Any]:
    """Return the arguments for `estimator.cv.split`. Those in `own` are fit's too."""
    if get_config()["enable_metadata_routing"]:
        routed = process_routing(estimator, "fit", **own, **params)
        return dict(routed.splitter.split) if routed.get("splitter") else {}
    refuse_unrouted(params)
    return {}


def refuse_unrouted(params: dict[str, Any]) -> None:
    """Refuse metadata, for use where routing is off."""
    if params:
        raise ValueError(
            f"passing {sorted(params)} is only supported if enable_metadata_routing=True: "
            "see sklearn.set_config"
        )
