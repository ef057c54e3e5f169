package report

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/riata-solver/riata"
)

// A browser is a tab of headless Chromium that remembers all that a quiet, offline page would not do.
type browser struct {
	ctx     context.Context
	address string

	mutex     sync.Mutex
	incidents []string
}

func findChromium(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatal("there is no Chromium on PATH, and CI must run the browser test")
	}
	t.Skip("there is no Chromium on PATH; install it to test the report in a browser")
	return ""
}

// newBrowser saves html as a file, and starts Chromium. As root, chromedp turns its sandbox off.
func newBrowser(t *testing.T, html string) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	file := filepath.Join(t.TempDir(), "report.html")
	check(t, os.WriteFile(file, []byte(html), 0o600))

	ctx, stopClock := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, stopProcess := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stopProcess(); stopClock() })
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}
	b := &browser{ctx: ctx, address: address.String()}
	check(t, chromedp.Listen(ctx, b.hear))
	return b
}

func (b *browser) hear(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if e.Request.URL != b.address {
			b.incidents = append(b.incidents, "a request for "+e.Request.URL)
		}
	case *cdplog.EventEntryAdded:
		b.incidents = append(b.incidents, "the message "+e.Entry.Text)
	case *runtime.EventExceptionThrown:
		b.incidents = append(b.incidents, fmt.Sprint("the exception ", e.ExceptionDetails.Exception.Description))
	case *runtime.EventConsoleAPICalled, *page.EventJavascriptDialogOpening:
		b.incidents = append(b.incidents, fmt.Sprintf("the event %T", e))
	}
}

func (b *browser) takeIncidents() (incidents []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	incidents, b.incidents = b.incidents, nil
	return incidents
}

func (b *browser) do(t *testing.T, steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	check(t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](t *testing.T, b *browser, expression string) T {
	t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	check(t, err)
	return result
}

// checkShown compares the table on the page with solution k, to the four digits that it shows.
func (b *browser) checkShown(t *testing.T, path *riata.Path, k int) {
	t.Helper()
	s := path.Solutions[k]
	want := map[string]float64{"(intercept)": s.Intercept[0]}
	for i, j := range s.Index {
		want[columnNames[j]] = s.Value[i]
	}
	rows := evaluate[[][]string](t, b, `Array.from(document.querySelector("tbody").rows, (tr) => Array.from(tr.cells, (td) => td.textContent))`)
	for _, row := range rows {
		got, err := strconv.ParseFloat(row[1], 64)
		if value, ok := want[row[0]]; err != nil || !ok || !(math.Abs(got-value) <= 5e-4*math.Abs(value)) {
			t.Errorf("step %d shows %q, want %v", k, row, value)
		}
		delete(want, row[0])
	}
	if summary := evaluate[string](t, b, `document.getElementById("step").textContent`); len(want) > 0 || !strings.Contains(summary, fmt.Sprintf("(step %d of", k+1)) {
		t.Errorf("step %d reads %q, and lacks %v", k, summary, want)
	}
}

// overlappingText lists the pairs of labels that touch, as the browser sets them.
const overlappingText = `Array.from(document.querySelectorAll("svg text")).flatMap((a, i, all) => all.slice(0, i).filter((b) => {
	const [p, q] = [a.getBoundingClientRect(), b.getBoundingClientRect()];
	const shared = (low, high) => Math.min(p[high], q[high]) - Math.max(p[low], q[low]);
	return shared("left", "right") > 3 && shared("top", "bottom") > 3;
}).map((b) => a.textContent + " and " + b.textContent))`

func TestPageInBrowser(t *testing.T) {
	file := fitted(t, simulate(t, riata.Gaussian), riata.Options{LambdaCount: 30}, &riata.Selection{Rule: riata.OneStandardError})
	file.Regression.Targets = []string{hostile}
	model := file.Regression.Model
	b := newBrowser(t, pageOf(t, reportOn(t, file)))
	b.do(t, chromedp.EmulateViewport(1200, 900), chromedp.Navigate(b.address))

	t.Run("the slider shows every solution", func(t *testing.T) {
		b.checkShown(t, model.Path, model.Selected)
		b.do(t, chromedp.Focus("#lambda"), chromedp.KeyEvent(kb.Home))
		for k := range model.Path.Solutions {
			b.checkShown(t, model.Path, k)
			b.do(t, chromedp.KeyEvent(kb.ArrowRight))
		}
		b.do(t, chromedp.Click("#reset"))
		b.checkShown(t, model.Path, model.Selected)
	})
	t.Run("a click on the curve shows that solution", func(t *testing.T) {
		at := evaluate[[]float64](t, b, `{
			const dot = document.querySelectorAll("#cv circle")[3];
			dot.scrollIntoView({block: "center"});
			const box = dot.getBoundingClientRect();
			[box.x + box.width/2, box.y + box.height/2] }`)
		b.do(t, chromedp.MouseClickXY(at[0], at[1]))
		b.checkShown(t, model.Path, 3)
	})
	t.Run("names stay text", func(t *testing.T) {
		labels := evaluate[[]string](t, b, `Array.from(document.querySelectorAll("#path text"), (e) => e.textContent)`)
		heading := evaluate[string](t, b, `document.querySelector("h1").textContent`)
		elements := evaluate[int](t, b, `document.querySelectorAll("script, img").length`)
		if !slices.Contains(labels, "年龄") || !strings.Contains(heading, hostile) || elements != 2 {
			t.Errorf("the labels are %q and the heading %q, with %d scripts and images", labels, heading, elements)
		}
	})
	t.Run("it fits a phone", func(t *testing.T) {
		b.do(t, chromedp.EmulateViewport(360, 700))
		width, overlaps := evaluate[int](t, b, `document.documentElement.scrollWidth`), evaluate[[]string](t, b, overlappingText)
		if width > 360 || len(overlaps) > 0 {
			t.Errorf("the page is %d wide, and these overlap: %q", width, overlaps)
		}
	})
	if incidents := b.takeIncidents(); incidents != nil {
		t.Errorf("the page caused %q", incidents)
	}
	t.Run("it refuses a request, and the test would notice", func(t *testing.T) {
		evaluate[bool](t, b, `new Promise((done) => Object.assign(new Image(), {onerror: () => done(true), src: "absent.png"}))`)
		if incidents := strings.Join(b.takeIncidents(), "\n"); !strings.Contains(incidents, "a request for") || !strings.Contains(incidents, "Content Security Policy") {
			t.Errorf("the incidents are %q", incidents)
		}
	})
	t.Run("it reads without JavaScript", func(t *testing.T) {
		_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		check(t, err)
		b.do(t, chromedp.Reload())
		b.checkShown(t, model.Path, model.Selected)
		if evaluate[bool](t, b, `document.getElementById("lambda").checkVisibility()`) {
			t.Error("the slider shows, but cannot work")
		}
	})
}
