package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/output/chart"
	"github.com/riata-solver/riata/internal/output/describe"
)

func (s sample) twoClasses(positive string) []figure {
	roc := rocFigure("The ROC curve for the class " + positive + ".")
	if curve, area := s.roc(s.Link, 1); curve != nil {
		roc.chart.Series = append(roc.chart.Series, chart.Series{Lines: [][]chart.Point{curve}, Pen: chart.NthPen(0), Legend: fmt.Sprintf("AUC %.3f", area)})
	}
	return []figure{roc, s.calibration(positive)}
}

func (s sample) classes(classes []string) []figure {
	roc := rocFigure("The ROC curve of each class against the rest.")
	logProbabilities := make([]float64, 0, len(s.Link))
	for row := range slices.Chunk(s.Link, s.outputs) {
		total := floats.LogSumExp(row)
		for _, link := range row {
			logProbabilities = append(logProbabilities, link-total)
		}
	}
	for k, name := range classes[:min(len(classes), maxClasses)] {
		if curve, area := s.roc(s.column(logProbabilities, k), k); curve != nil {
			roc.chart.Series = append(roc.chart.Series, chart.Series{Lines: [][]chart.Point{curve}, Pen: chart.NthPen(k), Legend: fmt.Sprintf("class %s: AUC %.3f", name, area)})
		}
	}
	if len(classes) > maxClasses {
		roc.Caption += fmt.Sprintf(" Only the first %d of %d classes are drawn.", maxClasses, len(classes))
	}
	return []figure{s.confusion(classes), roc}
}

// unitSquare starts a chart of one probability against another, with its diagonal.
func unitSquare(x, y string) *chart.Chart {
	return &chart.Chart{X: chart.Axis{Title: x}, Y: chart.Axis{Title: y}, Series: []chart.Series{{Lines: [][]chart.Point{segment(0, 0, 1, 1)}, Pen: guidePen}}}
}

func rocFigure(caption string) figure {
	return figure{Name: "roc", Caption: caption + " The diagonal is chance.", chart: unitSquare("False positive rate", "True positive rate")}
}

// roc returns the ROC curve of scores for a class and the area under it, or nil
// if the class has all of the rows or none.
func (s sample) roc(scores []float64, class int) (curve []chart.Point, area float64) {
	var total chart.Point
	curve = []chart.Point{total}
	for _, tied := range slices.Backward(tiedRows(vector.Indices(s.rows), scores)) {
		before := total
		for _, i := range tied {
			if int(s.Observed[i]) == class {
				total.Y += s.weight(i)
			} else {
				total.X += s.weight(i)
			}
		}
		curve, area = append(curve, total), area+(total.X-before.X)*(total.Y+before.Y)/2
	}
	if total.X == 0 || total.Y == 0 {
		return nil, 0
	}
	for i, p := range curve {
		curve[i] = chart.Point{X: p.X / total.X, Y: p.Y / total.Y}
	}
	return curve, area / total.X / total.Y
}

func (s sample) calibration(positive string) figure {
	c := unitSquare("Predicted probability", "Observed share")
	marks := chart.Series{Pen: chart.Pen{Color: chart.Blue, Width: 1, Radius: 3}}
	for _, rows := range quantileGroups(s.Link, min(10, max(2, s.rows/10))) {
		var total, squares, predicted, observed float64
		for _, i := range rows {
			w := s.weight(i)
			total, squares = total+w, squares+w*w
			predicted, observed = predicted+w/(1+math.Exp(-s.Link[i])), observed+w*s.Observed[i]
		}
		p := chart.Point{X: predicted / total, Y: observed / total}
		low, high := wilson(p.Y, total*total/squares)
		marks.Dots, marks.Lines = append(marks.Dots, p), append(marks.Lines, segment(p.X, low, p.X, high))
	}
	c.Series = append(c.Series, marks)
	return figure{Name: "calibration", chart: c, Caption: fmt.Sprintf(
		"The share of the class %s against its predicted probability, in %s of rows, with 95%% Wilson intervals.", positive, describe.Count(len(marks.Dots), "group"))}
}

// wilson is the 95% score interval for a share p of n trials.
func wilson(p, n float64) (low, high float64) {
	const z = 1.959964
	centre, half := p+z*z/(2*n), z*math.Sqrt(p*(1-p)/n+z*z/(4*n*n))
	return (centre - half) / (1 + z*z/n), (centre + half) / (1 + z*z/n)
}

const maxClasses = 12

// confusion pools the classes that do not fit.
func (s sample) confusion(classes []string) figure {
	if len(classes) > maxClasses {
		classes = append(slices.Clone(classes[:maxClasses-1]), "others")
	}
	n := len(classes)
	counts := make([]float64, n*n)
	for i, class := range s.Observed {
		predicted := floats.MaxIdx(s.Link[i*s.outputs:][:s.outputs])
		counts[min(int(class), n-1)*n+min(predicted, n-1)] += s.weight(i)
	}
	c := &chart.Chart{X: chart.Axis{Title: "Predicted class", Categories: classes}, Y: chart.Axis{Title: "Observed class", Categories: classes, Reversed: true}}
	for at, count := range counts {
		if row, column := at/n, at%n; count > 0 {
			c.Cells = append(c.Cells, chart.Cell{
				Point: chart.Point{X: float64(column), Y: float64(row)}, Shade: count / floats.Sum(counts[row*n:][:n]), Text: describe.Number(count),
			})
		}
	}
	return figure{Name: "confusion", chart: c, Caption: "Rows counted by their class and the most probable one. The shade is the share of the observed class."}
}
