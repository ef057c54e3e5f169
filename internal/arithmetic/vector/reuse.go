package vector

// Sized returns a slice of n elements of any value, reusing the memory of values.
func Sized[T any](values []T, n int) []T {
	switch {
	case values == nil:
		return make([]T, n)
	case cap(values) < n:
		return make([]T, n, 2*n)
	}
	return values[:n]
}

// Zeroed is Sized with every element zero.
func Zeroed[T any](values []T, n int) []T {
	values = Sized(values, n)
	clear(values)
	return values
}

// Compact moves the entries at the increasing positions kept to the front, and
// ignores positions past the end.
func Compact[T any](values []T, kept []int) []T {
	for to, from := range kept {
		if from >= len(values) {
			return values[:to]
		}
		values[to] = values[from]
	}
	return values[:len(kept)]
}

// Grown returns values with room for more elements. It at least doubles a
// capacity that is too small, where append would copy a long slice many times over.
func Grown[T any](values []T, more int) []T {
	if len(values)+more <= cap(values) {
		return values
	}
	return append(make([]T, 0, max(len(values)+more, 2*cap(values))), values...)
}
