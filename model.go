package riata

// Rule names a way to choose lambda.
type Rule string

// The rules. The first two cross-validate; the others are information criteria.
const (
	MinError         Rule = "min"  // the largest lambda with the best cross-validated score
	OneStandardError Rule = "1se"  // the largest lambda within one standard error of that
	AIC              Rule = "aic"  // -2 log-likelihood + 2 df
	BIC              Rule = "bic"  // -2 log-likelihood + df log n
	EBIC             Rule = "ebic" // BIC + 2 log (p choose columns used)
)

// Measure names a score of predictions against observations.
type Measure string

// The measures. Higher is better for AUC, Concordance and RSquared, and lower
// for the rest.
const (
	MSE               Measure = "mse"
	MAE               Measure = "mae"
	Deviance          Measure = "deviance"
	Misclassification Measure = "misclassification"
	AUC               Measure = "auc"
	Concordance       Measure = "concordance"
	HuberLoss         Measure = "huber"   // the mean loss of the Huber family
	PinballLoss       Measure = "pinball" // the mean loss of the Quantile family
	RMSE              Measure = "rmse"    // for Path.Score only
	RSquared          Measure = "r2"      // for Path.Score only
)

// Selection says how [Fit] chooses lambda. The zero value takes the least error
// in 10-fold cross-validation.
type Selection struct {
	Rule Rule
	// Measure is by default MSE for the Gaussian family, the family's own loss for
	// Huber and Quantile, and Deviance otherwise.
	Measure Measure
	// Folds is the number of random folds, by default 10, or the number of rows
	// if that is less. They are stratified by class, or by event for Cox.
	Folds int
	// FoldOf gives each row a fold label, in place of random folds.
	FoldOf []int
	// FoldBy gives each row a label, such as its patient. Random folds then keep the
	// rows that share one together.
	FoldBy []int
	// FoldTime gives each row a time. The rows are cut into one more run of time than
	// there are Folds, and each run but the first is predicted from those before it.
	FoldTime []float64
	// TrainTest lists the rows of each fit and of its score, in place of folds.
	TrainTest []Split
	// Repeats, if above 1, averages over that many draws of random folds.
	Repeats int
	// Nested also runs the whole fit and choice without each of an outer set of folds,
	// and scores it there. The result is [Model.Nested].
	Nested bool
	// LeaveOneOut uses Gaussian ridge's exact leave-one-out error in place of folds.
	LeaveOneOut bool
	// EqualFolds gives every fold's score the same weight, as scikit-learn does.
	EqualFolds bool
	// FoldScores takes the place of fitting folds, for splits that were scored
	// elsewhere. Each has a score for each of the Lambdas, largest lambda first,
	// and all weigh the same.
	FoldScores [][]float64
	// Alphas, Gammas and Relaxes list values to try for the option of that name.
	// Every combination is cross-validated on the same folds.
	Alphas  []float64
	Gammas  []float64
	Relaxes []float64
}

// A Split is one round of validation. A row that is twice in Train counts twice.
type Split struct {
	Train []int `json:"train"`
	Test  []int `json:"test"`
}

// A Model is a path and the choice of one solution on it.
type Model struct {
	Path *Path `json:"path"`
	// Selected indexes Path.Solutions.
	Selected int `json:"selected"`
	// Rule made the choice. It is empty if only one solution was asked for.
	Rule Rule `json:"rule,omitempty"`
	// CV is set if the rule cross-validates.
	CV *CrossValidation `json:"cv,omitempty"`
	// Criterion is set if the rule is an information criterion, with its value
	// for each solution.
	Criterion []float64 `json:"criterion,omitempty"`
	// Nested is set if the Selection asked for it.
	Nested *NestedScore `json:"nested,omitempty"`
}

// A NestedScore estimates how well a model that was fitted and chosen in this way
// predicts new rows. The best score of a [CrossValidation] flatters it, since the
// choice was made to suit those very folds.
type NestedScore struct {
	Measure Measure `json:"measure"`
	Folds   int     `json:"folds"`
	// Mean is the weighted mean of the outer folds' scores, and SE its standard error.
	Mean float64 `json:"mean"`
	SE   float64 `json:"se"`
	// FoldScores holds the score of each outer fold for which the measure is defined.
	FoldScores []float64 `json:"fold_scores"`
	// Converged reports whether every fit behind them met the tolerance.
	Converged bool `json:"converged"`
}

// CrossValidation holds out-of-fold scores for each solution of a path.
type CrossValidation struct {
	Measure Measure `json:"measure"`
	Folds   int     `json:"folds"`
	// Repeats is the number of draws of the folds, if there were several. FoldScores
	// then has those of all, and Votes and OutOfFold are from the first.
	Repeats int `json:"repeats,omitempty"`
	// Mean is the mean of the folds' scores, weighted by fold, and SE its standard error.
	Mean []float64 `json:"mean"`
	SE   []float64 `json:"se"`
	// FoldScores holds the scores of each fold for which the measure is defined. It
	// is empty for leave-one-out.
	FoldScores [][]float64 `json:"fold_scores,omitempty"`
	// Min and OneSE index the solutions chosen by MinError and OneStandardError.
	Min   int `json:"min"`
	OneSE int `json:"one_se"`
	// Converged reports whether every solution of every fold met the tolerance.
	Converged bool `json:"converged"`
	// Votes counts, for each column of the selected solution, the folds that
	// also used it at that lambda.
	// Noise can win every vote: package infer says which columns to trust.
	Votes []int `json:"votes,omitempty"`
	// OutOfFold holds each row's linear predictor at the selected lambda, from
	// the fit that left the row out, laid out like the result of [Path.Predict].
	// For Cox it is measured from that fit's mean over all rows. It is nil for
	// folds in time, where nothing predicts the earliest rows, and for TrainTest.
	OutOfFold []float64 `json:"-"`
	// Candidates holds every combination of Alphas, Gammas and Relaxes, if
	// several were tried. The model's path is that of the best one.
	Candidates []Candidate `json:"candidates,omitempty"`
}

// A Candidate is the cross-validation of one setting of the penalty.
type Candidate struct {
	Alpha      *float64    `json:"alpha,omitempty"`
	Gamma      float64     `json:"gamma,omitempty"`
	Relax      float64     `json:"relax,omitempty"`
	Lambdas    []float64   `json:"lambdas"`
	Mean       []float64   `json:"mean"`
	SE         []float64   `json:"se"`
	FoldScores [][]float64 `json:"fold_scores,omitempty"`
	// Min indexes the best score.
	Min int `json:"min"`
}

// Solution returns the selected solution, or the zero one if there is none.
func (m *Model) Solution() Solution {
	if m.Path == nil || m.Selected < 0 || m.Selected >= len(m.Path.Solutions) {
		return Solution{}
	}
	return m.Path.Solutions[m.Selected]
}

// Chosen reports whether Selected is a choice: one made by a rule, or the only
// solution there is. It is false for a Model that merely wraps a [FitPath].
func (m *Model) Chosen() bool { return m.Path != nil && (m.Rule != "" || len(m.Path.Solutions) == 1) }

// Converged reports whether every solution met the tolerance, in the folds too.
func (m *Model) Converged() bool {
	return m.Path.Converged() && (m.CV == nil || m.CV.Converged) && (m.Nested == nil || m.Nested.Converged)
}
