package npy

import (
	"math"
	"testing"
)

func TestFloat16(t *testing.T) {
	// NumPy prints the first two as 65500 and 0.672, and the others as here.
	for bits, want := range map[int]float64{0x7bff: 65504, 0x3960: 43.0 / 64, 1: 6e-8, 0x2e66: 0.1, 0x3555: 0.3333, 0x3bff: 0.9995, 0x3c01: 1.001, 0xc100: -2.5, 0xfc00: math.Inf(-1)} {
		if got := float16Values()[bits]; got != want {
			t.Errorf("%#x is %v, want %v", bits, got, want)
		}
	}
}
