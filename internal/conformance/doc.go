// Package conformance tests the public API of package riata from outside:
// against the stored results of other solvers, against a slow and obvious
// statement of each objective, and on inputs that have broken other packages.
package conformance
