//go:build cgo

package main

import (
	"fmt"
	"strings"
	"testing"
)

// startPasses starts a fit by passes as the call with the handle 1, and returns its packed rows.
func startPasses(t testing.TB) (fit *call, packed loan) {
	t.Helper()
	o := perform(t, "pack_rows", `{`+rows+`, "rows": 4}`)
	fit = newCall("python")
	fit.lent["censuses.0"] = o.outputs[1].values
	openCalls.Store(uintptr(1), fit)
	t.Cleanup(func() { fit.stop(); openCalls.Clear() })
	fit.start("fit_by_passes", []byte(`{"censuses": [null], "options": {"lambdas": [1]}}`))
	return fit, loan{"parts.0", "uint8", o.outputs[0].values}
}

func TestAFitIsServedItsPasses(t *testing.T) {
	fit, packed := startPasses(t)
	asked := perform(t, "serve", `{"handle": 1}`)
	for asked.outputs != nil {
		sums := perform(t, "answer_pass", `{"parts": [null]}`, packed, loan{"question", "uint8", asked.outputs[0].values})
		asked = perform(t, "serve", `{"handle": 1, "sums": [null]}`, loan{"sums.0", "float64", sums.outputs[0].values})
	}
	if got := fmt.Sprintf("%.6f", (outcome{call: fit}).numbers(t, "values", 2)); got != "[2.000000 1.000000]" {
		t.Errorf("the coefficients are %s", got)
	}
}

func TestAnExchangeThatIsMisusedDoesNotHang(t *testing.T) {
	fit, _ := startPasses(t)
	const none, wrong = `{"handle": 1}`, `{"handle": 1, "sums": [[1]]}`
	for k, turn := range []struct {
		request string
		refused bool
	}{{wrong, true}, {none, false}, {none, true}, {wrong, false}, {none, false}} {
		if got := perform(t, "serve", turn.request).Error; (got != nil) != turn.refused {
			t.Fatalf("turn %d: %+v", k, got)
		}
	}
	if !fit.isDone() || !strings.Contains(string(fit.reply), "there are 1 sums") {
		t.Errorf("the fit replied %s", fit.reply)
	}
}

func TestAFitThatAwaitsAPassCanBeStopped(t *testing.T) {
	fit, _ := startPasses(t)
	perform(t, "serve", `{"handle": 1}`)
	if fit.stop(); !strings.Contains(string(fit.reply), `"canceled"`) {
		t.Errorf("the fit replied %s", fit.reply)
	}
}
