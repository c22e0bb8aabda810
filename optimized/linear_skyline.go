package optimized

import "github.com/spanclip/spanclip/optimized/internal/kernel"

// A skyline is a square matrix that skips the zeros at both ends of its rows. So
// a triangular one costs half, and a block-diagonal one only its blocks.
type skyline struct {
	kernels     kernel.Set
	dim, stride int
	rows        []float64 // transposed: row j holds the coefficients of x[j]
	bands       [][2]int  // for each kernel.Lanes outputs, the range of x that they use
}

func newSkyline(kernels kernel.Set, dim int) skyline {
	stride := kernel.Pad(dim)
	return skyline{kernels, dim, stride, make([]float64, dim*stride), make([][2]int, ceilDiv(dim, kernel.Lanes))}
}

// measure finds the bands after rows has changed.
func (m *skyline) measure() {
	for b := range m.bands {
		m.bands[b] = [2]int{m.dim, 0}
	}
	for j := range m.dim {
		lo, hi := support(m.rows[j*m.stride:][:m.dim])
		for b := lo / kernel.Lanes; b*kernel.Lanes < hi; b++ {
			m.bands[b] = [2]int{min(m.bands[b][0], j), j + 1}
		}
	}
}

// apply sets dst, which has the padded length, to the matrix times x.
func (m *skyline) apply(dst, x []float64) {
	clear(dst)
	first, last := support(x[:m.dim])
	for b, band := range m.bands {
		if lo, hi := max(band[0], first), min(band[1], last); lo < hi {
			from := b * kernel.Lanes
			m.kernels.Combine(dst[from:min(from+kernel.Lanes, m.stride)], m.rows[lo*m.stride+from:], m.stride, x[lo:hi])
		}
	}
}

// support returns the least range outside which x is 0.
func support(x []float64) (lo, hi int) {
	for hi = len(x); hi > 0 && x[hi-1] == 0; {
		hi--
	}
	for lo < hi && x[lo] == 0 {
		lo++
	}
	return lo, hi
}
