package describe

import (
	"math"
	"strings"
	"testing"

	"github.com/riata-solver/riata"
)

func TestWords(t *testing.T) {
	half, whole := 0.5, 1.0
	for _, c := range [][2]string{
		{Number(3.14159), "3.142"},
		{Number(-12345.6), "-12346"},
		{Number(251039570), "2.51e8"},
		{Number(1.5e-7), "1.5e-7"},
		{Number(math.Copysign(0, -1)), "0"},
		{Exp(math.Log(6)), "6"},
		{Exp(0.0001604), "1.00016"},
		{Exp(-0.002949), "0.99706"},
		{Percent(-1e-16), "0.0%"},
		{List([]string{"a", "b", "c"}, "or"), "a, b or c"},
		{List(strings.Split("abcdefghij", ""), "and"), "a, b, c, d, e, f, g, h and 2 more"},
		{Penalty(&riata.Path{Penalty: riata.MCP, Alpha: &whole, Gamma: 3}), "MCP (gamma 3)"},
		{Penalty(&riata.Path{Penalty: riata.ElasticNet, Alpha: &half, Relax: 1}), "relaxed elastic net (alpha 0.5, relax 1)"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
