package optimized

// sparseFeatures is a featureTable that keeps only the nonzeros.
type sparseFeatures struct {
	backend
	actions int
	start   []int // a pair has entries[start[pair]:start[pair+1]]
	entries []entry
	base    []float64
	scratch []float64
}

func (f *sparseFeatures) of(pair int) []entry { return f.entries[f.start[pair]:f.start[pair+1]] }

func (f *sparseFeatures) setBase(pair int, base float64) { f.base[pair] = base }

func (f *sparseFeatures) scores(dst []float64, state int, w []float64) {
	for a := range dst {
		pair := state*f.actions + a
		dst[a] = sparseDot(f.base[pair], f.of(pair), w)
	}
}

func (f *sparseFeatures) best(dst, w []float64) {
	runChunks(f.backend, len(dst), f.chunkSize(1+len(f.entries)/len(dst)), sparseBest{f, dst, w})
}

type sparseBest struct {
	*sparseFeatures
	dst, w []float64
}

func (j sparseBest) run(lo, hi int) {
	base, start, entries := j.base, j.start, j.entries
	for s := lo; s < hi; s++ {
		best := unavailable
		for pair := s * j.actions; pair < (s+1)*j.actions; pair++ {
			if score := sparseDot(base[pair], entries[start[pair]:start[pair+1]], j.w); score > best {
				best = score
			}
		}
		j.dst[s] = best
	}
}

func (f *sparseFeatures) greedy(policy []int32, w []float64, ceiling float64) gap {
	g := unboundedGap
	for s := range policy {
		f.scores(f.scratch, s, w)
		policy[s] = int32(firstGreatest(f.scratch, ceiling))
		for _, score := range f.scratch {
			g = g.narrow(score, ceiling)
		}
	}
	return g
}

func (f *sparseFeatures) leverages(dst []float64, factor *factor) {
	for pair := range dst {
		dst[pair] = factor.sparseLeverage(f.of(pair))
	}
}

func (f *sparseFeatures) addTo(dst []float64, pair int, c float64) {
	for _, e := range f.of(pair) {
		dst[e.index] += c * e.value
	}
}
