package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"time"
	"strings"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

func draw(seed, scale int) (riata.Data, riata.Options, string) {
	r := rand.New(rand.NewPCG(uint64(seed), 7))
	pick := func(v ...float64) float64 { return v[r.IntN(len(v))] }
	n, p := scale*int(pick(15, 30, 60, 120, 200)), scale*int(pick(3, 8, 20, 50, 120))
	rho, kind := pick(0, 0.5, 0.9, 0.99), r.IntN(4)
	x, common := make([]float64, n*p), make([]float64, n)
	for i := range common { common[i] = r.NormFloat64() }
	eta := [3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}
	signal := pick(0.2, 0.6, 1.5)
	for j := range p {
		e := [3]float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}
		rare := pick(0.03, 0.1, 0.4)
		for i := range n {
			v := r.NormFloat64()
			switch {
			case kind == 0 && j > 0: v = rho*x[(j-1)*n+i] + math.Sqrt(1-rho*rho)*v
			case kind == 1: v = math.Sqrt(rho)*common[i] + math.Sqrt(1-rho)*v
			case kind == 2 && j%2 == 0, kind == 3: v = 0; if r.Float64() < rare { v = 1 }
			}
			x[j*n+i] = v
			for k := 0; k < 3 && j < 5; k++ { eta[k][i] += signal*e[k]*v }
		}
	}
	var d riata.Data
	d.X, _ = design.ColumnMajor(n, p, x)
	if kind == 3 {
		var ri, ci []int32; var v []float64
		for k, c := range x { if c != 0 { ri, ci, v = append(ri, int32(k%n)), append(ci, int32(k/n)), append(v, c) } }
		d.X, _ = design.Triplets(n, p, ri, ci, v)
	}
	fam := []string{"gaussian", "multi", "binomial", "poisson", "multinomial", "cox", "cox"}[r.IntN(7)]
	y, weighted := make([]float64, n), r.IntN(4) == 0
	d.Y = y
	for i := range y {
		switch fam {
		case "gaussian", "multi": y[i] = eta[0][i] + r.NormFloat64(); eta[1][i] += r.NormFloat64()
		case "binomial": if eta[0][i]+r.NormFloat64() > 0 { y[i] = 1 }
		case "poisson": y[i] = math.Floor(math.Exp(eta[0][i]/2) * r.ExpFloat64()*2)
		case "multinomial":
			best := math.Inf(-1)
			for k := range 3 { if v := eta[k][i]+r.NormFloat64(); v > best { best, y[i] = v, float64(k) } }
		case "cox": y[i] = r.ExpFloat64()*math.Exp(-eta[0][i]); if seed%2 == 0 { y[i] = math.Ceil(10*y[i]) }; d.Events = append(d.Events, r.Float64() < 0.6)
		}
		if weighted { d.Weights = append(d.Weights, float64(r.IntN(4))) }
	}
	o := riata.Options{Family: riata.Family(fam), LambdaCount: 20, Threads: 1, TimeLimit: 20*time.Second}
	if fam == "multi" { d.Y, d.Responses, o.Family = nil, [][]float64{y, eta[1]}, "gaussian" }
	o.Penalty = []riata.Penalty{"lasso", "lasso", "enet", "mcp", "scad", "group", "sparse-group", "adaptive", "mcp", "scad"}[r.IntN(10)]
	if scale > 1 { o.Penalty = []riata.Penalty{"lasso", "enet", "group", "sparse-group", "ridge"}[r.IntN(5)] }
	extra := ""
	if o.Penalty == "group" || o.Penalty == "sparse-group" { for j := range p { o.Groups = append(o.Groups, j/3) } }
	switch r.IntN(6) {
	case 0: if scale == 1 { o.Relax, extra = 1, "relax" }
	case 1: extra = "free"; for j := range p { o.PenaltyFactors = append(o.PenaltyFactors, float64(min(1, j/3))) }
	case 2: if o.Groups == nil { o.Lower, o.Upper, extra = []float64{pick(0, -0.2)}, []float64{pick(0.3, 100)}, "limits" }
	case 3: if fam == "multinomial" { o.GroupClasses, extra = true, "shared" }
	}
	return d, o, fmt.Sprint(seed, " ", fam, " ", o.Penalty, " ", extra, " ", n, "x", p, " kind ", kind, " rho ", rho, " w ", weighted)
}

func main() {
	from, count, scale := flag.Int("from", 0, ""), flag.Int("n", 500, ""), flag.Int("scale", 1, "")
	only := flag.String("only", "", "")
	flag.Parse()
	ran, bad := 0, 0
	for seed := *from; seed < *from+*count; seed++ {
		d, o, name := draw(seed, *scale)
		if *only != "" && !strings.Contains(name, *only) { continue }
		start := time.Now()
		path, err := riata.FitPath(context.Background(), d, o)
		if err != nil { if len(err.Error()) > 200 { fmt.Println(name, err) }; continue }
		ran++
		its := 0
		for _, s := range path.Solutions { its += s.Iterations }
		if !path.Converged() || time.Since(start) > time.Duration(*scale)*time.Second {
			fmt.Print(name, " ", time.Since(start).Round(time.Millisecond), " its ", its)
			shown := 0
			for k, s := range path.Solutions { if !s.Converged && shown < 3 { shown++; fmt.Printf(" [%d gap %.1e it %d loss %.1e]", k, s.Gap, s.Iterations, s.Loss/path.NullLoss) } }
			fmt.Println(" notes", len(path.Notes))
			if !path.Converged() { bad++ }
		}
	}
	fmt.Println(bad, "of", ran)
}
