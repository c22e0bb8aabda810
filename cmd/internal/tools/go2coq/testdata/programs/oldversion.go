//go:build go1.21

package programs

// Refused: before Go 1.22
func (Program) SharedLoopVariable() []float64 {
	all := []func(int) float64{}
	for _, x := range []float64{1, 2} {
		all = append(all, func(int) float64 { return x })
	}
	return []float64{all[0](0), all[1](0)}
}
