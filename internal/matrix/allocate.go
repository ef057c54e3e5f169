package matrix

// Allocate returns a zero slice, on huge pages where it is large and the system
// has them. They also speed up reading it in random order.
func Allocate(count int) []float64 { return Allocate[float64](count) }
