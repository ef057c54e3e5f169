package riata

import "github.com/riata-solver/riata/internal/pipeline/request"

func init() {
	request.Check = func(data, options, how any) (request.Request, error) {
		d := data.(Data)
		job, err := jobFor(d, options.(Options), new(how.(Selection)))
		return request.Request{Job: job, X: d.matrix(), Response: d.response()}, err
	}
}
