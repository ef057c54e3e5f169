package setting

// The fields of riata.Options. Packages complete, pursuit, optimize and dataset
// share the rows of the fields that they have too.
var (
	Family         = row("Family", "--family", "family", "family")
	Penalty        = row("Penalty", "--penalty", "penalty", "penalty")
	Alpha          = row("Alpha", "--alpha", "l1_ratio", "alpha")
	Gamma          = row("Gamma", "--gamma", "gamma", "gamma")
	Groups         = row("Groups", "--groups", "groups", "groups")
	Orthonormalize = row("Orthonormalize", "--orthonormalize", "orthonormalize", "orthonormalize")
	GroupClasses   = row("GroupClasses", "--group-classes", "group_classes", "group.classes")
	Ties           = row("Ties", "--ties", "ties", "ties")
	Power          = row("Power", "--power", "power", "power")
	Theta          = row("Theta", "--theta", "theta", "theta")
	Delta          = row("Delta", "--delta", "delta", "delta")
	Quantile       = row("Quantile", "--quantile", "quantile", "quantile")
	Relax          = row("Relax", "--relax", "relax", "relax")
	NoIntercept    = row("NoIntercept", "--no-intercept", "fit_intercept", "intercept")
	NoStandardize  = row("NoStandardize", "--no-standardize", "standardize", "standardize")
	PenaltyFactors = row("PenaltyFactors", "--penalty-factors", "penalty_factors", "penalty.factor")
	Lower          = row("Lower", "--lower", "lower", "lower.limits")
	Upper          = row("Upper", "--upper", "upper", "upper.limits")
	Lambdas        = row("Lambdas", "--lambda", "alpha", "lambda")
	LambdaCount    = row("LambdaCount", "--lambda-count", "n_alphas", "nlambda")
	LambdaMinRatio = row("LambdaMinRatio", "--lambda-min-ratio", "eps", "lambda.min.ratio")
	Scaling        = row("Scaling", "--scaling", "scaling", "scaling")
	Bound          = row("Bound", "--bound", "bound", "bound")
	MaxFeatures    = row("MaxFeatures", "--max-features", "max_features", "dfmax")
	Screen         = row("Screen", "--screen", "screen", "screen")
	Solver         = row("Solver", "--solver", "solver", "solver")
	Tolerance      = row("Tolerance", "--tol", "tol", "thresh")
	MaxIterations  = row("MaxIterations", "--max-iterations", "max_iter", "maxit")
	TimeLimit      = row("TimeLimit", "--time-limit", "time_limit", "time.limit")
	WarmStart      = row("WarmStart", "", "coef_init", "")
	Threads        = row("Threads", "--threads", "n_jobs", "threads")
	Seed           = row("Seed", "--seed", "random_state", "seed")
)

// The fields of riata.Selection, and the kind of a prediction.
var (
	Rule        = row("Rule", "--select", "select", "select")
	Measure     = row("Measure", "--measure", "measure", "type.measure")
	Folds       = row("Folds", "--folds", "cv", "nfolds")
	FoldOf      = row("FoldOf", "--fold-column", "cv", "foldid")
	FoldBy      = row("FoldBy", "--fold-by", "fold_by", "fold.by")
	FoldTime    = row("FoldTime", "--fold-time", "fold_time", "fold.time")
	Repeats     = row("Repeats", "--repeats", "repeats", "repeats")
	Nested      = row("Nested", "--nested", "nested", "nested")
	TrainTest   = row("TrainTest", "", "cv", "")
	LeaveOneOut = row("LeaveOneOut", "--leave-one-out", `cv="loo"`, "leave.one.out")
	EqualFolds  = row("EqualFolds", "", "", "")
	FoldScores  = row("FoldScores", "", "", "")
	Alphas      = row("Alphas", "--alpha", "l1_ratio", "alpha")
	Gammas      = row("Gammas", "--gamma", "gamma", "gamma")
	Relaxes     = row("Relaxes", "--relax", "relax", "relax")
	Prediction  = row("Prediction", "--kind", "kind", "type")
)

// The fields of riata.Data. Strata, Weights, Offset and Trials are fields of dataset.Options too.
var (
	X         = row("X", "", "X", "x")
	Y         = row("Y", "--target", "y", "y")
	Responses = row("Responses", "--target", "y", "y")
	Events    = row("Events", "--target", "y", "y")
	Start     = row("Start", "--target", "y", "y")
	Strata    = row("Strata", "--strata", "strata", "strata")
	Weights   = row("Weights", "--weights", "sample_weight", "weights")
	Offset    = row("Offset", "--offset", "offset", "offset")
	Trials    = row("Trials", "--trials", "trials", "y")
)

// The fields of dataset.Options. In Python, some are methods of a DataFrame.
var (
	Target       = row("Target", "--target", "", "")
	Response     = row("Response", "--response", "", "")
	Exposure     = row("Exposure", "--exposure", "exposure", "exposure")
	Labels       = row("Labels", "", "", "")
	Drop         = row("Drop", "--drop", ".drop()", "")
	Categorical  = row("Categorical", "--categorical", `.astype("category")`, "factor()")
	Numeric      = row("Numeric", "--numeric", ".astype(float)", "as.numeric()")
	FoldColumn   = row("FoldColumn", "--fold-column", "", "")
	Sheet        = row("Sheet", "--sheet", "", "")
	Charset      = row("Charset", "--encoding", "", "")
	Delimiter    = row("Delimiter", "--delimiter", "", "")
	Decimal      = row("Decimal", "--decimal", "", "")
	Header       = row("Header", "--header", "", "")
	Missing      = row("Missing", "--missing", "missing", "missing")
	MissingMarks = row("MissingMarks", "--missing-marks", ".replace()", "")
	Splines      = row("Splines", "--splines", "", "")
	Knots        = row("Knots", "--knots", "", "")
	Interactions = row("Interactions", "--interactions", "", "")
	Pheno        = row("Pheno", "--pheno", "pheno", "pheno")
	Covariates   = row("Covariates", "--covariates", "covariates", "covariates")
	MinFrequency = row("MinFrequency", "--min-frequency", "min_frequency", "min.frequency")
	MaxMissing   = row("MaxMissing", "--max-missing", "max_missing", "max.missing")
	CaseControl  = row("CaseControl", "", "", "")
	MaxMemory    = row("MaxMemory", "", "", "")
	Cache        = row("Cache", "", "", "")
)

// The fields of complete.Options and pursuit.Options.
var (
	NoCenter      = row("NoCenter", "--no-center", "center", "")
	OffsetPenalty = row("OffsetPenalty", "--offset-penalty", "offset_penalty", "")
	MaxRank       = row("MaxRank", "--max-rank", "max_rank", "")
	Sigma         = row("Sigma", "--sigma", "sigma", "")
)

// The fields of infer.Options.
var (
	Method     = row("Method", "--method", "method", "method")
	Splits     = row("Splits", "--splits", "n_splits", "splits")
	FalsePicks = row("FalsePicks", "--false-picks", "false_picks", "false.picks")
	Level      = row("Level", "--level", "level", "level")
	Adjustment = row("Adjustment", "--adjust", "adjust", "adjust")
	References = row("References", "--reference", "", "")
	Selection  = row("Selection", "", "", "")
)

// The fields of graph.Data.
var (
	Covariance = row("Covariance", "--covariance", "covariance", "covariance")
	SampleSize = row("SampleSize", "--sample-size", "", "sample.size")
)

// The fields of optimize's methods that can be refused.
var (
	Func     = row("Func", "", "", "")
	Prox     = row("Prox", "", "", "")
	Step     = row("Step", "", "", "")
	Memory   = row("Memory", "", "", "")
	Blocks   = row("Blocks", "", "", "")
	Multiply = row("Multiply", "", "", "")
)

// What a message may speak of that is no field.
var (
	// Lambda is the word for the penalty's strength, as in "at lambda 0.1".
	Lambda = Setting{[fronts]string{Go: "lambda", Program: "lambda", Python: "alpha", R: "lambda"}}
	// ClassWeights is the weighing of rows by their class.
	ClassWeights = Setting{[fronts]string{Go: "WeighClasses", Program: "--class-weights", Python: "class_weight", R: "class.weights"}}
	// Positive is the label of the positive class, or of an event.
	Positive = Setting{[fronts]string{Go: "positive", Program: "--positive"}}
	// Times are those at which survival is predicted.
	Times = Setting{[fronts]string{Go: "times", Program: "--times", Python: "times", R: "times"}}
	// Stream is reading a file in batches of rows.
	Stream = Setting{[fronts]string{Go: "OpenStream", Program: "--stream"}}
)
