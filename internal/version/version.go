// Package version holds the number of this release.
package version

// Number is also in python/riata/__init__.py and r/DESCRIPTION, and the Makefile reads it here.
const Number = "0.2.0"
