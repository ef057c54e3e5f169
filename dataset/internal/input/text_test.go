package input

import "testing"

func TestTheLimitOfALineIsExact(t *testing.T) {
	text := make([]byte, MaxLine+4) // pages that are only read take no memory
	copy(text, "\r\n")
	text[MaxLine+3] = '\n'
	if got := firstLongLine(text); got != 1 {
		t.Errorf("a line one byte too long: got line %d, want 1", got)
	}
	text[MaxLine+2] = '\n'
	if got := firstLongLine(text); got != -1 {
		t.Errorf("a line at the limit: got line %d, want none", got)
	}
}
