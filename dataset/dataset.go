// Package dataset reads data files into design matrices.
//
// It reads delimited text, xlsx, Parquet, Feather, NumPy's .npy, SciPy's sparse
// .npz, libsvm and Matrix Market, plain or compressed with gzip, zstd, bzip2, xz or
// zip. The format is found from the content. The path "-" is standard input, and
// a folder of Parquet files is one table.
//
// [Read] turns a file into predictors and a target, and returns the [Encoding]
// with which [Encoding.Read] turns another file into the same predictors, and
// [Encoding.Encode] columns in memory. [ReadColumns] learns one from such columns.
// [ReadGenotypes] maps PLINK's .bed files into memory, as Read does a large .npy of floats.
// [OpenStream] gives what Read would in batches of rows. [ReadVariables], [ReadMatrix],
// [ReadVector] and [ReadTable] read files that have no target.
//
// Errors and notes give the file, line and column, and name the field of [Options]
// that settles the matter. Text from the file is quoted in them, so they are safe
// to print.
package dataset

import "github.com/riata-solver/riata/design"

// Options say how to read a file. The zero value detects all that it can.
//
// A column is given by its name or else by its 1-based position in the file.
// Case and padding matter only where they tell two names apart. The columns of
// a file without names are called x1, x2 and so on.
type Options struct {
	Target      []string // the response columns; a libsvm file has its own
	Response    string   // a file that holds the response columns instead
	Labels      bool     // whether the last target column may hold text
	Drop        []string // columns to leave out
	Categorical []string // columns to treat as categories, whatever they hold
	Weights     string   // the column of observation weights
	Offset      string   // the column of offsets
	Exposure    string   // in place of Offset, a positive column whose logs are the offsets
	Trials      string   // the column that counts each row's trials
	Strata      string   // the column that labels each row's stratum
	FoldColumn  string   // the column that assigns rows to folds

	Sheet     string // an xlsx sheet by name or 1-based position
	Charset   string // the text encoding, such as shift_jis
	Delimiter string // one character, or comma, semicolon, tab, pipe or space
	Decimal   string // "." or ",", or point or comma
	Header    string // yes, no or auto
	Missing   string // impute (the default), drop or error

	Threads   int   // 0 means all cores
	MaxMemory int64 // the most bytes that a matrix may take; 0 asks the system

	// Progress, if set, is called one call at a time during each pass over a
	// file, with the share of that pass that is done, from 0 to 1.
	Progress func(done float64)

	// Numeric names columns to treat as numbers, though they look like codes,
	// text or an index, or are declared as categories.
	Numeric []string

	// MissingMarks are further ways to write a missing value, in any column. One
	// that is a number, such as -999, matches any spelling of it. The Encoding keeps them.
	MissingMarks []string

	// FoldBy and FoldTime are read as FoldColumn is, and take its place. The first names
	// a column of clusters, and the second one of numbers or of dates with the year first.
	FoldBy, FoldTime string

	// Splines names numeric predictors whose effect may bend, at Knots knots: by default 5.
	// Interactions lists products of predictors, each as A:B. See [Derived].
	Splines      []string
	Knots        int
	Interactions []string

	// These are for genotypes: see [ReadGenotypes]. Pheno is the file that has the columns named
	// above, and the Covariates. Of the variants, those whose rarer allele has at least MinFrequency
	// are kept, unless the share of their calls that is missing is above MaxMissing.
	Pheno        string
	Covariates   []string
	MinFrequency float64
	MaxMissing   *float64
	// CaseControl takes a target of 0 as missing, if the other values are 1 and 2.
	CaseControl bool

	// Cache lets a [Stream] of delimited text keep what it has parsed in a temporary file, of at most
	// about 8 bytes a number, for its later passes. A stream of libsvm files always does.
	Cache bool
}

// A Summary says what was read.
type Summary struct {
	Format  string   // such as "comma-separated text" or "libsvm, gzip"
	Rows    int      // rows kept
	LeftOut int      // rows left out for a missing value
	Notes   []string // every guess and repair that the user should know of
}

// Data is a file's rows as numbers.
type Data struct {
	Summary
	X        *design.Matrix // column-major, or sparse for sparse files and many-level categories
	Features []Feature      // the columns of X
	Targets  []Target
	Weights  []float64 // nil without a weights column
	Offset   []float64 // nil without a column of offsets or exposures
	Trials   []float64 // nil without a column of trials
	Strata   []string  // nil without a column of strata
	Folds    []int     // 0-based indices into FoldNames; nil without a fold column
	Lines    []int     // the 1-based line of each row in its file, or its row number
	Encoding *Encoding

	// People has the ids of the rows of genotypes. Those whom a fit cannot use keep their
	// rows, with a weight of 0 and a copy of another's values.
	People []Person

	FoldNames []string  // the distinct values of the fold column, sorted
	Times     []float64 // each row's value of FoldTime, with a date as seconds since 1970
}

// A Feature is a column of the design matrix.
type Feature struct {
	Name   string // the column's name, or column=level for a dummy
	Column int    // index into Encoding.Columns; the dummies of a column share it
	// Group is shared by the features that stand for one effect: a category's dummies, a
	// column and its spline, or an interaction's products. Their Column is its first.
	Group int
}

// A Target is a response column.
type Target struct {
	Name   string
	Values []float64 // the numbers, or for text the 0-based index into Labels
	Labels []string  // the distinct texts, sorted; nil for a numeric column
}
