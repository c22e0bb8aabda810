package snapshot

import (
	"crypto/sha256"

	"github.com/spanclip/spanclip/spec"
)

// A Digest stands for a problem, or for any other list of numbers.
type Digest [sha256.Size]byte

// Digest writes a digest.
func (w *Writer) Digest(d Digest) { w.data = append(w.data, d[:]...) }

// DigestOf returns the digest of all that write puts out for the items 0 to n-1.
// It holds one item at a time.
func DigestOf(n int, write func(w *Writer, item int)) Digest {
	hash, w := sha256.New(), new(Writer)
	for item := range n {
		w.data = w.data[:0]
		write(w, item)
		hash.Write(w.data)
	}
	return Digest(hash.Sum(nil))
}

// ProblemDigest returns the digest of a problem's sizes, rewards and features.
func ProblemDigest(problem *spec.Problem) Digest {
	size := problem.Size()
	return DigestOf(size.States, func(w *Writer, s int) {
		w.Int(size.Actions)
		w.Int(size.Dim)
		for a := range size.Actions {
			w.Float(problem.Reward(s, a))
			problem.Nonzeros(s, a, func(j int, x spec.Number) {
				w.Int(j)
				w.Float(x.Float64())
			})
			w.Int(-1) // ends the feature
		}
	})
}
