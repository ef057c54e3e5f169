package main

// operations is all that a client can ask for. Each has a row in docs/c-interface.md.
var operations = map[string]operation{
	"families":        decoding(families),
	"fit":             decoding(fit),
	"fit_subsets":     decoding(fitSubsets),
	"score_split":     decoding(scoreSplit),
	"predict_matrix":  decoding(predictMatrix),
	"predict_file":    decoding(predictFile),
	"predict_columns": decoding(predictColumns),
	"score":           decoding(score),
	"save":            decoding(save),
	"save_scores":     decoding(saveScores),
	"load":            decoding(load),
	"report":          decoding(reportModel),
	"report_pursuit":  decoding(reportPursuit),
	"pursue":          decoding(pursue),
	"complete":        decoding(completeMatrix),
	"graph":           decoding(fitGraph),
	"predict_cells":   decoding(predictCells),
	"top_cells":       decoding(topCells),
	"predict":         decoding(predict),

	"infer":            decoding(inferFrom),
	"report_inference": decoding(reportInference),

	"glmnet":         decoding(fitGlmnet),
	"glmnet_predict": decoding(predictGlmnet),
	"glmnet_score":   decoding(scoreGlmnet),

	"summarize":        decoding(summarize),
	"merge_summaries":  decoding(mergeSummaries),
	"fit_summary":      decoding(fitSummary),
	"measure_logistic": decoding(measureLogistic),
	"merge_logistic":   decoding(mergeLogistic),
	"step_logistic":    decoding(stepLogistic),
	"finish_logistic":  decoding(finishLogistic),
}
