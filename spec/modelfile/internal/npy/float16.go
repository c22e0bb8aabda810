package npy

import (
	"math"
	"sync"
)

// float16Values gives the meaning of each float16, by its bits.
var float16Values = sync.OnceValue(func() *[1 << 16]float64 {
	const infinity, sign = 0x7c00, 0x8000
	var table [1 << 16]float64
	for bits := 1; bits < sign; bits++ {
		switch {
		case bits > infinity:
			table[bits] = math.NaN()
		case bits == infinity:
			table[bits] = math.Inf(1)
		default:
			table[bits] = float16Meaning(bits)
		}
		table[sign|bits] = -table[bits]
	}
	return &table
})

// float16Meaning returns the shortest decimal that rounds to a positive float16,
// as NumPy prints it: 0.1, not 0.0999755859375. But a float16 has so few digits
// that this would spoil numbers which it holds exactly. So a whole number means
// itself, and so does one like 25/64, whose last three bits are 0, unless two
// digits write it.
func float16Meaning(bits int) float64 {
	x := float16Exact(bits)
	if x == math.Trunc(x) {
		return x
	}
	low, high := (float16Exact(bits-1)+x)/2, (x+float16Exact(bits+1))/2
	for scale := 1.0; ; scale *= 10 {
		digits := math.RoundToEven(x * scale)
		if digits >= 100 && bits%8 == 0 {
			return x
		}
		if decimal := digits / scale; low < decimal && decimal < high {
			return decimal
		}
	}
}

func float16Exact(bits int) float64 {
	exponent, fraction := bits>>10, float64(bits&0x3ff)
	if exponent == 0 {
		return math.Ldexp(fraction, -24)
	}
	return math.Ldexp(1024+fraction, exponent-25)
}
