package family

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// takesExposure reports whether the offset is added to the log of a mean.
func takesExposure(t Traits) bool { return slices.Contains(t.Columns, setting.Exposure) }

// CheckExposure refuses an exposure for a family whose mean it would not multiply.
func CheckExposure(t Traits) error {
	if !takesExposure(t) {
		return message.BadOption(setting.Exposure, "it is only for the %s family, whose mean it multiplies", Listed(takesExposure))
	}
	return nil
}

// LogExposure returns the offset for an exposure of that many rows.
func LogExposure(exposure []float64, rows int) ([]float64, error) {
	if err := checkValues(setting.Exposure, -1, exposure, rows); err != nil {
		return nil, err
	}
	offset := make([]float64, rows)
	for i, value := range exposure {
		if value <= 0 {
			return nil, message.BadData(setting.Exposure, i, -1, "%v is not above 0", value)
		}
		offset[i] = math.Log(value)
	}
	return offset, nil
}

const (
	// widestOffset is about the span of the logs of all the means that float64 can hold beside one of 1.
	widestOffset = 600
	// No real exposure has a log beyond largestLog.
	largestLog = 40
	// A likelihood ratio statistic of clearGain is two standard errors.
	clearGain = 4
)

// checkOffsetSpan refuses an offset whose exponentials cannot all be held.
func (r *Response) checkOffsetSpan() error {
	if r.Offset == nil {
		return nil
	}
	if lo, hi := kernel.Range(vector.Pick(r.Offset, r.Weighted())); hi-lo > widestOffset {
		return message.BadData(setting.Offset, -1, -1, "it runs from %.4g to %.4g, and is added to the log of the mean, which would overflow; if it is an exposure, give it as %s", lo, hi, setting.Exposure)
	}
	return nil
}

// OffsetAdvice returns a note if the offset looks like an exposure whose log has not been taken:
// it is positive, and either huge or such that the empty model is best with its log.
func OffsetAdvice(f Family, all *Response) []message.Text {
	if all.Offset == nil || !takesExposure(f.Traits()) {
		return nil
	}
	r := all.Subset(all.Weighted())
	if r.Rows() == 0 { // a sample of the rows may have no weight
		return nil
	}
	logs, err := LogExposure(r.Offset, r.Rows())
	if lo, hi := kernel.Range(r.Offset); err != nil || lo == hi || hi <= largestLog && !fitsBest(r, logs) {
		return nil
	}
	return []message.Text{message.New("the offset looks like an exposure, but it is added to the log of the mean as it is; to add its log, give it as %s in place of %s", setting.Exposure, setting.Offset)}
}

// fitsBest reports whether the empty model is clearly better with the logs than with the offset,
// and better than with none. It goes by the Poisson loss, which is consistent for any mean.
func fitsBest(r *Response, logs []float64) bool {
	lossWith := func(offset []float64) float64 {
		loss := NewPoisson(r.Y, Sample{Weights: r.Shares(), Offset: offset})
		return loss.Evaluate(slices.Repeat(loss.Start(), r.Rows()), make([]float64, r.Rows()))
	}
	logged := lossWith(logs)
	return logged < lossWith(nil) && r.Count().Observations()*(lossWith(r.Offset)-logged) > clearGain*logged
}
