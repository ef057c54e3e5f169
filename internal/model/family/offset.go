package family

import (
	"math"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// widestOffset is the span of the logs of all the means that float64 can hold beside one of 1.
const widestOffset = 600

// checkOffsetSpan refuses an offset whose exponentials cannot all be held.
func (r *Response) checkOffsetSpan() error {
	if r.Offset == nil {
		return nil
	}
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, i := range r.Weighted() {
		lo, hi = min(lo, r.Offset[i]), max(hi, r.Offset[i])
	}
	if hi-lo > widestOffset {
		return message.BadData(setting.Offset, -1, -1, "it runs from %.4g to %.4g, and is added to the log of the mean, which would overflow; an exposure needs its log", lo, hi)
	}
	return nil
}
