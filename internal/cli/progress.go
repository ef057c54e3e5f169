package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/riata-solver/riata/internal/output/safetext"
)

// progressDelay keeps a bar from flashing by on work that is over at once.
const progressDelay = 300 * time.Millisecond

// A progress bar shows long work on a terminal.
type progress struct {
	terminal io.Writer // nil if nothing is to be shown
	label    string
	due      time.Time

	mutex       sync.Mutex
	bar         *progressbar.ProgressBar
	done, total int
}

// progress starts a bar. Call its clear method before printing anything else.
func (a *app) progress(label string) *progress {
	p := &progress{label: safetext.Terminal(label), due: time.Now().Add(progressDelay)}
	if file, ok := a.stderr.(*os.File); ok && !a.quiet && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// update shows that done of total steps are finished.
func (p *progress) update(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.total = done, total
	p.draw()
}

// describe changes the label.
func (p *progress) describe(label string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.label, p.total = label, max(p.total, 1); p.bar != nil {
		p.bar.Describe(label)
	}
	p.draw()
}

func (p *progress) draw() {
	done, total := p.done, p.total
	if p.terminal == nil || total <= 0 || time.Now().Before(p.due) {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	// A bar that cannot be drawn is no reason to stop the work.
	p.bar.ChangeMax(total)
	_ = p.bar.Set(done)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
