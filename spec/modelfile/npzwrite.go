package modelfile

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/spanclip/spanclip/spec"
)

// WriteNPZ writes m as a compressed NumPy archive, with every number rounded to
// a float64. A tabular model has P[A,S,S] and R[S,A], as pymdptoolbox takes
// them; an unavailable action has the reward -inf and stays in its state. A
// linear model has features[S,A,d], mu[d,S] and theta[d], with NaN for an
// unavailable action. The arrays layout, state_ids, action_ids, and start_index
// or start_distribution, are there where they are needed to read the model back.
func WriteNPZ(w io.Writer, m *spec.MDP) error {
	S, A, l := m.States(), m.Actions(), m.Linear()
	width := S
	if l != nil {
		width = len(l.Theta)
	}
	if 8*float64(S)*float64(A)*float64(width) > maxFileBytes {
		return fmt.Errorf("%w as .npz: a dense array of %d×%d×%d numbers is above the limit of %s; write CSV or JSON", errUnwritable, S, A, width, maxFileText)
	}
	out := &npzWriter{archive: zip.NewWriter(w), w: bufio.NewWriter(io.Discard)}
	if l != nil {
		out.factors(l, S, A)
	} else {
		out.table(m)
	}
	if ids := m.Labels().States; ids != nil {
		out.words("state_ids", ids, S)
	}
	if ids := m.Labels().Actions; ids != nil {
		out.words("action_ids", ids, A)
	}
	if starts := m.StartDistribution(); len(starts) > 1 {
		probs := make([]float64, S)
		for _, t := range starts {
			probs[t.Next] = t.Prob.Float64()
		}
		out.begin("start_distribution", "<f8", S)
		out.floats(probs...)
	} else if m.Start() != 0 {
		out.begin("start_index", "<i8")
		out.write(binary.LittleEndian.AppendUint64(nil, uint64(m.Start())))
	}
	if out.flush(); out.err != nil {
		return out.err
	}
	return out.archive.Close()
}

// An npzWriter keeps its first error.
type npzWriter struct {
	archive *zip.Writer
	w       *bufio.Writer // into the current array
	err     error
}

func (out *npzWriter) table(m *spec.MDP) {
	S, A := m.States(), m.Actions()
	rewards, row := make([]float64, S*A), make([]float64, S)
	out.begin("P", "<f8", A, S, S)
	for i := 0; i < A*S && out.err == nil; i++ {
		s, a := i%S, i/S
		clear(row)
		next, weight := m.Weights(s, a)
		total := 0.0
		for _, w := range weight {
			total += w
		}
		if math.Abs(total-1) <= 0x1p-52*float64(len(weight)) {
			total = 1 // only the sum was rounded, so keep 0.1 as it is
		}
		for k, t := range next {
			row[t] = weight[k] / total
		}
		if rewards[s*A+a] = m.Reward(s, a); len(next) == 0 {
			rewards[s*A+a], row[s] = math.Inf(-1), 1
		}
		out.floats(row...)
	}
	out.begin("R", "<f8", S, A)
	out.floats(rewards...)
	if S == A {
		out.words("layout", []string{"pymdptoolbox"})
	}
}

func (out *npzWriter) factors(l *spec.Linear, S, A int) {
	d := len(l.Theta)
	numbers := func(xs []spec.Number) {
		for _, x := range xs {
			out.floats(x.Float64())
		}
	}
	out.begin("features", "<f8", S, A, d)
	for _, features := range l.Features {
		for a := range A {
			if a < len(features) && len(features[a]) > 0 {
				numbers(features[a])
				continue
			}
			for range d {
				out.floats(math.NaN())
			}
		}
	}
	out.begin("mu", "<f8", d, S)
	for _, measure := range l.Mu {
		numbers(measure)
	}
	out.begin("theta", "<f8", d)
	numbers(l.Theta)
	if S == d || S == A {
		out.words("layout", []string{"feature,next"})
	}
}

// begin starts an array, in version 1.0 of the format.
func (out *npzWriter) begin(name, dtype string, shape ...int) {
	if out.flush(); out.err != nil {
		return
	}
	var member io.Writer
	if member, out.err = out.archive.Create(name + ".npy"); out.err != nil {
		return
	}
	out.w.Reset(member)
	var lengths strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&lengths, "%d, ", n)
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, &lengths)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n" // the data begin at a multiple of 64 bytes
	out.write(append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header...))
}

func (out *npzWriter) floats(xs ...float64) {
	for _, x := range xs {
		out.write(binary.LittleEndian.AppendUint64(out.w.AvailableBuffer(), math.Float64bits(x)))
	}
}

func (out *npzWriter) words(name string, words []string, shape ...int) {
	length := 1
	for _, word := range words {
		length = max(length, utf8.RuneCountInString(word))
	}
	out.begin(name, fmt.Sprint("<U", length), shape...)
	for _, word := range words {
		data := make([]byte, 4*length)
		for i, r := range []rune(word) {
			binary.LittleEndian.PutUint32(data[4*i:], uint32(r))
		}
		out.write(data)
	}
}

func (out *npzWriter) write(data []byte) {
	if out.err == nil {
		_, out.err = out.w.Write(data)
	}
}

func (out *npzWriter) flush() {
	if out.err == nil {
		out.err = out.w.Flush()
	}
}
