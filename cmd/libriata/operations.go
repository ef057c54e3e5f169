package main

// operations is all that Python can ask for.
var operations = map[string]operation{
	"fit":            decoding(fit),
	"score_split":    decoding(scoreSplit),
	"predict_table":  decoding(predictTable),
	"concordance":    decoding(concordance),
	"save":           decoding(save),
	"load":           decoding(load),
	"report":         decoding(reportModel),
	"report_pursuit": decoding(reportPursuit),
	"pursue":         decoding(pursue),
	"complete":       decoding(completeMatrix),
	"predict_cells":  decoding(predictCells),
	"top_cells":      decoding(topCells),
	"predict":        decoding(predict),

	"summarize":        decoding(summarize),
	"merge_summaries":  decoding(mergeSummaries),
	"measure_logistic": decoding(measureLogistic),
	"merge_logistic":   decoding(mergeLogistic),
	"step_logistic":    decoding(stepLogistic),
	"finish_logistic":  decoding(finishLogistic),
}
