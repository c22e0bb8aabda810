package oracle

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

// A double is a float64.
type double float64

func (x double) add(y double) double     { return x + y }
func (x double) sub(y double) double     { return x - y }
func (x double) mul(y double) double     { return x * y }
func (x double) quo(y double) double     { return x / y }
func (x double) neg() double             { return -x }
func (x double) abs() double             { return double(math.Abs(float64(x))) }
func (x double) less(y double) bool      { return x < y }
func (x double) finite() bool            { return x.abs() <= math.MaxFloat64 }
func (x double) float() float64          { return float64(x) }
func (double) of(y float64) double       { return double(y) }
func (double) read(n spec.Number) double { return double(n.Float64()) }

func (x double) drift(p []double, next []int32, h []double) double {
	switch half := len(p) / 2; {
	case next == nil:
		return x.denseDrift(p, h)
	case len(p) > leafTerms:
		return x.drift(p[:half], next[:half], h) + x.drift(p[half:], next[half:], h)
	}
	return x.shortDrift(p, next, h)
}

// shortDrift is drift for at most leafTerms terms.
func (x double) shortDrift(p []double, next []int32, h []double) (sum double) {
	p = p[:len(next)]
	for k, t := range next {
		sum += p[k] * (h[t] - x)
	}
	return sum
}

// denseDrift keeps four sums, so that each addition need not wait for the last.
func (x double) denseDrift(p, h []double) double {
	if half := len(p) / 2; len(p) > 4*leafTerms {
		return x.denseDrift(p[:half], h) + x.denseDrift(p[half:], h[half:])
	}
	var a, b, c, d double
	k := 0
	for ; k+4 <= len(p); k += 4 {
		p, h := p[k:k+4:k+4], h[k:k+4:k+4]
		a += p[0] * (h[0] - x)
		b += p[1] * (h[1] - x)
		c += p[2] * (h[2] - x)
		d += p[3] * (h[3] - x)
	}
	for ; k < len(p); k++ {
		a += p[k] * (h[k] - x)
	}
	return (a + b) + (c + d)
}

func (x double) driftSize(p []double, next []int32, h []double) (sum double) {
	if next == nil {
		return x.denseDriftSize(p, h)
	}
	for k, t := range next {
		sum += p[k] * (h[t] - x).abs()
	}
	return sum
}

func (x double) denseDriftSize(p, h []double) double {
	var a, b, c, d double
	k := 0
	for ; k+4 <= len(p); k += 4 {
		p, h := p[k:k+4:k+4], h[k:k+4:k+4]
		a += p[0] * (h[0] - x).abs()
		b += p[1] * (h[1] - x).abs()
		c += p[2] * (h[2] - x).abs()
		d += p[3] * (h[3] - x).abs()
	}
	for ; k < len(p); k++ {
		a += p[k] * (h[k] - x).abs()
	}
	return (a + b) + (c + d)
}

func (x double) addAll(terms []double) double {
	for _, y := range terms {
		x += y
	}
	return x
}

func (x double) move(h, step []double) {
	for s := range h {
		h[s] += double(x * (step[s] - step[0])) // no fused multiply-add
	}
}

func (x double) scatter(p []double, next []int32, sums []double) {
	if next == nil {
		sums = sums[:len(p)]
		for k := range p {
			sums[k] += x * p[k]
		}
	}
	for k, t := range next {
		sums[t] += x * p[k]
	}
}
