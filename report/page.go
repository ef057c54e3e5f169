package report

import (
	"crypto/sha256"
	_ "embed" // for the page's three sources
	"encoding/base64"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
	"github.com/riata-solver/riata/internal/output/safetext"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"svg": inlineSVG, "printable": safetext.Terminal}
	return template.Must(template.New("page").Funcs(functions).Parse(pageSource))
})

// WriteHTML writes the report as a whole page, with its figures inline. The page
// loads nothing, and reads without JavaScript but for its lambda control.
func (r *Report) WriteHTML(w io.Writer) error {
	// A browser hashes the script after it has made line endings uniform.
	script := strings.ReplaceAll(pageScript, "\r\n", "\n")
	hash := sha256.Sum256([]byte(script))
	return pageTemplate().Execute(w, struct {
		*Report
		Title        string
		Facts        []describe.Fact
		NotConverged bool
		Sections     []section
		Style        template.CSS
		Script       template.JS
		ScriptHash   string
	}{r, r.title, r.facts, r.notConverged, r.sections, template.CSS(pageStyle), template.JS(script), base64.StdEncoding.EncodeToString(hash[:])})
}

// inlineSVG is the only markup that the template takes on trust. The chart escapes its own text.
func inlineSVG(f figure) (template.HTML, error) {
	var svg strings.Builder
	err := chart.WriteSVG(&svg, f.chart)
	return template.HTML(svg.String()), err
}
