package suggest

import "testing"

func TestHint(t *testing.T) {
	names := []string{"age", "bmi", "Salary", "salaries", "y", "年龄段"}
	for typed, want := range map[string]string{
		"bim": "bmi", "salry": "Salary", "SALARIE": "salaries", "agee": "age", "年龄": "年龄段", "Y": "y",
		"z": "", "weight": "", "": "",
	} {
		if want != "" {
			want = `; did you mean "` + want + `"?`
		}
		if got := Hint(typed, names); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}
