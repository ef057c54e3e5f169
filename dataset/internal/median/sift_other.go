//go:build !amd64 || purego

package median

func sift(values, near []float64, lo, hi float64) (kept, below int) {
	return portableSift(values, near, lo, hi)
}
