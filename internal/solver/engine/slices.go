package engine

// sized returns a slice of n elements of any value, reusing the memory of values.
func sized[T any](values []T, n int) []T {
	switch {
	case values == nil:
		return make([]T, n)
	case cap(values) < n:
		return make([]T, n, 2*n)
	}
	return values[:n]
}

// zeroed is sized with every element zero.
func zeroed[T any](values []T, n int) []T {
	values = sized(values, n)
	clear(values)
	return values
}

// compact moves the entries at the increasing positions kept to the front, and
// ignores positions past the end.
func compact[T any](values []T, kept []int) []T {
	for to, from := range kept {
		if from >= len(values) {
			return values[:to]
		}
		values[to] = values[from]
	}
	return values[:len(kept)]
}
