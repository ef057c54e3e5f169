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

	"choose_route":    decoding(chooseRoute),
	"deal_folds":      decoding(dealFolds),
	"summarize":       decoding(summarize),
	"merge_summaries": decoding(mergeSummaries),
	"fit_summary":     decoding(fitSummary),
	"pack_rows":       decoding(packRows),
	"answer_pass":     decoding(answerPass),
	"fit_by_passes":   decoding(fitByPasses),
	"learn_recipe":    decoding(learnRecipe),
	"survey_columns":  decoding(surveyColumns),
	"merge_surveys":   decoding(mergeSurveys),
	"serve":           decoding(serve),
}
