package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/model/linear"
)

// outputByOutput gives solutions as their "lambdas", "intercepts" and columns "used", and for
// each output k a sparse matrix with a column for each lambda: "k.start", "k.index" and "k.values".
func (c *call) outputByOutput(name string, solutions []linear.Solution) {
	var lambdas, intercepts []float64
	var used []int
	outputs, cells := len(solutions[0].Intercept), 0
	for _, s := range solutions {
		lambdas, intercepts, used = append(lambdas, s.Lambda), append(intercepts, s.Intercept...), append(used, len(s.Index))
		cells += len(s.Index)
	}
	output(c, name+".lambdas", lambdas)
	output(c, name+".intercepts", intercepts, len(lambdas), outputs)
	output(c, name+".used", used)
	for k := range outputs {
		start, index, values := []int{0}, make([]int, 0, cells), make([]float64, 0, cells)
		for _, s := range solutions {
			for i, j := range s.Index {
				if value := s.Value[i*outputs+k]; value != 0 {
					index, values = append(index, j), append(values, value)
				}
			}
			start = append(start, len(index))
		}
		output(c, fmt.Sprint(name, ".", k, ".start"), start)
		output(c, fmt.Sprint(name, ".", k, ".index"), index)
		output(c, fmt.Sprint(name, ".", k, ".values"), values)
	}
}

// A byOutputInput is solutions as [call.outputByOutput] gives them.
type byOutputInput struct {
	Lambdas    []float64     `json:"lambdas"`
	Intercepts []float64     `json:"intercepts"`
	Coef       []matrixInput `json:"coef"`
}

func (in byOutputInput) solutions() ([]linear.Solution, error) {
	outputs, values := len(in.Coef), make([][]float64, len(in.Coef))
	for k, m := range in.Coef {
		values[k] = m.Values.widened()
		if _, err := m.matrix(); err != nil || m.Layout != "csc" || m.Columns != len(in.Lambdas) || m.Rows != in.Coef[0].Rows || len(in.Intercepts) != outputs*m.Columns {
			return nil, errors.New("the model is damaged: its lambdas, intercepts and coefficients do not match")
		}
	}
	var solutions []linear.Solution
	for step := 0; step < len(in.Lambdas) && outputs > 0; step++ {
		s := linear.Solution{Lambda: in.Lambdas[step], Intercept: in.Intercepts[step*outputs:][:outputs]}
		for _, m := range in.Coef {
			for _, j := range m.Index[m.Start[step]:m.Start[step+1]] {
				s.Index = append(s.Index, int(j))
			}
		}
		slices.Sort(s.Index)
		s.Index = slices.Compact(s.Index)
		s.Value = make([]float64, len(s.Index)*outputs)
		for k, m := range in.Coef {
			for at := m.Start[step]; at < m.Start[step+1]; at++ {
				i, _ := slices.BinarySearch(s.Index, int(m.Index[at]))
				s.Value[i*outputs+k] += values[k][at]
			}
		}
		solutions = append(solutions, s)
	}
	return solutions, nil
}
