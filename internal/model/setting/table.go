package setting

// The fields of riata.Options. Packages complete, pursuit, optimize and dataset
// share the rows of the fields that they have too.
var (
	Family         = row("Family", "--family", "family")
	Penalty        = row("Penalty", "--penalty", "penalty")
	Alpha          = row("Alpha", "--alpha", "l1_ratio")
	Gamma          = row("Gamma", "--gamma", "gamma")
	Groups         = row("Groups", "--groups", "groups")
	Orthonormalize = row("Orthonormalize", "--orthonormalize", "orthonormalize")
	GroupClasses   = row("GroupClasses", "--group-classes", "group_classes")
	Ties           = row("Ties", "--ties", "ties")
	Power          = row("Power", "--power", "power")
	Theta          = row("Theta", "--theta", "theta")
	Delta          = row("Delta", "--delta", "delta")
	Quantile       = row("Quantile", "--quantile", "quantile")
	Relax          = row("Relax", "--relax", "relax")
	NoIntercept    = row("NoIntercept", "--no-intercept", "fit_intercept")
	NoStandardize  = row("NoStandardize", "--no-standardize", "standardize")
	PenaltyFactors = row("PenaltyFactors", "--penalty-factors", "penalty_factors")
	Lower          = row("Lower", "--lower", "lower")
	Upper          = row("Upper", "--upper", "upper")
	Lambdas        = row("Lambdas", "--lambda", "alpha")
	LambdaCount    = row("LambdaCount", "--lambda-count", "n_alphas")
	LambdaMinRatio = row("LambdaMinRatio", "--lambda-min-ratio", "eps")
	Scaling        = row("Scaling", "--scaling", "scaling")
	Bound          = row("Bound", "--bound", "bound")
	MaxFeatures    = row("MaxFeatures", "--max-features", "max_features")
	Screen         = row("Screen", "--screen", "screen")
	Solver         = row("Solver", "--solver", "solver")
	Tolerance      = row("Tolerance", "--tol", "tol")
	MaxIterations  = row("MaxIterations", "--max-iterations", "max_iter")
	TimeLimit      = row("TimeLimit", "--time-limit", "time_limit")
	WarmStart      = row("WarmStart", "", "coef_init")
	Threads        = row("Threads", "--threads", "n_jobs")
	Seed           = row("Seed", "--seed", "random_state")
)

// The fields of riata.Selection, and the kind of a prediction.
var (
	Rule        = row("Rule", "--select", "select")
	Measure     = row("Measure", "--measure", "measure")
	Folds       = row("Folds", "--folds", "cv")
	FoldOf      = row("FoldOf", "--fold-column", "cv")
	FoldBy      = row("FoldBy", "--fold-by", "fold_by")
	FoldTime    = row("FoldTime", "--fold-time", "fold_time")
	Repeats     = row("Repeats", "--repeats", "repeats")
	Nested      = row("Nested", "--nested", "nested")
	TrainTest   = row("TrainTest", "", "cv")
	LeaveOneOut = row("LeaveOneOut", "--leave-one-out", `cv="loo"`)
	EqualFolds  = row("EqualFolds", "", "")
	FoldScores  = row("FoldScores", "", "")
	Alphas      = row("Alphas", "--alpha", "l1_ratio")
	Gammas      = row("Gammas", "--gamma", "gamma")
	Relaxes     = row("Relaxes", "--relax", "relax")
	Prediction  = row("Prediction", "--kind", "kind")
)

// The fields of riata.Data. Strata, Weights, Offset and Trials are fields of dataset.Options too.
var (
	X         = row("X", "", "X")
	Y         = row("Y", "--target", "y")
	Responses = row("Responses", "--target", "y")
	Events    = row("Events", "--target", "y")
	Start     = row("Start", "--target", "y")
	Strata    = row("Strata", "--strata", "strata")
	Weights   = row("Weights", "--weights", "sample_weight")
	Offset    = row("Offset", "--offset", "offset")
	Trials    = row("Trials", "--trials", "trials")
)

// The fields of dataset.Options. In Python, some are methods of a DataFrame.
var (
	Target       = row("Target", "--target", "")
	Response     = row("Response", "--response", "")
	Exposure     = row("Exposure", "--exposure", "exposure")
	Labels       = row("Labels", "", "")
	Drop         = row("Drop", "--drop", ".drop()")
	Categorical  = row("Categorical", "--categorical", `.astype("category")`)
	Numeric      = row("Numeric", "--numeric", ".astype(float)")
	FoldColumn   = row("FoldColumn", "--fold-column", "")
	Sheet        = row("Sheet", "--sheet", "")
	Charset      = row("Charset", "--encoding", "")
	Delimiter    = row("Delimiter", "--delimiter", "")
	Decimal      = row("Decimal", "--decimal", "")
	Header       = row("Header", "--header", "")
	Missing      = row("Missing", "--missing", "missing")
	MissingMarks = row("MissingMarks", "--missing-marks", ".replace()")
	Splines      = row("Splines", "--splines", "")
	Knots        = row("Knots", "--knots", "")
	Interactions = row("Interactions", "--interactions", "")
	MaxMemory    = row("MaxMemory", "", "")
)

// The fields of complete.Options and pursuit.Options.
var (
	NoCenter      = row("NoCenter", "--no-center", "center")
	OffsetPenalty = row("OffsetPenalty", "--offset-penalty", "offset_penalty")
	MaxRank       = row("MaxRank", "--max-rank", "max_rank")
	Sigma         = row("Sigma", "--sigma", "sigma")
)

// The fields of infer.Options.
var (
	Method     = row("Method", "--method", "method")
	Splits     = row("Splits", "--splits", "n_splits")
	FalsePicks = row("FalsePicks", "--false-picks", "false_picks")
	Level      = row("Level", "--level", "level")
	Adjustment = row("Adjustment", "--adjust", "adjust")
	References = row("References", "--reference", "")
	Selection  = row("Selection", "", "")
)

// The fields of graph.Data.
var (
	Covariance = row("Covariance", "--covariance", "covariance")
	SampleSize = row("SampleSize", "--sample-size", "")
)

// The fields of optimize's methods that can be refused.
var (
	Func     = row("Func", "", "")
	Prox     = row("Prox", "", "")
	Step     = row("Step", "", "")
	Memory   = row("Memory", "", "")
	Blocks   = row("Blocks", "", "")
	Multiply = row("Multiply", "", "")
)

// What a message may speak of that is no field.
var (
	// Lambda is the word for the penalty's strength, as in "at lambda 0.1".
	Lambda = Setting{[fronts]string{Go: "lambda", Program: "lambda", Python: "alpha"}}
	// ClassWeights is the weighing of rows by their class.
	ClassWeights = Setting{[fronts]string{Go: "WeighClasses", Program: "--class-weights", Python: "class_weight"}}
	// Times are those at which survival is predicted.
	Times = Setting{[fronts]string{Go: "times", Program: "--times", Python: "times"}}
	// Stream is reading a file in batches of rows.
	Stream = Setting{[fronts]string{Go: "OpenStream", Program: "--stream"}}
)
